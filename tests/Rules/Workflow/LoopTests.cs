using Plm.Workflow.Engine;
using Plm.Workflow.V1;

namespace Plm.Tests.Workflow;

public sealed class LoopTests
{
    /// <summary>A design and a drawing are made side by side, and two reviewers can send back either.</summary>
    public const string DesignAndDrawing = """
        roles: { designer: user:ann, drafter: user:bob, judge: [user:cy, user:dee] }
        nodes:
          - { name: start, kind: start }
          - { name: design, kind: task, role: designer }
          - { name: drawing, kind: task, role: drafter }
          - { name: both, kind: and }
          - { name: review, kind: task, role: judge, votes: [fine, redesign, redraw] }
          - { name: end, kind: end }
        links:
          - { from: start, to: design }
          - { from: start, to: drawing }
          - { from: design, to: both }
          - { from: drawing, to: both }
          - { from: both, to: review }
          - { from: review, on: redesign, to: design, loop: true }
          - { from: review, on: redraw, to: drawing, loop: true }
          - { from: review, on: fine, to: end }
        """;

    private const string TwoOfThree = """
        roles: { a: user:ann, b: user:bob, c: user:cy, last: user:dee }
        nodes:
          - { name: start, kind: start }
          - { name: a, kind: task, role: a }
          - { name: b, kind: task, role: b }
          - { name: c, kind: task, role: c, votes: [yes, again, abstain], required: any }
          - { name: rest, kind: ground }
          - { name: two, kind: threshold, count: 2 }
          - { name: last, kind: task, role: last, votes: [yes, again], required: any }
          - { name: end, kind: end }
        links: [{ from: a, to: two }, { from: b, to: two }, { from: c, on: yes, to: two },
          { from: c, on: again, to: c, loop: true }, { from: c, on: abstain, to: rest },
          { from: start, to: a }, { from: start, to: b }, { from: start, to: c }, { from: two, to: last },
          { from: last, on: yes, to: end }, { from: last, on: again, to: c, loop: true }]
        """;

    [Fact]
    public void Two_loops_reopen_both_their_targets_and_the_join_waits_for_both()
    {
        var play = new Play(DesignAndDrawing).Vote("ann").Vote("bob");

        Assert.Equal("design:ann drawing:bob", play.Vote("cy", "redesign").Vote("dee", "redraw").Inbox);
        Assert.Equal("drawing:bob", play.Vote("ann").Inbox);
        Assert.Equal("review:cy review:dee", play.Vote("bob").Inbox);
    }

    [Fact]
    public void A_split_vote_reopens_the_work_and_does_not_end_the_process()
    {
        var play = new Play(DesignAndDrawing).Vote("ann").Vote("bob").Vote("cy", "fine").Vote("dee", "redesign");

        Assert.Equal(("running", "design:ann"), (play.Outcome, play.Inbox));
    }

    [Fact]
    public void Loops_from_two_nodes_that_finish_together_are_both_followed()
    {
        var play = new Play("""
            roles: { designer: user:ann, drafter: user:bob }
            nodes:
              - { name: start, kind: start }
              - { name: design, kind: task, role: designer }
              - { name: drawing, kind: task, role: drafter }
              - { name: both, kind: and }
              - { name: mass, kind: conditional, cases: [{ when: passes.design < 2, event: bad }], default: fine }
              - { name: scale, kind: conditional, cases: [{ when: passes.drawing < 2, event: bad }], default: fine }
              - { name: sound, kind: and }
              - { name: end, kind: end }
            links: [{ from: start, to: design }, { from: start, to: drawing }, { from: design, to: both },
              { from: drawing, to: both }, { from: both, to: mass }, { from: both, to: scale },
              { from: mass, on: bad, to: design, loop: true }, { from: scale, on: bad, to: drawing, loop: true },
              { from: mass, on: fine, to: sound }, { from: scale, on: fine, to: sound }, { from: sound, to: end }]
            """);

        Assert.Equal("design:ann drawing:bob", play.Vote("ann").Vote("bob").Inbox);
        Assert.Equal("executed done", play.Vote("ann").Vote("bob").Outcome);
    }

