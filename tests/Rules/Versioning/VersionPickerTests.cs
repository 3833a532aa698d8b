using Plm.Versioning.Model;
using Plm.Versioning.Resolving;
using static Plm.Tests.Versioning.GivenRanges;

namespace Plm.Tests.Versioning;

/// <summary>
/// Revisions are listed in the picker's order, one-offs first, as in "A-1 5-9; A 1-; B in-work". Each is released and
/// in Design unless it says otherwise. A bare range counts serials of T. "t=2" is the time of a release, and with none
/// the revisions were made in the order in which they are listed. Today is day 50.
/// </summary>
public sealed class VersionPickerTests
{
    private const int Today = 50;

    [Theory]
    [InlineData("A; B in-work", "B")]
    [InlineData("A-1 5-9; A", "A")]
    [InlineData("A 1-9; B none", "B")]
    [InlineData("A.A @Manufacturing; A", "A")]
    public void With_nothing_asked_the_latest_of_the_main_series_is_picked(string revisions, string expected) =>
        Assert.Equal($"{expected}: the latest revision", Pick(revisions));

    [Theory]
    [InlineData("A; B; C in-work", "released", "B: the latest revision that is released")]
    [InlineData("A obsolete; B", "obsolete", "A: the latest revision that is obsolete")]
    [InlineData("A in-work", "released", "none: no revision is released")]
    [InlineData("A-1; A obsolete", "released", "none: no revision is released")]
    public void A_state_picks_the_latest_revision_in_it(string revisions, string state, string expected) =>
        Assert.Equal(expected, Pick(revisions, state: state));

    [Theory]
    [InlineData("A 5-49,61-; B 50-60", 49, "A")]
    [InlineData("A 5-49,61-; B 50-60", 50, "B")]
    [InlineData("A 5-49,61-; B 50-60", 60, "B")]
    [InlineData("A 5-49,61-; B 50-60", 61, "A")]
    [InlineData("A 1-; B 1-", 7, "B")]
    [InlineData("A 1-; B", 7, "A")]
    [InlineData("A 1-; B 1- in-work", 7, "A")]
    [InlineData("A 1-9 obsolete; B 10-", 7, "A")]
    public void A_unit_picks_the_latest_released_revision_whose_ranges_have_it(
        string revisions, int serial, string expected) =>
        Assert.StartsWith($"{expected}: the latest released revision whose range", Pick(revisions, Serial(serial)));

    [Theory]
    [InlineData("A; B 100-", "A")]
    [InlineData("A; B; C 100-", "B")]
    [InlineData("A; B none", "A")]
    [InlineData("A-1; A", "A")]
    public void Failing_that_it_picks_the_latest_with_no_range(
        string revisions, string expected) =>
        Assert.Equal(
            $"{expected}: the latest released revision with no range; none has serial 7 of T",
            Pick(revisions, Serial(7)));

    [Theory]
    [InlineData("A-1 5-9 t=3; A 1- t=1; B 1- t=2", "A-1")]
    [InlineData("A-1 5-9 t=2; A 1- t=1; B 1- t=3", "B")]
    [InlineData("A-2 7-7 t=3; A-1 5-9 t=2; A 1- t=1", "A-2")]
    [InlineData("A-2 7-7 t=2; A-1 5-9 t=3; A 1- t=1", "A-1")]
    [InlineData("A 1-; A-1 5-9; B 6-", "B")]
    [InlineData("A 1-; B 6-; A-1 5-9", "A-1")]
    [InlineData("A-1 5-9 t=1; A; B t=2", "A-1")]
    [InlineData("A-1 8-9; A 1-", "A")]
    [InlineData("A; A-1 Z:1-", "A")]
    public void A_one_off_counts_where_its_range_matches_and_in_the_order_of_release(
        string revisions, string expected) =>
        Assert.StartsWith($"{expected}:", Pick(revisions, Serial(7)));

    [Theory]
    [InlineData("A in-work", "no revision is released")]
    [InlineData("A 5-; B 50-", "no released revision is effective for serial 4 of T")]
    [InlineData("A none", "no released revision is effective for serial 4 of T")]
    [InlineData("A-1; A 5-", "no released revision is effective for serial 4 of T")]
    [InlineData("A other-format:1-; B 1-", "its ranges were set in another format, and must be set again")]
    public void With_no_revision_for_the_unit_the_reason_says_why(string revisions, string reason) =>
        Assert.Equal($"none: {reason}", Pick(revisions, Serial(4)));

    [Fact]
    public void The_reason_for_a_match_names_the_range_and_the_unit() => Assert.Equal(
        "B: the latest released revision whose range (5-9) has serial 7 of T", Pick("A; B 5-9", Serial(7)));

    [Theory]
    [InlineData("A; B date:10-", 9, "A")]
    [InlineData("A; B date:10-", 10, "B")]
    [InlineData("A; B date:10- T-date:20-", 10, "A")]
    [InlineData("A; B T-date:20- date:10-", 20, "B")]
    public void Dates_with_no_end_item_hold_for_all_unless_the_end_item_has_its_own(
        string revisions, int day, string expected) =>
        Assert.StartsWith($"{expected}:", Pick(revisions, Day(day)));

    [Fact]
    public void A_state_narrows_what_a_unit_picks_from() =>
        Assert.StartsWith("A:", Pick("A 1- obsolete; B 1-", Serial(7), state: "obsolete"));

