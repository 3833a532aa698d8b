using System.ComponentModel;
using Plm.Common.V1;

namespace Plm.Versioning.V1;

public sealed partial class Total
{
    /// <summary>Kept for older programs. Use DisplayText.IterationLabel, in Plm.Client.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public string IterationLabel => Unresolved ? "unresolved" : $"{Revision}.{Iteration}";
}

public sealed partial class BomRow
{
    /// <summary>Kept for older programs. Use DisplayText.IterationLabel, in Plm.Client.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public string IterationLabel => Iteration > 0 ? $"{Revision}.{Iteration}" : "";

    /// <summary>Kept for older programs. A copy of the platform's Wording.Remark.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public string Remark
    {
        get
        {
            (bool Holds, string Text)[] remarks =
            [
                (NotFitted, "not fitted"),
                (Restricted, "restricted"),
                (Unresolved, "unresolved"),
                (DependsOn.Count > 0, $"assumed: it depends on {string.Join(" and ", DependsOn)}"),
                (WorkingCopy, "working copy"),
                (InSandbox, "in the sandbox"),
                (OutOfDate, "out of date"),
                .. Indicators.Select(name => (true, name == "variance" ? name : $"{name} change")),
                (Reason.Length > 0, Reason),
                (Substitutes.Count > 0, $"or {string.Join(" or ", Substitutes)}"),
            ];
            return string.Join("; ", remarks.Where(remark => remark.Holds).Select(remark => remark.Text));
        }
    }
}

public sealed partial class Difference
{
    /// <summary>Kept for older programs. A copy of the platform's Wording.Change.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public string Change => Words.Of(Kind).Replace('-', ' ');
}

public sealed partial class Conflict
{
    /// <summary>Kept for older programs. A copy of the platform's Wording.InWords.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public string Describe() => $"{Key}: was {Base}; ours is {Ours}; theirs is {Theirs}.";
}
