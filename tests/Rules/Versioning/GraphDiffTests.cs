using Plm.Versioning.Resolving;

namespace Plm.Tests.Versioning;

/// <summary>A difference is written as its kind, parent/part, and its values before and after.</summary>
public sealed class GraphDiffTests
{
    [Theory]
    [InlineData("T: X #1; Y #2", "T: X #1; Y #2", "")]
    [InlineData("T: X #1; Y #2", "T: Y #2; X #1", "")]
    [InlineData("T: X #1", "T: X #1; Y #2 3 m", "Added T/Y () (3 m)")]
    [InlineData("T: X #1; Y #2", "T: X #1", "Removed T/Y (1 ea) ()")]
    [InlineData("T: X #1", "T", "Removed T/X (1 ea) ()")]
    [InlineData("T: A #1 | A: X #2", "T: A #1 | A: X #2 5", "Quantity A/X (1 ea) (5 ea)")]
    [InlineData("T: X #1 or=Y", "T: X #1 or=Z", "Substitutes T/X (Y) (Z)")]
    public void Lines_are_compared_at_every_level(string before, string after, string expected) =>
        Assert.Equal(expected, Diff(before, after));

    [Theory]
    [InlineData("T", "T@B", "Revised /T (A.1) (B.1)")]
    [InlineData("T: X #1", "T: X #1 | X@B", "Revised T/X (A.1) (B.1)")]
    [InlineData("T: X #1", "S@B: X #1", "")]
    public void Another_version_of_the_same_part_is_a_difference(string before, string after, string expected) =>
        Assert.Equal(expected, Diff(before, after));

    [Theory]
    [InlineData("T: X #1", "T: Y #1", "Replaced T/Y (X) (Y)")]
    [InlineData("T: X #1 find=10", "T: Y #2 find=10", "Replaced T/Y (X) (Y)")]
    [InlineData("T: X #1", "T: Y #1 2", "Replaced T/Y (X) (Y); Quantity T/Y (1 ea) (2 ea)")]
    [InlineData("T: X #1", "T: Y #2", "Added T/Y () (1 ea); Removed T/X (1 ea) ()")]
    [InlineData("T: X #1 find=10", "T: Y #2 find=20", "Added T/Y () (1 ea); Removed T/X (1 ea) ()")]
    [InlineData("T: X #1 find=1", "T: Y #2 find=1; Z #3 find=1", "Replaced T/Y (X) (Y); Added T/Z () (1 ea)")]
    public void Another_part_on_the_same_line_or_find_number_is_a_replacement(
        string before, string after, string expected) => Assert.Equal(expected, Diff(before, after));

    [Fact]
    public void A_shared_sub_assembly_is_compared_once() => Assert.Equal(
        "Quantity C/X (1 ea) (2 ea)",
        Diff("T: A #1; B #2 | A: C #3 | B: C #4 | C: X #5", "T: A #1; B #2 | A: C #3 | B: C #4 | C: X #5 2"));

    [Theory]
    [InlineData("T: A #1 | A: X #2; Y #3", "Added T/A () (1 ea)")]
    [InlineData("T: A #1 | A: B #2 | B: X #3 | X@?", "Added T/A () (1 ea); Revised B/X () (unresolved)")]
    [InlineData("T: A #1 | A: R #2", "Added T/A () (1 ea)")]
    public void An_added_assembly_is_one_difference_but_for_the_holes_in_it(string after, string expected) =>
        Assert.Equal(expected, Diff("T", after));

    [Fact]
    public void What_lies_below_an_unresolved_part_is_unknown_and_not_removed() =>
        Assert.Equal("Revised T/A (A.1) (unresolved)", Diff("T: A #1 | A: X #2", "T: A #1 | A@?"));

    [Theory]
    [InlineData("T: R #1", "T: R #1 5")]
    [InlineData("T: R #1", "T")]
    [InlineData("T", "T: R #1")]
    public void A_restricted_part_is_in_no_difference(string before, string after) =>
        Assert.Equal("", Diff(before, after));

    private static string Diff(string before, string after) =>
        Given.Describe(GraphDiff.Between(Structures.Of(before), Structures.Of(after)));
}
