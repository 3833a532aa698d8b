using Plm.Effectivity.Model;
using Plm.Effectivity.V1;
using Plm.Platform.Errors;
using static Plm.Tests.SampleVersions;

namespace Plm.Tests.Effectivity;

/// <summary>
/// In the tables, "P A: 1-99" is a revision with its serials in the end item T, and "P A" one with no range. The last
/// column has the stamps that change, where "none" is a stamp that has lost all its ranges.
/// </summary>
public sealed class CloseOffTests
{
    private static readonly NumberFormat Numbers = new();

    [Theory]
    [InlineData("P A: 1-; P B", "P B: 100-", "P A: 1-99; P B: 100-")]
    [InlineData("P A: 1-; P B", "P B: 100-119", "P A: 1-99, 120-; P B: 100-119")]
    [InlineData("P A: 1-9, 20-; P B", "P B: 5, 50-", "P A: 1-4, 6-9, 20-49; P B: 5, 50-")]
    [InlineData("P A: 1-49; P B: 50-; P C", "P C: 40-", "P A: 1-39; P B: none; P C: 40-")]
    [InlineData("P A: 1-49; P B", "P B: 100-", "P B: 100-")]
    public void A_range_is_taken_from_every_earlier_revision(string before, string given, string changed) =>
        Assert.Equal(changed, Changed(before, given));

    [Theory]
    [InlineData("P A; P B", "P B: 100-", "P B: 100-")]
    [InlineData("P A; P B: 1-", "P A: 100-", "P A: 100-")]
    [InlineData("Q A: 1-; P B", "P B: 100-", "P B: 100-")]
    [InlineData("P A: 1-; P A.B", "P A.B: 100-", "P A.B: 100-")]
    [InlineData("P A-1: 1-; P B", "P B: 100-", "P B: 100-")]
    [InlineData("P A: 1-; P A-1", "P A-1: 100-", "P A-1: 100-")]
    public void Only_an_earlier_revision_of_the_same_series_that_has_a_range_loses_any(
        string before, string given, string changed) =>
        Assert.Equal(changed, Changed(before, given));

    [Theory]
    [InlineData(EffectivityKind.Serial, "U"), InlineData(EffectivityKind.Lot, "T")]
    public void A_range_of_another_kind_or_end_item_is_left_alone(EffectivityKind kind, string endItem)
    {
        var other = Stamp("1-", kind, endItem);
        ObjectVersion[] revisions =
        [
            new(Part("P A")) { Effectivities = { other, Stamp("1-") } },
            new(Part("P B")) { Effectivities = { other } },
        ];

        var changes = CloseOff.Plan(Assignments("P B: 100-"), revisions, _ => Numbers);

        Assert.Equal([Stamp("1-99"), Stamp("100-")], changes.Select(change => change.Effectivities.Single()));
    }

    [Theory]
    [InlineData("P A: 1-99; P B: 100-", "P B: 200-", "P B: 200-")]
    [InlineData("P A: 1-99; P B: 100-", "P B: 50-", "P A: 1-49; P B: 50-")]
    [InlineData("P A: 1-99; P B: 100-", "P B: 100-", "")]
    public void A_new_range_replaces_the_revisions_own_and_gives_nothing_back(
        string before, string given, string changed) =>
        Assert.Equal(changed, Changed(before, given));

    [Theory, InlineData("P B: 100-; P C: 200-"), InlineData("P C: 200-; P B: 100-")]
    public void Of_two_revisions_that_get_ranges_together_the_later_wins(string given) =>
        Assert.Equal("P A: 1-99; P B: 100-199; P C: 200-", Changed("P A: 1-; P B; P C", given));

    [Fact]
    public void A_revision_can_close_off_the_earlier_ones_and_keep_no_range_itself() =>
        Assert.Equal("P A: 1-49", Changed("P A: 1-; P B", "P B: 50-", closeOffOnly: true));

    [Fact]
    public void The_commit_relies_on_every_revision_even_if_it_does_not_change()
    {
        var changes = CloseOff.Plan(Assignments("P B: 100-"), Revisions("P A; P B; P C"), _ => Numbers);

        Assert.Equal(["P A", "P B", "P C"], changes.Select(change => change.Etag));
    }

    [Fact]
    public void A_range_in_another_format_can_be_replaced_but_not_closed_off()
    {
        var revisions = Revisions("P A: 1-; P B");
        revisions[0].Effectivities[0].KeySpace = "letters";

        var refusal = Assert.Throws<RefusalException>(
            () => CloseOff.Plan(Assignments("P B: 100-"), revisions, _ => Numbers));
        var replaced = CloseOff.Plan(Assignments("P A: 1-"), revisions, _ => Numbers)[0];

        Assert.Equal("The ranges 1- were set in another format.", refusal.Message);
        Assert.Equal([Stamp("1-")], replaced.Effectivities);
    }

    private static string Changed(string before, string given, bool closeOffOnly = false)
    {
        var changed =
            from change in CloseOff.Plan(Assignments(given, closeOffOnly), Revisions(before), _ => Numbers)
            from stamp in change.Effectivities
            select $"{change.Etag}: {(stamp.Keys.Count > 0 ? stamp.Ranges : "none")}";
        return string.Join("; ", changed);
    }

    private static List<ObjectVersion> Revisions(string table) => Items(table)
        .Select(row => row.Split(": "))
        .Select(row => new ObjectVersion(Part(row[0])) { Effectivities = { row[1..].Select(text => Stamp(text)) } })
        .ToList();

    private static List<Assignment> Assignments(string table, bool closeOffOnly = false) =>
        Revisions(table).ConvertAll(
            one => new Assignment { VersionId = one.Id, Stamp = one.Effectivities[0], CloseOffOnly = closeOffOnly });

    private static EffectivityStamp Stamp(
        string ranges, EffectivityKind kind = EffectivityKind.Serial, string endItem = "T") =>
        RangeSet.Parse(Numbers, ranges).ToStamp(new() { Kind = kind, ContextId = MasterIdOf(endItem) });
}
