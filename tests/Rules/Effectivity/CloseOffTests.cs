using Plm.Effectivity.Model;
using Plm.Effectivity.V1;
using Plm.Platform.Errors;
using static Plm.Tests.SampleVersions;

namespace Plm.Tests.Effectivity;

/// <summary>
/// In the tables, "P A: 1-99" is a released revision with its serials in the end item T, "P A: 1-99: 1-" one for which
/// more was approved, "P A" one with no range, and "P B?" one that is not released. The last column has the stamps that
/// change, where "none" is a stamp that has lost all its ranges.
/// </summary>
public sealed class CloseOffTests
{
    private static readonly NumberFormat Numbers = new();

    [Theory]
    [InlineData("P A: 1-; P B", "P B: 50-", "P A: 1-49; P B: 50-")]
    [InlineData("P A: 1-; P B", "P B: 50-60", "P A: 1-49, 61-; P B: 50-60")]
    [InlineData("P A: 1-9, 20-; P B", "P B: 5, 50-", "P A: 1-4, 6-9, 20-49; P B: 5, 50-")]
    [InlineData("P A: 1-49; P B: 50-; P C", "P C: 40-", "P A: 1-39; P B: none; P C: 40-")]
    [InlineData("P A: 1-49; P B", "P B: 100-", "P B: 100-")]
    [InlineData("P A: 1-; P A-1", "P A-1: 105-", "P A: 1-104; P A-1: 105-")]
    [InlineData("P A-1: 105-; P B", "P B: 120-", "P A-1: 105-119; P B: 120-")]
    [InlineData("P A: 1-49; P B: 50-; P A-1", "P A-1: 60", "P B: 50-59, 61-; P A-1: 60")]
    public void A_range_is_taken_from_every_revision_released_before(string before, string given, string changed) =>
        Assert.Equal(changed, Changed(before, given));

    [Theory]
    [InlineData("P A; P B", "P B: 100-", "P B: 100-")]
    [InlineData("Q A: 1-; P B", "P B: 100-", "P B: 100-")]
    [InlineData("P A: 1-; P A.B", "P A.B: 100-", "P A.B: 100-")]
    [InlineData("P A?: 1-; P B", "P B: 100-", "P B: 100-")]
    [InlineData("P A: 1-; P B?", "P B: 100-", "P B: 100-")]
    public void Units_pass_only_between_released_revisions_of_one_view_that_have_ranges(
        string before, string given, string changed) =>
        Assert.Equal(changed, Changed(before, given));

    [Theory]
    [InlineData(EffectivityKind.Serial, "U"), InlineData(EffectivityKind.Lot, "T")]
    public void A_range_of_another_kind_or_end_item_is_left_alone(EffectivityKind kind, string endItem)
    {
        var revisions = Revisions("P A: 1-; P B");
        revisions.ForEach(version => version.Effectivities.Add(Stamp("1-", kind, endItem)));

        Assert.Equal("P A: 1-99; P B: 100-", Changed(revisions, new(Assignments("P B: 100-"))));
    }

    [Theory]
    [InlineData("P A: 1-99: 1-; P B: 100-", "P B: 200-", "P A: 1-199; P B: 200-")]
    [InlineData("P A: 1-99: 1-; P B: 100-", "P B: 50-", "P A: 1-49; P B: 50-")]
    [InlineData("P A: 1-99: 1-; P B: 100-", "P B: 100-", "")]
    [InlineData("P A: 1-99: 1-; P B: 100-", "P A: 1-99", "")]
    [InlineData("P A: 1-99; P B: 100-", "P B: 200-", "P B: 200-")]
    [InlineData("P A: 1-39: 1-; P B: none: 50-; P C: 40-", "P C: 70-", "P A: 1-49; P B: 50-69; P C: 70-")]
    public void What_a_range_loses_goes_back_to_the_revision_that_had_it(string before, string given, string changed) =>
        Assert.Equal(changed, Changed(before, given));

    [Fact]
    public void A_gap_that_the_first_release_left_does_not_close_as_a_side_effect() =>
        Assert.Equal("P B: 70-199; P C: 200-", Changed("P A: 1-49: 1-; P B: 70-; P C", "P C: 200-"));

    [Fact]
    public void An_old_revision_is_told_what_a_later_one_keeps()
    {
        var plan = CloseOff.Plan(new(Assignments("P A: 1-60")), Revisions("P A: 1-9; P B: 50-"), _ => Numbers);

        Assert.Equal("1-49", plan.Changes[0].Effectivities.Single().Ranges);
        Assert.Equal("50-60", plan.Withheld.Single().Effectivities[0].Ranges);
    }

