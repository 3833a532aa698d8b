using Plm.Versioning.Model;
using Plm.Versioning.Resolving;

namespace Plm.Tests.Versioning;

/// <summary>
/// Revisions are listed in the picker's order, one-offs first, as in "A-1 5-9; A 1-; B in-work". Each is released and
/// in Design unless it says otherwise. A bare range counts serials of T.
/// </summary>
public sealed class VersionPickerTests
{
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
    [InlineData("A; B lot:1-", "B")]
    [InlineData("A; B Z:100-", "B")]
    [InlineData("A-1; A", "A")]
    public void Failing_that_it_picks_the_latest_with_no_ranges_of_that_kind_and_end_item(
        string revisions, string expected) =>
        Assert.Equal(
            $"{expected}: the latest released revision with no range; none has serial 7 of T",
            Pick(revisions, Serial(7)));

    [Theory]
    [InlineData("A-1 5-9; A 1-; B 1-", "A-1")]
    [InlineData("A-2 7-7; A-1 5-9; A 1-", "A-2")]
    [InlineData("A-1 8-9; A 1-", "A")]
    public void A_one_off_beats_the_main_series_in_the_units_that_it_names(string revisions, string expected) =>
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
        Assert.StartsWith($"{expected}:", Pick(revisions, new(Stamp($"T-date:{day}-{day}"), "T", $"day {day}")));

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

    private static string Pick(string revisions, AskedUnit unit = null, string state = null, string views = "")
    {
        var picker = new VersionPicker(
            state is null ? null : new StateName(state),
            unit,
            [.. views.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(view => new ViewName(view))]);
        var pick = picker.Choose(revisions.Split("; ").Select(Revision));
        return $"{pick.Version?.Revision.Text ?? "none"}: {pick.Reason}";
    }

    private static AskedUnit Serial(int serial) => new(Stamp($"{serial}-{serial}"), "T", $"serial {serial} of T");

    private static VersionSummary Revision(string text)
    {
        var words = text.Split(' ');
        var plain = Given.Revision("X", words[0]) with
        {
            Lifecycle = new(new("released"), "phase") { IsEffective = true },
            OneOffOf = words[0].Contains('-') ? new VersionId(1) : null,
            UpstreamId = words[0].Contains('.') ? new VersionId(1) : null,
        };
        return words.Skip(1).Aggregate(plain, (version, word) => word switch
        {
            "in-work" => version with { Lifecycle = new(new(word), "phase") },
            "obsolete" => version with { Lifecycle = version.Lifecycle with { State = new(word) } },
            "@none" => version with { View = null },
            ['@', .. var view] => version with { View = new(view) },
            _ => version with { Ranges = [.. version.Ranges, Stamp(word)] },
        });
    }

    /// <summary>"none" is a stamp from which later revisions have taken every unit.</summary>
    private static RangeStamp Stamp(string text)
    {
        var (prefix, ranges) = text.Split(':') is [var first, var second] ? (first, second) : ("", text);
        RangeScope scope = prefix switch
        {
            "lot" => new(UnitKind.Lot, Given.IdOf("T")),
            "date" => new(UnitKind.Date, EndItem: null),
            "T-date" => new(UnitKind.Date, Given.IdOf("T")),
            "Z" => new(UnitKind.Serial, Given.IdOf("Z")),
            _ => new(UnitKind.Serial, Given.IdOf("T")),
        };
        var keys = ranges.Split(',').Except(["none"])
            .Select(range => range.Split('-'))
            .Select(ends => new KeyInterval(ends[0].PadLeft(4, '0'), ends[1] == "" ? null : ends[1].PadLeft(4, '0')));
        return new(scope, ranges, [.. keys], prefix == "other-format" ? "letters" : "digits");
    }
}
