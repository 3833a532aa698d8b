using Plm.Versioning.Resolving;

namespace Plm.Tests.Versioning;

public sealed class TotalsTests
{
    [Theory]
    [InlineData("A: B 3; D 1 | B: D 0.5", "D 2.5 ea")]
    [InlineData(
        "A: B 0.00000000001 | B: C 0.00000000001 | C: D 0.00000000001", "D 0.000000000000000000000000000000001 ea")]
    [InlineData("A: D 1 m; D 20 cm; D 1 in", "D 1.2254 m")]
    [InlineData("A: D 2; D 3 kg", "D 2 ea; D 3 kg")]
    public void Totals_are_exact_and_never_add_across_dimensions(string structure, string expected) =>
        Assert.Equal(expected, TotalsOf(structure));

    [Theory]
    [InlineData("A: X 2 unfitted; Y", "Y 1 ea")]
    [InlineData("A: B unfitted; Y | B: X", "Y 1 ea")]
    [InlineData("A: R 2; Y", "Y 1 ea")]
    public void What_is_not_fitted_or_restricted_is_left_out(string structure, string expected) =>
        Assert.Equal(expected, TotalsOf(structure));

    private static string TotalsOf(string structure) => string.Join(
        "; ", Totals.Of(Structures.Of(structure)).Select(need => $"{need.Part.Number} {need.Quantity} {need.Unit}"));
}
