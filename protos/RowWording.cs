using Plm.Common.V1;

namespace Plm.Versioning.V1;

public sealed partial class Total
{
    public string IterationLabel => Unresolved ? "unresolved" : $"{Revision}.{Iteration}";
}

public sealed partial class BomRow
{
    public string IterationLabel => Iteration > 0 ? $"{Revision}.{Iteration}" : "";

    /// <summary>All that is unusual about the row, in words.</summary>
    public string Remark
    {
        get
        {
            (bool Holds, string Text)[] remarks =
            [
                (NotFitted, "not fitted"),
                (Restricted, "restricted"),
                (Unresolved, "unresolved"),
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
    /// <summary>The kind, in words.</summary>
    public string Change => Words.Of(Kind).Replace('-', ' ');
}

public sealed partial class Conflict
{
    public string Describe() => $"{Key}: was {Base}; ours is {Ours}; theirs is {Theirs}.";
}
