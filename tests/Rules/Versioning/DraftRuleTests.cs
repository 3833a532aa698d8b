using Plm.Versioning.Catalog;
using Plm.Versioning.Model;
using Version = Plm.Versioning.Model.Version;

namespace Plm.Tests.Versioning;

/// <summary>
/// Revisions are written as in "A! B:1 B@2:2*". A ! is released, :N is a draft of notice N, * is the caller's
/// check-out, and ~ is set aside. A label with an @ stands beside the series.
/// </summary>
public sealed class DraftRuleTests
{
    private static readonly TypeCatalog Catalog = new(new() { ["part"] = (["part"], new()) }, []);

    [Theory]
    [InlineData("A!", "B"), InlineData("A! B:1", "B@9"), InlineData("A! B", "B@9"), InlineData("A! B@1:1~", "B")]
    [InlineData("A! B! C:1", "C@9"), InlineData("A! B:1 B@9~", "B@9@2")]
    public void A_new_draft_takes_the_next_label_if_that_is_free(string revisions, string label)
    {
        var all = Parse(revisions);

        var place = new DraftPlaces(all, Catalog).ForNewDraft(DraftRules.LastSettled(all[0], all), new("9"));

        Assert.Equal((label, !label.Contains('@')), (place.Label.Text, place.Order > 0));
    }

    [Theory]
    [InlineData("A! B@2:2", "A B"), InlineData("A! B:1 B@2:2", "A C B"), InlineData("A! B! B@2:2", "A B C")]
    [InlineData("A! B C:1 B@2:2", "A C D B"), InlineData("A! B:1 B@3:3 B@2:2", "A C B@3 B")]
    public void A_released_draft_takes_the_next_place_and_work_moves_on(string revisions, string labels)
    {
        var all = Parse(revisions);
        var places = new DraftPlaces(all, Catalog);

        places.Release(all[^1]);

        Assert.Equal(labels, LabelsOf(places));
        var series = places.All.Where(version => version.RevisionOrder > 0).Select(version => version.Revision.Text);
        Assert.Equal(series.Order(StringComparer.Ordinal), series);
    }

    [Theory]
    [InlineData("A! B:9", false, "A B@9~"), InlineData("A:9", false, "A")]
    [InlineData("A! B:1 B@9:9", false, "A B B@9~")]
    [InlineData("A! B:9", true, "A B"), InlineData("A! B! B@9:9", true, "A B C")]
    [InlineData("A! B:1 B@9:9", true, "A B B@9")]
    public void A_canceled_draft_frees_its_label_or_stays_in_work(string revisions, bool keeps, string labels)
    {
        var all = Parse(revisions);
        var places = new DraftPlaces(all, Catalog);

        if (keeps)
        {
            places.Keep(all[^1]);
        }
        else
        {
            places.SetAside(all[^1], new("9"));
        }

        Assert.Equal(labels, LabelsOf(places));
    }

    [Theory]
    [InlineData("A! B:1", "B"), InlineData("A! B:2", "A"), InlineData("A! B:2 B@1:1", "B@1"), InlineData("A:2", "A")]
    [InlineData("A! B", "B"), InlineData("A! B@2:2~", "A")]
    public void A_notice_sees_its_own_draft_and_no_others(string revisions, string label) =>
        Assert.Equal(label, DraftRules.SeenBy(new(1), Parse(revisions)).Revision.Text);

    [Theory]
    [InlineData("A!", "A"), InlineData("A! B:1", "B"), InlineData("A! B! B@2:2", "B@2"), InlineData("A! B@1:1~", "A")]
    [InlineData("A! B:1 B@2:2", "B B@2"), InlineData("A! B B@2:2", "B B@2"), InlineData("A! B:1 B@2:2*", "B@2")]
    [InlineData("A! B:1* B@2:2*", "B B@2"), InlineData("A! B@1:1~*", "B@1")]
    public void A_number_alone_means_the_own_check_out_or_all_that_is_in_work(string revisions, string labels)
    {
        var all = Parse(revisions);

        var writable = DraftRules.Writable(all.MaxBy(version => version.Rank), all);

        Assert.Equal(labels, string.Join(' ', writable.Select(version => version.Revision)));
    }

    private static string LabelsOf(DraftPlaces places) => string.Join(
        ' ', places.All.OrderBy(one => one.Id.Value).Select(one => $"{one.Revision}{(one.IsSetAside ? "~" : "")}"));

    private static List<Version> Parse(string revisions) => [.. revisions.Split(' ').Select(VersionOf)];

    private static Version VersionOf(string text, int index)
    {
        var words = text.TrimEnd('!', '*', '~').Split(':');
        var order = words[0].Contains('@') ? -index : index + 1;
        var place = new RevisionPlace(new(words[0]), order, RevisionSeries.Default, OneOffOf: null);
        var draft = new VersionDraft(
            new(100 + index), new(200 + index), Given.MasterOf("P"), new("/", "", true), place, AttributeSet.None);
        var lifecycle = new LifecycleFacts(new("state"), "phase") { IsFrozen = text.Contains('!') };
        return draft.Start(lifecycle, "ann") with
        {
            NoticeId = words is [_, var notice] ? new VersionId(long.Parse(notice, null)) : null,
            IsSetAside = text.Contains('~'),
            IsWorkingCopy = text.Contains('*'),
        };
    }
}
