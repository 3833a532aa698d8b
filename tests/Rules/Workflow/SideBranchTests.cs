namespace Plm.Tests.Workflow;

/// <summary>What goes on beside a loop, while the work that it sent back is redone.</summary>
public sealed class SideBranchTests
{
    private const string Ask = "kind: task, role: clerk";
    private const string Release = "kind: action, action: change.release";
    private const string Erp = "kind: action, action: erp";

    private const string InBlock = """
        kind: block, nodes: [{ name: in, kind: start }, { name: go, kind: action, action: change.release },
            { name: out, kind: end }], links: [{ from: in, to: go }, { from: go, to: out }]
        """;

    [Theory]
    [InlineData("approve", Release, "end", false)]
    [InlineData("approve", Ask, "rest", false)]
    [InlineData("fine", Ask, "end", false)]
    [InlineData("fine", Release, "rest", false)]
    [InlineData("fine", Erp, "rest", false)]
    [InlineData("fine", InBlock, "rest", false)]
    [InlineData("fine", Ask, "rest", true)]
    public void A_split_vote_follows_another_vote_only_into_a_branch_that_cannot_take_the_work_on(
        string vote, string next, string then, bool isFollowed)
    {
        var play = new Play(Review(vote, next, then)).Vote("ann").Vote("bob", vote).Vote("cy", "rework");

        Assert.True(play.State["draft"].IsOpen);
        Assert.Equal(isFollowed, play.State["next"].IsOpen);
    }

    [Theory]
    [InlineData(Release, "end", false)]
    [InlineData(Release, "rest", false)]
    [InlineData(InBlock, "rest", false)]
    [InlineData(Erp, "end", false)]
    [InlineData(Erp, "rest", true)]
    [InlineData("kind: action, action: lifecycle.demote", "rest", true)]
    [InlineData("kind: or", "end", true)]
    [InlineData("kind: or, withdraw: true", "end", true)]
    public void A_link_that_names_the_looping_vote_stops_short_of_a_release_and_an_end(
        string next, string then, bool isReached)
    {
        var play = new Play(Review("fine, rework", next, then)).Vote("ann").Vote("bob", "rework").Vote("cy", "rework");

        Assert.Equal(("running", "draft:ann"), (play.Outcome, play.Inbox));
        Assert.Equal(isReached, play.State.Passes.ContainsKey("next"));
        play.Vote("ann").Vote("bob", "fine").Vote("cy", "fine");
        Assert.Equal(isReached ? 2 : 1, play.State.Passes["next"]);
    }

    [Fact]
    public void A_side_branch_does_not_loop_back_past_the_rework()
    {
        var play = new Play(Review("fine", Ask, "check, loop: true")).Vote("ann").Vote("bob", "fine");

        Assert.Equal("draft:ann next:dee", play.Vote("cy", "rework").Inbox);
        Assert.Equal("draft:ann", play.Vote("dee").Inbox);
        Assert.Equal("check:bob check:cy", play.Vote("ann").Inbox);
    }

    [Fact]
    public void A_side_branch_loops_back_to_a_step_that_the_rework_has_reached()
    {
        var play = new Play(Review("fine", Ask, "check, loop: true")).Vote("ann").Vote("bob", "fine");

        Assert.Equal("check:cy next:dee", play.Vote("cy", "rework").Vote("ann").Vote("bob", "fine").Inbox);
        Assert.Equal("check:bob check:cy", play.Vote("dee").Inbox);
    }

    [Fact]
    public void A_task_beside_the_loop_ends_the_process_only_after_the_rework()
    {
        var play = new Play(Review("fine, rework", Ask, "end")).Vote("ann").Vote("bob", "fine").Vote("cy", "rework");

        Assert.Equal("draft:ann", play.Vote("dee").Inbox);
        Assert.Equal("executed done", play.Vote("ann").Vote("bob", "fine").Vote("cy", "fine").Vote("dee").Outcome);
    }

    [Theory]
    [InlineData("fine", Release, "end", "draft:ann")]
    [InlineData("fine", Ask, "rest", "draft:ann")]
    [InlineData("fine, rework", Ask, "rest", "draft:ann next:dee")]
    public void In_a_process_of_the_first_release_the_loop_wins_a_split_vote(
        string on, string next, string then, string inbox)
    {
        var play = new Play(Review(on, next, then)).Load("""
            {
              "Nodes": {
                "": { "State": "Running", "Pass": 1, "Events": [] },
                "start": { "State": "Executed", "Pass": 1, "Events": ["done"] },
                "draft": { "State": "Running", "Pass": 1, "Events": [] }
              },
              "Passes": { "": 1, "start": 1, "draft": 1 },
              "FiredLinks": [0],
              "Team": { "author": ["user:ann"], "judge": ["user:bob", "user:cy"], "clerk": ["user:dee"] },
              "Items": [
                { "Number": 0, "Node": "draft", "Pass": 1, "Member": "ann", "Assignee": "ann", "Instructions": "" }
              ]
            }
            """);

        Assert.Equal(inbox, play.Vote("ann").Vote("bob", "fine").Vote("cy", "rework").Inbox);
        Assert.Equal(inbox.Contains("next", StringComparison.Ordinal), play.State["next"].IsOpen);
    }

    [Theory]
    [InlineData("record", "record:dee")]
    [InlineData("file", "file:ann")]
    public void A_node_that_a_side_branch_has_passed_runs_again_when_the_next_pass_gets_there(string to, string inbox)
    {
        var play = new Play($$"""
            roles: { author: user:ann, judge: user:bob, clerk: user:dee }
            nodes:
              - { name: start, kind: start }
              - { name: draft, kind: task, role: author }
              - { name: check, kind: task, role: judge, votes: [fine, again, other] }
              - { name: note, kind: or }
              - { name: file, kind: task, role: author }
              - { name: record, kind: task, role: clerk }
              - { name: end, kind: end }
            links: [{ from: start, to: draft }, { from: draft, to: check }, { from: note, to: record },
              { from: check, on: again, to: draft, loop: true }, { from: check, on: again, to: note },
              { from: check, on: fine, to: {{to}} }, { from: check, on: other, to: file }, { from: file, to: record },
              { from: record, to: end }]
            """);

        play.Vote("ann").Vote("bob", "again").Vote("dee").Vote("ann");

        Assert.Equal(inbox, play.Vote("bob", "fine").Inbox);
        Assert.Equal("executed done", (to == "file" ? play.Vote("ann") : play).Vote("dee").Outcome);
    }

    /// <summary>Two judges can vote for rework, which loops. The given votes lead to the node next.</summary>
    private static string Review(string on, string next, string then) => $$"""
        roles: { author: user:ann, judge: [user:bob, user:cy], clerk: user:dee }
        nodes:
          - { name: start, kind: start }
          - { name: draft, kind: task, role: author }
          - { name: check, kind: task, role: judge, votes: [approve, fine, rework, drop] }
          - { name: next, {{next}} }
          - { name: rest, kind: ground }
          - { name: end, kind: end }
        links: [{ from: start, to: draft }, { from: draft, to: check }, { from: next, to: {{then}} },
          { from: check, on: rework, to: draft, loop: true }, { from: check, on: [{{on}}], to: next },
          { from: check, on: [approve, fine, drop], to: rest }, { from: check, on: drop, to: end }]
        """;
}
