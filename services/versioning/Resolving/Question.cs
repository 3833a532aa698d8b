namespace Plm.Versioning.Resolving;

/// <summary>Says which version of each part is meant. With nothing set, that is the latest.</summary>
internal sealed record Question
{
    public static Question Latest { get; } = new();

    /// <summary>Only versions in this state count.</summary>
    public StateName? State { get; init; }

    public AskedUnit? Unit { get; init; }

    /// <summary>The name of a baseline, as it was typed. So are those of the view and the sandbox.</summary>
    public string? Baseline { get; init; }

    public string? View { get; init; }

    public string? Sandbox { get; init; }

    /// <summary>The notice or task whose drafts are laid over the released structure, as it was typed.</summary>
    public string? Change { get; init; }

    public DateTimeOffset? AsOf { get; init; }

    /// <summary>Stamps to take as committed, as the preview of a release does.</summary>
    public ILookup<VersionId, StampUpdate>? Assumed { get; init; }

    /// <summary>The answer is to be kept, so it must not have even the caller's own working copies.</summary>
    public bool CheckedInOnly { get; init; }

    /// <summary>It asks for work as it stands.</summary>
    public bool ShowsWorkingCopies =>
        this is { State: null, Unit: null, Baseline: null, AsOf: null, CheckedInOnly: false };

    /// <summary>It says more than when to look.</summary>
    public bool PicksRevisions =>
        this is not { State: null, Unit: null, Baseline: null, View: null, Sandbox: null, Change: null };

    public static string? NameOrNone(string typed) => string.IsNullOrWhiteSpace(typed) ? null : typed.Trim();

    public static ILookup<VersionId, StampUpdate>? AssumedOrNone(IEnumerable<StampUpdate> updates) =>
        updates.ToLookup(update => update.VersionId) is { Count: > 0 } assumed ? assumed : null;

    /// <summary>Takes the view, sandbox and notice from the top's reference, where it has none of its own.</summary>
    public Question About(VersionRef top) => this with
    {
        View = View ?? NameOrNone(top.View),
        Sandbox = Sandbox ?? NameOrNone(top.Sandbox),
        Change = Change ?? Optional.Text(top.Change),
    };
}
