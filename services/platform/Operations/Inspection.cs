namespace Plm.Platform.Operations;

/// <summary>What one service adds to the figures and the checks that all have.</summary>
public class Inspection
{
    /// <summary>A query that gives a name and a count on each row.</summary>
    public virtual Sql? Figures(Session session) => null;

    /// <summary>Work goes on meanwhile, so what is merely under way must not be reported.</summary>
    public virtual IAsyncEnumerable<string> FindFaultsAsync(Call call) => AsyncEnumerable.Empty<string>();
}
