using Plm.Platform.Errors;
using Plm.Workflow.Engine;
using Plm.Workflow.V1;

namespace Plm.Tests.Workflow;

public sealed class OrderedEndingTests
{
    private const string Inner = "nodes: [{ name: start, kind: start }, { name: end, kind: end, after: 1d }], "
        + "links: [{ from: start, to: end }]";

    [Fact]
    public void Completing_a_task_withdraws_its_items_and_follows_each_event()
    {
        var play = InReview().Do(Completion("review", "redraw", "redesign"));

        Assert.Equal("design:ann drawing:bob", play.Inbox);
    }

    [Fact]
    public void A_completion_for_a_later_time_is_stored_with_its_events()
    {
        var play = InReview();
        play.Do(Completion("review", "redraw", "redesign") with { Time = play.Now.AddDays(1) });

        Assert.Equal("review:cy review:dee", play.Load(play.State.ToJson()).Inbox);
        Assert.Equal("design:ann drawing:bob", play.Wait(1).Inbox);
    }

    [Fact]
    public void An_order_that_was_stored_without_the_flag_propagates()
    {
        var play = new Play(Play.Around("kind: task, role: one, after: 9d"));
        play.Do(new Control(ProcessOrder.Skip, "x", Time: play.Now.AddDays(1)));
        var stored = play.State.ToJson().Replace(",\"Events\":[],\"Propagates\":true", "", StringComparison.Ordinal);

        Assert.DoesNotContain("Propagates", stored);
        Assert.Equal("executed done", play.Load(stored).Wait(1).Outcome);
    }

    [Theory]
    [InlineData("kind: task, role: three", "")]
    [InlineData("kind: task, role: three, votes: [approve, reject], sign: Review", "reject")]
    [InlineData("kind: timer, wait: 9w", "")]
    [InlineData("kind: action, action: erp", "done")]
    [InlineData("kind: synchronization, event: workflow.custom-ack", "")]
    public void Whatever_waits_can_be_completed(string node, string given) =>
        Assert.Equal("executed done", new Play(Play.Around(node)).Order(ProcessOrder.Complete, "x", given).Outcome);

    [Theory]
    [InlineData("kind: task, role: three, votes: [approve, reject]", "approve", ErrorReason.NotAuthorized)]
    [InlineData("kind: task, role: three, sign: Seen", "", ErrorReason.NotAuthorized)]
    [InlineData("kind: task, role: three, votes: [yes, no]", "", ErrorReason.InvalidField)]
    [InlineData("kind: task, role: three, votes: [yes, no]", "maybe", ErrorReason.InvalidField)]
    [InlineData("kind: task, role: three, after: 1d", "", ErrorReason.WrongState)]
    [InlineData($"kind: block, {Inner}", "", ErrorReason.WrongState)]
    public void No_completion_approves_signs_or_invents_an_event(string node, string given, ErrorReason reason)
    {
        var play = new Play(Play.Around(node));

        var refusal = Assert.Throws<RefusalException>(() => play.Order(ProcessOrder.Complete, "x", given));

        Assert.Equal(reason, refusal.Reason);
    }

    [Fact]
    public void An_approval_can_be_sent_back_along_its_loops()
    {
        var approval = LoopTests.DesignAndDrawing.Replace("judge", "approver", StringComparison.Ordinal);
        var play = new Play(approval).Vote("ann").Vote("bob");

        Assert.Throws<RefusalException>(() => play.Do(Completion("review", "redraw", "fine")));
        Assert.Equal("drawing:bob", play.Do(Completion("review", "redraw")).Inbox);
    }

    [Fact]
    public void Without_propagation_a_completed_node_ends_its_branch()
    {
        var play = new Play(LoopTests.DesignAndDrawing).Do(Completion("design") with { Propagates = false });

        Assert.Equal((RunState.Executed, "drawing:bob"), (play.State["design"].State, play.Inbox));
        Assert.Contains("both waits", play.Vote("bob").State.Incident);
    }

    [Fact]
    public void Without_propagation_a_node_that_is_skipped_in_advance_ends_its_branch()
    {
        var play = new Play(LoopTests.DesignAndDrawing);

        play.Do(new Control(ProcessOrder.Skip, "review", "fine") { Propagates = false }).Vote("ann").Vote("bob");

        Assert.Equal((RunState.Skipped, "running"), (play.State["review"].State, play.Outcome));
    }

    [Fact]
    public void Other_orders_take_neither_a_set_of_events_nor_the_flag()
    {
        var play = InReview();

        Assert.Throws<RefusalException>(() => play.Do(new Control(ProcessOrder.Suspend) { Propagates = false }));
        Assert.Throws<RefusalException>(() => play.Do(new Control(ProcessOrder.Suspend) { Events = ["fine"] }));
    }

    private static Play InReview() => new Play(LoopTests.DesignAndDrawing).Vote("ann").Vote("bob");

    private static Control Completion(string node, params string[] events) =>
        new(ProcessOrder.Complete, node) { Events = events };
}
