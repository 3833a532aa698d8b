using Plm.Platform.Errors;
using Plm.Platform.Events;
using Plm.Workflow.Engine;
using Plm.Workflow.V1;

namespace Plm.Tests.Workflow;

public sealed class FlowTests
{
    public const string TwoReviews = """
        roles: { author: user:ann, left: user:bob, right: user:cy }
        nodes:
          - { name: start, kind: start }
          - { name: draft, kind: task, role: author }
          - { name: left, kind: task, role: left, votes: [approve, reject], required: any }
          - { name: right, kind: task, role: right, votes: [approve, reject], required: any }
          - { name: both, kind: and }
          - name: verdict
            kind: conditional
            cases: [{ when: '"reject" in events.left || "reject" in events["right"]', event: again }]
            default: fine
          - { name: end, kind: end, result: approved }
        links:
          - { from: start, to: draft }
          - { from: draft, to: left }
          - { from: draft, to: right }
          - { from: left, to: both }
          - { from: right, to: both }
          - { from: both, to: verdict }
          - { from: verdict, on: again, to: draft, loop: true }
          - { from: verdict, on: fine, to: end }
        """;

    [Fact]
    public void Two_reviews_that_are_rejected_twice_fire_their_join_three_times()
    {
        var play = new Play(TwoReviews);
        play.Vote("ann").Vote("bob", "reject").Vote("cy", "approve");
        play.Vote("ann").Vote("cy", "reject").Vote("bob", "approve");
        Assert.Equal("right:cy", play.Vote("ann").Vote("bob", "approve").Inbox);

        Assert.Equal("executed approved", play.Vote("cy", "approve").Outcome);
        Assert.Equal(
            3,
            play.Effects.OfType<Happened>().Count(step => step.Node == "both" && step.Details["state"] == "executed"));
    }

    [Fact]
    public void A_loop_resets_all_that_follows_its_target_and_forgets_its_votes()
    {
        var play = new Play(
            TwoReviews.Replace(
                "{ from: right, to: both }",
                "{ from: right, on: approve, to: both }\n  - { from: right, on: reject, to: draft, loop: true }",
                StringComparison.Ordinal));

        Assert.Equal("draft:ann", play.Vote("ann").Vote("cy", "reject").Inbox);
        play.Vote("ann").Vote("bob", "approve").Vote("cy", "reject");

        Assert.Equal("left:bob", play.Vote("ann").Vote("cy", "approve").Inbox);
    }

    [Theory]
    [InlineData("kind: or", 1, "b:bob c:cy last:dee")]
    [InlineData("kind: or, withdraw: true", 1, "last:dee")]
    [InlineData("kind: threshold, count: 2", 2, "c:cy last:dee")]
    [InlineData("kind: threshold, count: 2, withdraw: true", 2, "last:dee")]
    [InlineData("kind: and", 3, "last:dee")]
    public void A_connector_fires_once_and_may_withdraw_its_predecessors(string join, int needed, string inbox)
    {
        var play = new Play(Three(join));
        string[] users = ["ann", "bob", "cy"];
        foreach (var user in users[..needed])
        {
            Assert.DoesNotContain("last", play.Inbox);
            play.Vote(user);
        }

        Assert.Equal(inbox, play.Inbox);
        users.Where(user => play.Inbox.Contains(user, StringComparison.Ordinal)).ToList()
            .ForEach(user => play.Vote(user));
        Assert.Equal((1, "last:dee"), (play.State.Passes["join"], play.Inbox));
    }

    [Fact]
    public void A_process_that_can_no_longer_move_is_an_incident_and_can_be_sent_back()
    {
        var play = new Play(Three("kind: and")).Vote("ann").Vote("bob").Order(ProcessOrder.Terminate, "c");

        Assert.Equal("It cannot go on: join waits for links that can no longer fire.", play.State.Incident);
        Assert.Equal([play.State.Incident], play.Told("boss"));
        Assert.Throws<RefusalException>(() => play.Order(ProcessOrder.Retry));
        Assert.Equal(("last:dee", ""), (play.Order(ProcessOrder.Retry, "c").Vote("cy").Inbox, play.State.Incident));
    }

