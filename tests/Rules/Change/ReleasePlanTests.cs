using Plm.Change.Model;
using Plm.Change.V1;
using Plm.Versioning.V1;
using static Plm.Tests.SampleVersions;

namespace Plm.Tests.Change;

/// <summary>
/// In the tables, "P B > released" is a result with the state that it would get, and "P B > stuck" one that cannot
/// move. A version with no arrow is not on the notice. Every result of P uses X, if the table has an X.
/// </summary>
public sealed class ReleasePlanTests
{
    private const string Unreleased = "P B uses X, which is neither released nor in this notice.";
    private const string Withdrawn = "P B uses X, which this notice withdraws.";
    private const string Overtaken = "P B has been overtaken by the release of a later revision.";
    private const string Unmerged =
        "P B has been overtaken: an earlier revision has changes that it lacks, so merge that in.";

    [Theory]
    [InlineData("X A released", "")]
    [InlineData("X A released; X B", "")]
    [InlineData("X A > released", "")]
    [InlineData("X A released > obsolete; X B > released", "")]
    [InlineData("X A released; X B released > obsolete", "")]
    [InlineData("X A > stuck", "")]
    [InlineData("X A", Unreleased)]
    [InlineData("X A obsolete", "P B uses X, which is obsolete, so replace it or remove its line.")]
    [InlineData("X A; X A-1 released", Unreleased)]
    [InlineData("X A; X A.A released", Unreleased)]
    [InlineData("X A released > obsolete", Withdrawn)]
    public void A_released_result_needs_a_revision_of_each_child_that_is_released_afterwards(
        string children, string blockers) =>
        Assert.Equal(blockers, BlockersOf(Plan($"P B > released; {children}")));

    [Theory, InlineData("X A released"), InlineData("X A; X A.A released")]
    public void A_downstream_result_is_served_by_its_own_view_and_by_the_first(string children) =>
        Assert.Equal("", BlockersOf(Plan($"P A.A > released; {children}")));

    [Fact]
    public void A_result_that_is_withdrawn_needs_no_released_child() =>
        Assert.Equal("", BlockersOf(Plan("P B released > obsolete; X A")));

    [Theory]
    [InlineData("P A released; P B > released", "")]
    [InlineData("P B > released; P C", "")]
    [InlineData("P B > released; P C > released", "")]
    [InlineData("P B > released; P B-1 released", "")]
    [InlineData("P B > released; P A.C released", "")]
    [InlineData("P B released > obsolete; P C released", "")]
    [InlineData("P B > released; P C released", Overtaken)]
    [InlineData("P B > released; P C obsolete", Overtaken)]
    public void A_result_cannot_be_released_behind_a_later_revision_that_units_have(string versions, string blockers) =>
        Assert.Equal(blockers, BlockersOf(Plan(versions)));

    [Theory]
    [InlineData("P A released; P B > released", Unmerged)]
    [InlineData("P A released; P B > released; P C released", Overtaken)]
    public void A_result_that_lacks_earlier_changes_must_merge_them_unless_it_is_overtaken_anyway(
        string versions, string blockers) =>
        Assert.Equal(blockers, BlockersOf(Plan(versions) with { UnmergedIterations = [Part("P B").IterationId] }));

    [Theory]
    [InlineData("P B held > released", "")]
    [InlineData("P B held-elsewhere > released", "P B is held by another review.")]
    [InlineData("P B at-gate > released", "P B is held by another review, at a gate.")]
    [InlineData("P B checked-out > released", "P B is checked out by ann.")]
    [InlineData("P B checked-out > stuck", "P B is checked out by ann.")]
    [InlineData("P A checked-out; P B > released", "")]
    public void A_result_must_be_checked_in_and_in_no_other_review(string versions, string blockers) =>
        Assert.Equal(blockers, BlockersOf(Plan(versions)));

    [Fact]
    public void The_notice_and_its_tasks_must_be_checked_in_too()
    {
        var plan = Plan("P B > released") with
        {
            Notice = new(Notice("open")) { CheckedOutBy = "ann" },
            Tasks = [new() { Number = "CT", TypePath = { "change-item", "change-task" }, CheckedOutBy = "bob" }],
        };

        Assert.Equal("CN is checked out by ann. CT is checked out by bob.", BlockersOf(plan));
    }

    [Theory]
    [InlineData("P B", 0, "")]
    [InlineData("P B", 1, "P B is not the iteration that was submitted for approval.")]
    [InlineData("", 0, "P B is not the iteration that was submitted for approval.")]
    [InlineData("P B; Q B; R B", 0, "CN no longer has all the results that were submitted.")]
    public void A_review_releases_exactly_the_iterations_that_were_submitted(
        string submitted, int iterationsSince, string blockers)
    {
        var plan = Plan("P B held > released") with
        {
            Notice = Notice("under-review"),
            Submitted = Items(submitted).Select(Part)
                .ToDictionary(version => version.Id, version => version.IterationId - iterationsSince),
        };

        Assert.Equal(blockers, BlockersOf(plan));
    }

