using Plm.Change.V1;
using Plm.Common.V1;
using Plm.Versioning.V1;

namespace Plm.Client;

/// <summary>How the tool and the web app word parts of the server's answers.</summary>
public static class DisplayText
{
    /// <summary>As in "B.2".</summary>
    public static string IterationLabel(this Total total) =>
        total.Unresolved ? "unresolved" : $"{total.Revision}.{total.Iteration}";

    /// <summary>As in "B.2", or empty for a row that has no version.</summary>
    public static string IterationLabel(this BomRow row) => row.Iteration > 0 ? $"{row.Revision}.{row.Iteration}" : "";

    /// <summary>All that a link says, in one line.</summary>
    public static string InWords(this LinkDetails details)
    {
        var dispositions = details.Dispositions ?? new();
        string[] parts =
        [
            .. details.Planned.Select(stamp => stamp.Describe()),
            .. details.Replaced.Select(stamp => $"was {stamp.Describe()}"),
            Prefixed("until ", details.ExpiryDate),
            details is { StandInId: not 0, StandIn: "" } ? "a restricted stand-in" : "",
            Prefixed("stand-in ", details.StandIn),
            Prefixed("to ", details.TargetState),
            Prefixed("baselines: ", Words.Of(details.Intent)),
            Prefixed("on order: ", Words.Of(dispositions.OnOrder)),
            Prefixed("in process: ", Words.Of(dispositions.InProcess)),
            Prefixed("finished: ", Words.Of(dispositions.Finished)),
            details.IncorporatesId == 0 ? "" : "works in a hanging change",
            details.Description,
        ];
        return string.Join("; ", parts.Where(part => part.Length > 0));
    }

    /// <summary>The link's plan, and the ranges that have since taken the place of those in it.</summary>
    public static string InWords(this ChangeLink link)
    {
        var corrections = link.CorrectedSince.Select(period =>
        {
            var by = period.Change.Length > 0 ? $" under {period.Change}" : Prefixed(" by ", period.Author);
            return $"since corrected to {period.Stamp.Describe()}{by}";
        });
        return string.Join("; ", corrections.Prepend(link.Details.InWords()).Where(part => part.Length > 0));
    }

    private static string Prefixed(string prefix, string text) => text.Length > 0 ? prefix + text : "";
}