    [Theory]
    [InlineData("A.A @Manufacturing; A; B", "A.A: in Manufacturing, the latest revision")]
    [InlineData("A; B", "B: in Design, the latest revision")]
    [InlineData("A.A @Service; A", "A: in Design, the latest revision")]
    [InlineData("A @none", "A: the latest revision")]
    [InlineData("A @Service", "none: it has no version in Manufacturing or above")]
    public void A_view_picks_its_own_version_or_else_that_of_the_nearest_view_above(
        string revisions, string expected) =>
        Assert.Equal(expected, Pick(revisions, views: "Manufacturing Design"));

    [Theory]
    [InlineData("A.A @Manufacturing 5-; A 1-", "A.A")]
    [InlineData("A.A @Manufacturing 9-; A 1-", "A")]
    [InlineData("A.A @Manufacturing in-work; A", "A")]
    [InlineData("A.A @Manufacturing 9-; A 9-", "none")]
    public void A_view_with_nothing_for_the_unit_falls_back_too(string revisions, string expected) =>
        Assert.StartsWith($"{expected}:", Pick(revisions, Serial(7), views: "Manufacturing Design"));

    [Theory]
    [InlineData("A; B date:60-", 1, null, "A, assumed: the build date")]
    [InlineData("A; B date:60-", 1, 70, "B")]
    [InlineData("A; B date:60-", 1, 50, "A")]
    [InlineData("A; B 100-", null, 50, "B, assumed: the serial of T")]
    [InlineData("A; B Z:100-", 5, null, "B, assumed: the serial of Z")]
    [InlineData("A; A-1 105-; B 120-", 125, null, "B")]
    [InlineData("A; A-1 105-; B 120-", 119, null, "A-1")]
    [InlineData("A; A-1 105-", null, 50, "A, assumed: the serial of T")]
    [InlineData("A; B lot:5-", 7, null, "B, assumed: the lot of T")]
    [InlineData("A; B Z:1-", 7, null, "B")]
    [InlineData("A; B R:5-", 7, null, "B, assumed: the serial of a restricted end item")]
    [InlineData("A; B 100- date:60-", 7, null, "A")]
    [InlineData("A; B 100- date:60-", 100, null, "A, assumed: the build date")]
    [InlineData("A; B date:60-; C 1-", 7, null, "C")]
    [InlineData("A date:60-", 7, null, "none, assumed: the build date")]
    [InlineData("A; B Z:5- date:40-", 7, null, "B, assumed: the build date, the serial of Z")]
    public void A_pick_is_assumed_when_something_unsaid_could_change_it(
        string revisions, int? serial, int? day, string expected)
    {
        var date = Day(day ?? Today);
        var pick = Choose(
            revisions, serial is { } named ? Serial(named) with { Day = date.Day, IsDayAssumed = day is null } : date);

        var unsaid = pick.DependsOn?.Select(scope => Assumptions.InWords(scope, Given.Numbers));
        var assumed = unsaid is null ? "" : $", assumed: {string.Join(", ", unsaid)}";
        Assert.Equal(expected, $"{pick.Version?.Revision.Text ?? "none"}{assumed}");
    }

    [Theory]
    [InlineData("A; B Z:5-", "that serial 7 of T does not rule out; its ranges count other units")]
    [InlineData("A; B date:40-", "whose range (40-) has date 50")]
    [InlineData("A; B date:40- 5-", "whose range (5-) has serial 7 of T, and whose range (40-) has date 50")]
    public void No_reason_says_no_range_of_a_revision_that_has_one(string revisions, string reason) =>
        Assert.Equal($"B: the latest released revision {reason}", Pick(revisions, Serial(7)));

    [Theory]
    [InlineData("A; B", "B:latest+effective")]
    [InlineData("A; B in-work", "A:effective B:latest")]
    [InlineData("A; B in-work; C in-work", "A:effective C:latest")]
    [InlineData("A; B 100-", "A:effective B:latest+effective")]
    [InlineData("A; B 1-", "B:latest+effective")]
    [InlineData("A; B 1-99; C 100-", "B:effective C:latest+effective")]
    [InlineData("A none; B 1-", "B:latest+effective")]
    [InlineData("A; B date:60-", "A:effective B:latest+effective")]
    [InlineData("A; A-1 105-; B 100-", "A:effective B:latest+effective")]
    [InlineData("A; A-1", "A:latest+effective")]
    [InlineData("A; A-1 in-work", "A:latest+effective A-1:")]
    [InlineData("A; B; A.A @Manufacturing", "B:latest+effective A.A:latest+effective")]
    public void A_revision_matters_while_it_is_the_latest_in_its_view_or_some_unit_has_it(
        string revisions, string expected)
    {
        static string Why(Relevant one) =>
            $"{(one.IsLatest ? "latest" : "")}+{(one.IsEffective ? "effective" : "")}".Trim('+');

        var relevant = Relevance.Of(Revisions(revisions));

        Assert.Equal(expected, string.Join(' ', relevant.Select(one => $"{one.Version.Revision}:{Why(one)}")));
    }

    private static string Pick(string revisions, AskedUnit unit = null, string state = null, string views = "")
    {
        var pick = Choose(revisions, unit, state, views);
        return $"{pick.Version?.Revision.Text ?? "none"}: {pick.Reason}";
    }

    private static Pick Choose(string revisions, AskedUnit unit, string state = null, string views = "")
    {
        var picker = new VersionPicker(
            state is null ? null : new StateName(state),
            unit,
            [.. views.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(view => new ViewName(view))]);
        return picker.Choose(Revisions(revisions));
    }

    private static AskedUnit Day(int day) =>
        new(Given.IdOf("T"), new(Stamp($"date:{day}-{day}") with { Text = $"{day}" }, $"date {day}"));

    private static AskedUnit Serial(int serial) =>
        Day(Today) with { Named = new(Stamp($"{serial}-{serial}"), $"serial {serial} of T"), IsDayAssumed = true };
}
