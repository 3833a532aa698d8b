using Plm.Change.Model;
using Plm.Change.V1;
using static Plm.Tests.SampleVersions;

namespace Plm.Tests.Change;

/// <summary>
/// In the tables, a link is its item's type and state, its kind, and the revision that it leads to. A fifth word
/// "works-in" says that it incorporates the change of the table's first link.
/// </summary>
public sealed class IndicatorRuleTests
{
    private const string HangsOnB = "change-notice resolved hanging B";

    private static readonly ObjectVersion[] Revisions =
        [.. Items("P A; P A-1; P B; P B-1; P C; P B.A").Select(Part)];

    [Theory]
    [InlineData("change-request open affected B", "B:pending")]
    [InlineData("change-notice open affected B", "B:pending")]
    [InlineData("change-notice under-review affected B", "B:pending")]
    [InlineData("change-notice resolved affected B", "")]
    [InlineData("change-request canceled affected B", "")]
    [InlineData("problem-report open affected B", "")]
    public void An_open_request_or_notice_makes_pending_the_revision_that_it_affects(string links, string marks) =>
        Assert.Equal(marks, Indicators(links));

    [Theory]
    [InlineData("change-notice open resulting B", "B:resulting")]
    [InlineData("change-notice open affected A; change-notice open resulting B", "A:pending B:resulting")]
    [InlineData("change-notice resolved resulting B", "")]
    [InlineData("change-notice canceled resulting B", "")]
    public void A_result_is_marked_until_its_notice_ends(string links, string marks) =>
        Assert.Equal(marks, Indicators(links));

    [Theory]
    [InlineData("variance approved affected B", "B:variance")]
    [InlineData("variance open affected B", "")]
    [InlineData("variance under-review affected B", "")]
    [InlineData("variance resolved affected B", "")]
    [InlineData("change-request approved affected B", "B:pending")]
    public void A_variance_marks_its_revision_only_while_it_is_approved(string links, string marks) =>
        Assert.Equal(marks, Indicators(links));

    [Theory]
    [InlineData(HangsOnB, "B:hanging B-1:hanging C:hanging")]
    [InlineData("change-notice resolved hanging A-1", "A-1:hanging")]
    [InlineData("change-notice open hanging B", "")]
    [InlineData("change-notice canceled hanging B", "")]
    public void A_released_hanging_change_carries_to_one_offs_and_later_revisions_of_its_view(
        string links, string marks) =>
        Assert.Equal(marks, Indicators(links));

    [Theory]
    [InlineData("change-notice resolved resulting C works-in", "B:hanging B-1:hanging")]
    [InlineData("change-notice resolved resulting B works-in", "")]
    [InlineData("change-notice resolved resulting B-1 works-in", "B:hanging C:hanging")]
    [InlineData("change-notice open resulting C works-in", "B:hanging B-1:hanging C:resulting+hanging")]
    [InlineData("change-notice canceled resulting C works-in", "B:hanging B-1:hanging C:hanging")]
    [InlineData("change-notice resolved resulting C", "B:hanging B-1:hanging C:hanging")]
    public void A_hanging_change_ends_from_the_revision_in_which_a_released_notice_works_it_in(
        string link, string marks) =>
        Assert.Equal(marks, Indicators($"{HangsOnB}; {link}"));

    [Theory]
    [InlineData("change-notice open affected B", "")]
    [InlineData("change-notice under-review affected B", "B:pending")]
    [InlineData("change-notice resolved affected B", "B:pending")]
    public void Configured_states_take_the_place_of_the_usual_ones(string links, string marks)
    {
        var settings = new Settings { Indicators = { ["pending"] = new(["under-review", "resolved"], Delegate: "") } };

        Assert.Equal(marks, Indicators(links, settings));
    }

    private static string Indicators(string table, Settings settings = null)
    {
        settings ??= new();
        var links = Items(table).Select(Link).ToList();
        var marked =
            from version in Revisions
            from name in IndicatorRules.All
            where IndicatorRules.Holds(name, settings.IndicatorOf(name), version, links, Revisions)
            group name by version.Revision;
        return string.Join(' ', marked.Select(names => $"{names.Key}:{string.Join('+', names)}"));
    }

    private static GovernedLink Link(string text, int index)
    {
        var words = text.Split(' ');
        var item = new ObjectVersion
        {
            Id = NoticeId + index,
            TypePath = { "change-item", words[0] },
            State = words[1],
            Lifecycle = StampOf(words[1]),
        };
        var target = Part($"P {words[3]}");
        var details = new LinkDetails { IncorporatesId = words is [.., "works-in"] ? NoticeId : 0 };
        var kind = Words.Parse<ChangeLinkKind>(words[2]).Value;
        return new(new(item.Id, kind, target.Id, target.MasterId, details), item, item);
    }
}