    [Fact]
    public void A_target_that_follows_another_is_reopened_in_its_turn()
    {
        var inSequence = DesignAndDrawing.Replace(
            "{ from: start, to: drawing }", "{ from: design, to: drawing }", StringComparison.Ordinal);
        var play = new Play(inSequence).Vote("ann").Vote("bob");

        Assert.Equal("design:ann", play.Vote("cy", "redraw").Vote("dee", "redesign").Inbox);
        Assert.Equal("drawing:bob", play.Vote("ann").Inbox);
    }

    [Fact]
    public void A_link_beside_a_loop_is_followed_in_each_pass_and_its_branch_sees_the_events()
    {
        var play = new Play("""
            roles: { author: user:ann, judge: user:bob }
            nodes:
              - { name: start, kind: start }
              - { name: draft, kind: task, role: author }
              - { name: check, kind: task, role: judge, votes: [fine, again] }
              - { name: tell, kind: notification, to: creator, text: "It was {{ events.check[0] }}." }
              - { name: rest, kind: ground }
              - { name: file, kind: task, role: author }
              - { name: end, kind: end }
            links: [{ from: start, to: draft }, { from: draft, to: check }, { from: tell, to: rest },
              { from: check, on: again, to: draft, loop: true }, { from: check, on: [again, fine], to: tell },
              { from: check, on: fine, to: file }, { from: file, to: end }]
            """);

        Assert.Equal("draft:ann", play.Vote("ann").Vote("bob", "again").Inbox);
        play.Vote("ann").Vote("bob", "again").Vote("ann").Vote("bob", "fine");

        Assert.Equal(["It was again.", "It was again.", "It was fine."], play.Told("boss"));
        Assert.Equal("file:ann", play.Inbox);
    }

    [Theory]
    [InlineData("on: approve,", "approve", "draft:ann")]
    [InlineData("", "approve", "draft:ann")]
    [InlineData("", "reject", "draft:ann")]
    [InlineData("on: [approve, reject],", "reject", "draft:ann ship:dee")]
    public void A_rejection_that_loops_leads_onwards_only_by_a_link_that_names_it(string on, string vote, string inbox)
    {
        var play = new Play($$"""
            roles: { author: user:ann, approver: [user:bob, user:cy], shipper: user:dee }
            nodes:
              - { name: start, kind: start }
              - { name: draft, kind: task, role: author }
              - { name: check, kind: task, role: approver, votes: [approve, reject] }
              - { name: ship, kind: task, role: shipper }
              - { name: end, kind: end }
            links: [{ from: start, to: draft }, { from: draft, to: check }, { from: ship, to: end },
              { from: check, on: reject, to: draft, loop: true }, { from: check, {{on}} to: ship }]
            """);

        Assert.Equal(inbox, play.Vote("ann").Vote("bob", vote).Vote("cy", "reject").Inbox);
    }

    [Fact]
    public void A_threshold_that_two_inputs_satisfy_fires_again_when_the_third_loops()
    {
        var play = new Play(TwoOfThree).Vote("ann").Vote("bob");

        Assert.Equal("c:cy last:dee", play.Vote("cy", "again").Inbox);
        Assert.Equal("executed done", play.Vote("cy", "abstain").Vote("dee", "yes").Outcome);
    }

    [Fact]
    public void A_connector_that_fires_again_does_not_withdraw_what_the_loop_has_reopened()
    {
        var play = new Play("""
            roles: { a: user:ann, c: user:cy, last: user:dee }
            nodes:
              - { name: start, kind: start }
              - { name: a, kind: task, role: a }
              - { name: top, kind: or }
              - { name: c, kind: task, role: c }
              - { name: audit, kind: task, role: a, votes: [yes, again] }
              - { name: rest, kind: ground }
              - { name: one, kind: or, withdraw: true }
              - { name: last, kind: task, role: last }
              - { name: end, kind: end }
            links: [{ from: start, to: a }, { from: start, to: top }, { from: top, to: c }, { from: top, to: audit },
              { from: a, to: one }, { from: c, to: one }, { from: one, to: last }, { from: last, to: end },
              { from: audit, on: again, to: top, loop: true }, { from: audit, on: yes, to: rest }]
            """);
        play.Do(new Complete(play.ItemOf("ann", "a"), "", "", new Dictionary<string, string>()));

        Assert.Equal("audit:ann last:dee", play.Inbox);
        Assert.Equal("audit:ann c:cy last:dee", play.Vote("ann", "again").Inbox);
    }