    [Theory]
    [InlineData("100-", "100-", "", true)]
    [InlineData("100-", null, "", true)]
    [InlineData("100-", "200-", "", false)]
    [InlineData(null, null, "obsolete", false)]
    public void Duplicate_links_must_not_plan_different_ranges_or_states(
        string firstRange, string secondRange, string secondTarget, bool agree)
    {
        var result = Part("P B");
        ItemLink[] links = [Link(result, firstRange), Link(result, secondRange, secondTarget)];
        var plan = Plan("P B > released") with { Links = links.ToLookup(link => link.VersionId) };

        Assert.Equal(agree ? "" : "P B has duplicate links with different plans.", BlockersOf(plan));
    }

    [Fact]
    public void Every_cause_is_given_and_only_an_unreleased_child_lets_a_submission_through()
    {
        var blockers = Plan("P B checked-out > released; P C released; X A")
            .Refusing(new Blocker(Notice("open"), "is stopped"))
            .Blockers();

        Assert.Equal(
            [("CN is stopped.", true), ("P B is checked out by ann.", true), (Overtaken, true), (Unreleased, false)],
            blockers.Select(blocker => (blocker.Describe(_ => true), blocker.StopsSubmission)));
    }

    [Theory]
    [InlineData("P", "P B uses a part, which is neither released nor in this notice.")]
    [InlineData("X", "A result uses X, which is neither released nor in this notice.")]
    public void A_blocker_names_only_what_the_reader_may_read(string readable, string text) =>
        Assert.Equal(text, Plan("P B > released; X A").Blockers().Single().Describe(one => one.Number == readable));

    [Theory]
    [InlineData("P A > released", null)]
    [InlineData("P A; P B > released", null)]
    [InlineData("P A released; P B; P C > released", "A")]
    [InlineData("P A released; P B obsolete; P C > released", "B")]
    [InlineData("P A released; P A-1 released; P B > released", "A")]
    [InlineData("P A released; P B released; P A-1 > released", "A")]
    [InlineData("P A released; P A.B > released", null)]
    public void A_result_follows_the_last_earlier_revision_that_units_can_have(string versions, string predecessor)
    {
        var plan = Plan(versions);

        Assert.Equal(predecessor, plan.PredecessorOf(plan.Results.Single())?.Revision);
    }

    [Fact]
    public void Of_two_revisions_that_are_released_together_the_later_follows_the_earlier()
    {
        var plan = Plan("P A released; P B > released; P C > released");

        Assert.Equal("B", Predecessors.Of(plan.Results[1], plan.AllRevisions, plan.Releases).Revision);
    }

    [Theory]
    [InlineData("P A obsolete; P B > released; P C", "P A, P B, P C")]
    [InlineData("P B > released; X A released; X B released; X C", "P B, X B")]
    [InlineData("P B > released; X A released; X A.A released", "P B, X A, X A.A")]
    public void The_commit_relies_on_every_revision_of_a_result_and_the_latest_released_of_a_child_in_each_view(
        string versions, string witnessed) =>
        Assert.Equal(witnessed, string.Join(", ", Plan(versions).Witnesses().Select(one => one.Etag).Order()));

    private static ReleasePlan Plan(string table)
    {
        var rows = Items(table).Select(row => row.Split(" > "))
            .Select(row => (Version: Part(row[0]), Next: row.ElementAtOrDefault(1)))
            .ToList();
        var results = rows.Where(row => row.Next is not null).Select(row => row.Version).ToList();
        var hasX = rows.Exists(row => row.Version.Number == "X");
        return new(Notice("open"), Tasks: [], results)
        {
            Links = results.ToLookup(result => result.Id, result => Link(result)),
            Submitted = new Dictionary<long, long>(),
            Dependencies = results.Where(result => hasX && result.Number == "P")
                .ToDictionary(result => result.Id, _ => new IterationDependencies { ChildIds = { MasterIdOf("X") } }),
            Revisions = rows.ToLookup(row => row.Version.MasterId, row => row.Version),
            StateChanges =
            [
                .. rows.Where(row => row.Next is not (null or "stuck"))
                    .Select(row => new StampChange { VersionId = row.Version.Id, Lifecycle = StampOf(row.Next) }),
            ],
        };
    }

    private static ObjectVersion Notice(string state) => new()
    {
        Id = NoticeId,
        Number = "CN",
        TypePath = { "change-item", "change-notice" },
        Lifecycle = StampOf(state),
    };

    private static ItemLink Link(ObjectVersion result, string range = null, string target = "")
    {
        EffectivityStamp[] planned = range is null ? [] : [new() { Ranges = range }];
        var details = new LinkDetails { TargetState = target, Planned = { planned } };
        return new(NoticeId, ChangeLinkKind.Resulting, result.Id, result.MasterId, details);
    }

    private static string BlockersOf(ReleasePlan plan) =>
        string.Join(' ', plan.Blockers().Select(blocker => blocker.Describe(_ => true)));
}
