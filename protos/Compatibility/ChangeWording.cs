using System.ComponentModel;
using Plm.Common.V1;

namespace Plm.Change.V1;

public sealed partial class LinkDetails
{
    /// <summary>Kept for older programs. Use DisplayText.InWords, in Plm.Client.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public string Describe()
    {
        (string Lead, string Text)[] parts =
        [
            .. Planned.Select(stamp => ("", stamp.Describe())),
            ("to ", TargetState),
            ("baselines: ", Words.Of(Intent)),
            ("on order: ", Words.Of(Dispositions?.OnOrder ?? default)),
            ("in process: ", Words.Of(Dispositions?.InProcess ?? default)),
            ("finished: ", Words.Of(Dispositions?.Finished ?? default)),
            ("", IncorporatesId == 0 ? "" : "works in a hanging change"),
            ("", Description),
        ];
        return string.Join("; ", parts.Where(part => part.Text.Length > 0).Select(part => part.Lead + part.Text));
    }
}

public sealed partial class EndItemEffect
{
    /// <summary>Kept for older programs. A copy of the platform's Wording.InWords.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public string Describe() =>
        (Units?.Describe() ?? $"every unit of {EndItem}") + (View.Length > 0 ? $" ({View})" : "");
}