    [Theory]
    [InlineData("yes")]
    [InlineData("abstain")]
    public void A_threshold_on_the_loop_fires_when_the_new_pass_arrives_or_gives_up(string vote)
    {
        var withdrawing = TwoOfThree.Replace("count: 2", "count: 2, withdraw: true", StringComparison.Ordinal);
        var play = new Play(withdrawing).Vote("ann").Vote("bob");

        Assert.Equal("c:cy", play.Vote("dee", "again").Inbox);
        Assert.Equal("c:cy", play.Vote("cy", "again").Inbox);
        Assert.Equal("last:dee", play.Vote("cy", vote).Inbox);
    }

    [Fact]
    public void A_connector_on_the_loop_does_not_fire_on_the_work_that_was_sent_back()
    {
        var play = new Play("""
            roles: { author: user:ann, judge: user:bob }
            nodes:
              - { name: start, kind: start }
              - { name: exists, kind: conditional, cases: [{ when: "true", event: yes }], default: no }
              - { name: draft, kind: task, role: author }
              - { name: merge, kind: or }
              - { name: check, kind: task, role: judge, votes: [fine, again] }
              - { name: end, kind: end }
            links: [{ from: start, to: exists }, { from: exists, on: yes, to: merge }, { from: draft, to: merge },
              { from: exists, on: no, to: draft }, { from: merge, to: check },
              { from: check, on: again, to: draft, loop: true }, { from: check, on: fine, to: end }]
            """);

        Assert.Equal("draft:ann", play.Vote("bob", "again").Inbox);
        Assert.Equal("check:bob", play.Vote("ann").Inbox);
    }

    [Theory]
    [InlineData("yes")]
    [InlineData("abstain")]
    public void A_connector_that_would_loop_again_unasked_waits_for_the_new_pass(string vote)
    {
        var unasked = TwoOfThree.Replace(
            "kind: task, role: last, votes: [yes, again], required: any",
            "kind: conditional, cases: [{ when: passes.last < 2, event: again }], default: yes",
            StringComparison.Ordinal);
        var play = new Play(unasked).Vote("ann").Vote("bob");

        Assert.Equal("c:cy", play.Inbox);
        Assert.Equal(("executed done", 2), (play.Vote("cy", vote).Outcome, play.State.Passes["two"]));
    }

    [Fact]
    public void A_task_on_the_loop_waits_for_the_new_pass_although_another_way_led_to_it()
    {
        var play = new Play("""
            roles: { author: user:ann, judge: user:bob }
            nodes:
              - { name: start, kind: start }
              - { name: exists, kind: conditional, cases: [{ when: "true", event: yes }], default: no }
              - { name: draft, kind: task, role: author }
              - { name: check, kind: task, role: judge, votes: [fine, again] }
              - { name: end, kind: end }
            links: [{ from: start, to: exists }, { from: exists, on: yes, to: check }, { from: draft, to: check },
              { from: exists, on: no, to: draft }, { from: check, on: again, to: draft, loop: true },
              { from: check, on: fine, to: end }]
            """);

        Assert.Equal("draft:ann", play.Vote("bob", "again").Inbox);
        Assert.Equal("check:bob", play.Vote("ann").Inbox);
    }

    [Fact]
    public void A_retry_frees_a_process_that_was_stored_with_its_threshold_stranded()
    {
        var play = new Play(TwoOfThree).Load("""
            {
              "Nodes": {
                "": { "State": "Running", "Pass": 1, "Events": [], "Incident": "It cannot go on." },
                "start": { "State": "Executed", "Pass": 1, "Events": ["done"] },
                "a": { "State": "Executed", "Pass": 1, "Events": ["done"] },
                "b": { "State": "Executed", "Pass": 1, "Events": ["done"] },
                "c": { "State": "Executed", "Pass": 2, "Events": ["abstain"] },
                "rest": { "State": "Executed", "Pass": 1, "Events": ["done"] }
              },
              "Passes": { "": 1, "start": 1, "a": 1, "b": 1, "c": 2, "rest": 1, "two": 1, "last": 1 },
              "FiredLinks": [0, 1, 4, 5, 6, 7]
            }
            """);

        Assert.Equal(("last:dee", ""), (play.Order(ProcessOrder.Retry).Inbox, play.State.Incident));
    }
}
