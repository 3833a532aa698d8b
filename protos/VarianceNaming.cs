namespace Plm.Versioning.V1;

public sealed partial class VarianceMark
{
    /// <summary>As in "variance DV-0001 for serial 100-119 of T until 2027-03-31, stand-in Y".</summary>
    public string Describe()
    {
        var number = Number.Length > 0 ? $" {Number}" : "";
        var units = Units.Count > 0 ? $" for {string.Join(" and ", Units.Select(stamp => stamp.Describe()))}" : "";
        var expiry = ExpiryDate.Length > 0 ? $" until {ExpiryDate}" : "";
        var standIn = StandIn.Length > 0 ? StandIn : "restricted";
        return $"variance{number}{units}{expiry}{(StandInId != 0 ? $", stand-in {standIn}" : "")}";
    }
}