    [Fact]
    public void An_endless_automatic_loop_is_an_incident() => Assert.Contains("AutomaticSteps", new Play("""
        nodes:
          - { name: start, kind: start }
          - { name: spin, kind: conditional, cases: [{ when: "true", event: again }], default: out }
          - { name: end, kind: end }
        links: [{ from: start, to: spin }, { from: spin, on: again, to: spin, loop: true }, { from: spin, to: end }]
        """).State.Incident);

    [Theory]
    [InlineData("incident", "running")]
    [InlineData("abort", "aborted")]
    public void An_error_tells_the_creator_and_stops_the_node_or_aborts_its_hosts(string policy, string outcome)
    {
        const string Block = """
            kind: block, links: [{ from: start, to: share }, { from: share, to: end }], nodes: [
              { name: start, kind: start }, { name: share, kind: expression, set: { n: 6 / n } },
              { name: end, kind: end }]
            """;
        var play = new Play(
            Play.Around(Block.ReplaceLineEndings(" "), $"variables: {{ n: integer }}\non_error: {policy}"));

        Assert.Equal((outcome, outcome), (play.Outcome, Words.Name(play.State["x"].State)));
        Assert.StartsWith("The step x/share failed", Assert.Single(play.Told("boss")));
        if (policy == "incident")
        {
            play.Do(new SetVariables(new Dictionary<string, string> { ["n"] = "2" })).Order(ProcessOrder.Retry);
            Assert.Equal(("executed done", "3"), (play.Outcome, play.State.Variables["n"]));
        }
    }

    [Fact]
    public void What_is_suspended_holds_its_outcome_until_it_is_resumed()
    {
        var play = new Play(Play.Around("kind: action, action: erp")).Order(ProcessOrder.Suspend);

        play.Do(new Return("x", 1, "late", "", new Dictionary<string, string>()));

        Assert.Equal("suspended", play.Outcome);
        Assert.Equal("executed done", play.Order(ProcessOrder.Resume).Outcome);
        Assert.Single(play.Effects.OfType<CallAction>());
    }

    [Fact]
    public void A_node_is_skipped_only_before_it_starts_and_never_with_a_vote_that_nobody_named()
    {
        var play = new Play(TwoReviews);

        Assert.Equal(
            ErrorReason.WrongState,
            Assert.Throws<RefusalException>(() => play.Order(ProcessOrder.Skip, "draft")).Reason);
        Assert.Equal(
            ErrorReason.InvalidField,
            Assert.Throws<RefusalException>(() => play.Order(ProcessOrder.Skip, "left")).Reason);
        Assert.Equal("right:cy", play.Order(ProcessOrder.Skip, "left", "approve").Vote("ann").Inbox);
        Assert.Equal(RunState.Skipped, play.State["left"].State);
    }

    [Fact]
    public void Variables_keep_their_types_and_a_condition_on_them_wakes_its_node()
    {
        var play = new Play(
            Play.Around(
                "kind: synchronization, until: 'cost > 2.5 && due < now'", "variables: { cost: number, due: time }"),
            ("due", "2026-12-31"));
        SetVariables Cost(string value) => new(new Dictionary<string, string> { ["cost"] = value });

        Assert.Throws<RefusalException>(() => play.Do(Cost("much")));
        Assert.Equal("running", play.Do(Cost("2.50")).Outcome);
        Assert.Equal("executed done", play.Do(Cost("3")).Outcome);
    }

    private static string Three(string join) => $$"""
        roles: { a: user:ann, b: user:bob, c: user:cy, last: user:dee }
        nodes:
          - { name: start, kind: start }
          - { name: a, kind: task, role: a }
          - { name: b, kind: task, role: b }
          - { name: c, kind: task, role: c }
          - { name: join, {{join}} }
          - { name: last, kind: task, role: last }
          - { name: end, kind: end }
        links: [{ from: start, to: a }, { from: start, to: b }, { from: start, to: c }, { from: a, to: join },
          { from: b, to: join }, { from: c, to: join }, { from: join, to: last }, { from: last, to: end }]
        """;
}
