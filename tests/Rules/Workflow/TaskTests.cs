using Plm.Platform.Errors;
using Plm.Platform.Events;
using Plm.Workflow.Engine;
using Plm.Workflow.Templates;
using Plm.Workflow.V1;

namespace Plm.Tests.Workflow;

public sealed class TaskTests
{
    [Theory]
    [InlineData("any", "red yellow")]
    [InlineData("all", "")]
    [InlineData("2", "yellow")]
    [InlineData("90%", "yellow")]
    [InlineData("91%", "")]
    [InlineData("plurality", "yellow")]
    public void Nine_yellow_and_one_red_yield_what_the_tally_says(string tally, string events) =>
        Assert.Equal(events, string.Join(' ', Tally.Parse(tally).Of([.. Enumerable.Repeat("yellow", 9), "red"], 10)));

    [Theory]
    [InlineData("required: all, tally: all, default: split", "yes no yes", "split")]
    [InlineData("required: 2, tally: plurality", "yes no", "no,yes")]
    [InlineData("required: any", "no", "no")]
    [InlineData("decisive: no", "yes no", "no")]
    [InlineData("several_votes: true, required: any", "yes,no", "no,yes")]
    [InlineData("several_votes: true, tally: all", "yes,no yes no,yes", "yes")]
    [InlineData("several_votes: true, decisive: no", "yes yes,no", "no,yes")]
    [InlineData("close_early: true, tally: 51%", "yes yes", "yes")]
    [InlineData("close_early: true, tally: 51%", "yes no no", "no")]
    [InlineData("close_early: true, tally: all, default: split", "yes no", "split")]
    [InlineData("close_early: true, tally: any", "yes yes no", "no,yes")]
    public void Who_must_answer_is_apart_from_the_tally(string rules, string votes, string events)
    {
        var play = Task($"votes: [yes, no], {rules}");
        foreach (var (user, vote) in ((string[])["ann", "bob", "cy"]).Zip(votes.Split(' ')))
        {
            Assert.Equal("running", play.Outcome);
            play.Vote(user, vote);
        }

        Assert.Equal((events, ""), (string.Join(',', play.State["x"].Events), play.Inbox));
    }

    [Theory]
    [InlineData("false", "redo,ask")]
    [InlineData("true", "redo,other")]
    [InlineData("true", "redo,approve")]
    [InlineData("true", "reject,ask")]
    public void Several_votes_need_the_tasks_leave_and_a_verdict_stands_alone(string several, string vote)
    {
        var play = Task($"votes: [approve, reject, redo, ask], several_votes: {several}");

        Assert.Equal(ErrorReason.InvalidField, Assert.Throws<RefusalException>(() => play.Vote("ann", vote)).Reason);
    }

    [Fact]
    public void A_vote_that_closes_early_still_waits_for_its_binding_members()
    {
        var play = Task("votes: [approve, reject], tally: 51%, default: reject, close_early: true");
        play.Binding["three"] = ["cy"];

        Assert.Equal("x:cy", play.Vote("ann", "approve").Vote("bob", "approve").Inbox);
    }

    [Fact]
    public void Accepting_an_any_task_withdraws_the_other_copies_and_declining_restores_them()
    {
        var play = Task("required: any");
        var other = play.ItemOf("ann");

        Assert.Equal("x:bob", play.Do(new Accept(play.ItemOf("bob"))).Inbox);
        Assert.Throws<RefusalException>(() => play.Do(new Complete(other, "", "", new Dictionary<string, string>())));
        Assert.Equal("x:ann x:bob x:cy", play.Do(new Decline(play.ItemOf("bob"))).Inbox);
    }

    [Fact]
    public void An_answer_that_fails_leaves_the_items_and_variables_as_they_were()
    {
        var play = Task("required: any, variables: cost, check: cost > 0", "variables: { cost: integer, other: text }");
        var before = play.State.ToJson();

        Assert.All(
            [("cost", "-1"), ("cost", "x"), ("other", "x")],
            given => Assert.Throws<RefusalException>(() => play.Vote("ann", "", given)));

        Assert.Equal(before, play.State.ToJson());
        Assert.Equal("executed done", play.Vote("ann", "", ("cost", "5")).Outcome);
    }

    [Fact]
    public void A_role_with_nobody_is_an_incident_that_a_new_team_mends_and_votes_outlast_a_reteam()
    {
        var play = new Play(Play.Around("kind: task, role: none"));
        Reteam Team(params string[] users) => new(new() { ["none"] = [.. users.Select(user => $"user:{user}")] });

        Assert.Equal("The step x failed: Nobody fills the role none.", play.State.Incident);
        Assert.Equal(("x:ann x:bob", ""), (play.Do(Team("ann", "bob")).Inbox, play.State.Incident));
        Assert.Equal("x:cy", play.Vote("ann").Do(Team("ann", "cy")).Inbox);
    }

    [Fact]
    public void Nobody_gets_two_votes_by_reassignment_or_as_a_deputy()
    {
        var play = Task("after: 1d");
        (play.Deputies["ann"], play.Deputies["bob"], play.Deputies["cy"]) = ("dee", "dee", "ann");

        Assert.Equal("x:bob x:cy x:dee", play.Wait(1).Inbox);
        Assert.Throws<RefusalException>(() => play.Vote("cy").Do(new Reassign(play.ItemOf("bob"), "cy")));
        Assert.Equal("x:dee x:eve", play.Do(new Reassign(play.ItemOf("bob"), "eve")).Inbox);
    }

    [Fact]
    public void A_deadline_has_notices_before_at_and_after_it()
    {
        var play = Task("deadline: 5d, remind_before: [2d, 9d], remind_after: 1d").Vote("bob");
        (int, int, int) Told() => (play.Told("ann").Count(), play.Told("bob").Count(), play.Told("boss").Count());

        play.Wait(3);
        Assert.Equal((1, 0, 0), Told());
        play.Wait(2).Wait(0);
        Assert.Equal((2, 0, 1), Told());
        play.Wait(30);
        Assert.Equal((3, 0, 2), Told());
        Assert.Equal("The deadline of x is 2027-01-06T00:00:00Z.", play.Told("ann").First());
    }

    [Theory]
    [InlineData("reassign, reassign_to: creator", "Running  x:boss")]
    [InlineData("skip", "Skipped no ")]
    [InlineData("complete, tally: any", "Executed yes ")]
    [InlineData("complete, tally: all", "Executed no ")]
    public void An_overdue_task_has_its_consequence(string overdue, string outcome)
    {
        var play = Task($"votes: [yes, no], default: no, deadline: 1d, overdue: {overdue}").Vote("ann", "yes").Wait(1);

        Assert.Equal(outcome, $"{play.State["x"].State} {string.Concat(play.State["x"].Events)} {play.Inbox}");
    }

    [Fact]
    public void Orders_can_be_timed_and_a_timer_waits_while_its_process_is_suspended()
    {
        var play = new Play(Play.Around("kind: timer, wait: now + duration('48h')"));
        play.Do(new Control(ProcessOrder.Suspend, Time: play.Now.AddDays(1)))
            .Do(new Control(ProcessOrder.Resume, Time: play.Now.AddDays(4)));

        Assert.Equal("suspended", play.Wait(3).Outcome);
        Assert.Equal("executed done", play.Wait(1).Outcome);
    }

    private static Play Task(string keys, string head = "") =>
        new(Play.Around($"kind: task, role: three, {keys}", head));
}