    [Theory, InlineData("P B: 100-; P C: 200-"), InlineData("P C: 200-; P B: 100-")]
    public void Of_two_revisions_that_are_released_together_the_later_wins(string given) =>
        Assert.Equal("P A: 1-99; P B: 100-199; P C: 200-", Released(Revisions("P A: 1-; P B?; P C?"), given));

    [Theory, InlineData(2), InlineData(-1)]
    public void A_first_release_comes_after_all_others_whatever_its_place_in_the_series(int order)
    {
        var revisions = Revisions("P A: 1-99: 1-; P B?; P C: 100-");
        revisions[1].RevisionOrder = order;

        Assert.Equal("P B: 150-; P C: 100-149", Released(revisions, "P B: 150-"));
    }

    [Fact]
    public void An_undone_release_gives_its_units_back_and_keeps_its_ranges_as_a_plan()
    {
        var revisions = Revisions("P A: 1-49: 1-; P B: 50-");

        Assert.Equal("P A: 1-; P B: 50-", Changed(revisions, new([]) { WithdrawnIds = [revisions[1].Id] }));
    }

    [Fact]
    public void A_revision_can_close_off_the_earlier_ones_for_good_and_keep_no_range_itself()
    {
        var assignments = Assignments("P B: 50-");
        assignments[0].CloseOffOnly = true;

        var changes = CloseOff.Plan(new(assignments), Revisions("P A: 1-; P B"), _ => Numbers).Changes;

        var stamp = Assert.Single(changes.SelectMany(change => change.Effectivities));
        Assert.Equal(("1-49", "1-49"), (stamp.Ranges, stamp.Approved.Ranges));
    }

    [Fact]
    public void The_commit_relies_on_every_revision_even_if_it_does_not_change()
    {
        var changes = CloseOff.Plan(new(Assignments("P B: 100-")), Revisions("P A; P B; P C"), _ => Numbers).Changes;

        Assert.Equal(["P A", "P B", "P C"], changes.Select(change => change.Etag));
    }

    [Fact]
    public void A_range_in_another_format_can_be_replaced_but_not_closed_off()
    {
        var revisions = Revisions("P A: 1-49; P B: 50-");
        revisions.ForEach(version => version.Effectivities[0].KeySpace = "letters");

        var refusal = Assert.Throws<RefusalException>(() => Changed(revisions, new(Assignments("P B: 100-"))));

        Assert.Equal("The ranges 1-49 were set in another format.", refusal.Message);
        Assert.Equal("P A: 1-", Changed(revisions, new(Assignments("P A: 1-"))));
    }

    private static string Changed(string before, string given) => Changed(Revisions(before), new(Assignments(given)));

    private static string Released(List<ObjectVersion> revisions, string given)
    {
        var assignments = Assignments(given);
        return Changed(revisions, new(assignments) { ReleasedIds = [.. assignments.Select(one => one.VersionId)] });
    }

    private static string Changed(List<ObjectVersion> revisions, RangeEdit edit)
    {
        var changed =
            from change in CloseOff.Plan(edit, revisions, _ => Numbers).Changes
            from stamp in change.Effectivities
            select $"{change.Etag}: {(stamp.Keys.Count > 0 ? stamp.Ranges : "none")}";
        return string.Join("; ", changed);
    }

    /// <summary>They were released in the order of the table.</summary>
    private static List<ObjectVersion> Revisions(string table) => [.. Items(table).Select(Revision)];

    private static ObjectVersion Revision(string row, int place)
    {
        var cells = row.Split(": ");
        var version = Part(cells[0].EndsWith('?') ? cells[0][..^1] : $"{cells[0]} released");
        version.Lifecycle.ReleaseTime = version.Lifecycle.Effective ? new() { Seconds = place } : null;
        if (cells.Length > 1)
        {
            var approved = new ApprovedRanges { Keys = { Stamp(cells[^1]).Keys } };
            version.Effectivities.Add(new EffectivityStamp(Stamp(cells[1])) { Approved = approved });
        }

        return version;
    }

    private static List<Assignment> Assignments(string table) =>
        Revisions(table).ConvertAll(one => new Assignment { VersionId = one.Id, Stamp = one.Effectivities[0] });

    private static EffectivityStamp Stamp(
        string ranges, EffectivityKind kind = EffectivityKind.Serial, string endItem = "T") =>
        (ranges == "none" ? new RangeSet(Numbers, []) : RangeSet.Parse(Numbers, ranges))
        .ToStamp(new() { Kind = kind, ContextId = MasterIdOf(endItem) });
}
