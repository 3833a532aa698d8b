namespace Plm.Tests.Change.Histories;

/// <summary>A version in the model. Its id is the server's, and all else is the model's own.</summary>
public sealed class Revision
{
    public required string Number { get; init; }

    public required long Id { get; init; }

    public string View { get; init; } = Unit.Design;

    public bool IsOneOff { get; init; }

    /// <summary>What a one-off or a view version was made from. Others follow the last release before theirs.</summary>
    public Revision Source { get; init; }

    /// <summary>The quantities that it sets, by child. A 0 removes the line.</summary>
    public Dictionary<string, int> Edits { get; init; } = [];

    /// <summary>All its quantities, once it is released.</summary>
    public Dictionary<string, int> Lines { get; set; }

    public Revision Drawing { get; set; }

    /// <summary>The serials or years that were approved for it, by scope.</summary>
    public Dictionary<string, HashSet<int>> Approved { get; } = [];

    public bool IsInMainSeries => Source is null;

    public void Plan(IEnumerable<Span> spans)
    {
        foreach (var span in spans)
        {
            Approved[span.Scope] = [.. span.Values];
        }
    }
}
