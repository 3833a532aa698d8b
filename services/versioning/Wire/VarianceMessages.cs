using System.Globalization;
using Plm.Versioning.V1;

namespace Plm.Versioning.Wire;

/// <summary>Variances as the change service writes them, and as a BOM shows them.</summary>
internal static class VarianceMessages
{
    public static Variance ToModel(this VarianceMark mark) => new(
        new VersionId(mark.VarianceId),
        [.. mark.Units.Select(stamp => stamp.ToModel())],
        mark.ExpiryDate.Length > 0 ? DateOnly.ParseExact(mark.ExpiryDate, "O", CultureInfo.InvariantCulture) : null,
        MasterId.OrNone(mark.StandInId));

    /// <summary>Whoever may not read the variance gets no number for it, and learns only where it holds.</summary>
    public static VarianceMark ToMessage(this Variance variance, PartNumber? number, ReadableNumbers parts)
    {
        var mark = new VarianceMark
        {
            Units = { variance.Units.Select(stamp => stamp.ToMessage(parts.Find(stamp.Scope.EndItem))) },
            ExpiryDate = variance.Expiry?.ToString("O", CultureInfo.InvariantCulture) ?? "",
        };
        if (number is { } readable)
        {
            mark.VarianceId = variance.Id.Value;
            mark.Number = readable.Text;
            mark.StandInId = variance.StandIn.OrZero();
            mark.StandIn = parts.Find(variance.StandIn) ?? "";
        }

        return mark;
    }
}
