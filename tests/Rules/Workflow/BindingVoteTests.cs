using Plm.Platform.Errors;
using Plm.Workflow.Engine;

namespace Plm.Tests.Workflow;

/// <summary>Ann, bob and cy are asked. Ann is the submitter, or else the one member whom a team lays down.</summary>
public sealed class BindingVoteTests
{
    private const string Board = "tally: 51%, default: reject";

    [Theory]
    [InlineData(Board, "bob:approve cy:approve ann:reject", "reject")]
    [InlineData(Board, "bob:reject cy:reject ann:approve", "reject")]
    [InlineData(Board, "bob:approve cy:reject ann:approve", "approve")]
    [InlineData("required: any", "bob:approve", "")]
    [InlineData("required: any", "bob:approve ann:reject", "reject")]
    [InlineData("required: any", "bob:reject", "reject")]
    [InlineData("required: any", "ann:approve", "approve")]
    [InlineData("decisive: [approve]", "bob:approve", "")]
    [InlineData("required: 2, tally: 2, default: reject", "bob:approve ann:approve", "approve")]
    public void An_approval_needs_the_binding_members_too(string keys, string votes, string outcome)
    {
        var play = Review(keys);
        play.Binding["three"] = ["ann"];

        Assert.Equal(outcome, Cast(play, votes));
    }

    [Theory]
    [InlineData("required: any", "ann:approve", "")]
    [InlineData("required: any", "ann:approve bob:approve", "approve")]
    [InlineData("required: any", "ann:approve bob:reject", "reject")]
    [InlineData("required: any", "ann:reject", "reject")]
    [InlineData("decisive: [approve]", "ann:approve", "")]
    [InlineData("tally: any", "ann:approve bob:reject cy:reject", "reject")]
    public void An_approval_needs_someone_besides_the_submitter(string keys, string votes, string outcome)
    {
        var play = Review(keys);
        play.Submitter = "ann";

        Assert.Equal(outcome, Cast(play, votes));
    }

    [Theory]
    [InlineData("required: any", "ann bob", "ann:approve cy:approve", "")]
    [InlineData("required: any", "ann bob", "ann:approve cy:approve bob:approve", "approve")]
    [InlineData("tally: any", "ann bob", "ann:approve cy:approve bob:reject", "reject")]
    [InlineData("required: any", "ann", "ann:approve cy:approve", "approve")]
    public void The_submitter_does_not_answer_alone_for_binding_members(
        string keys, string binding, string votes, string outcome)
    {
        var play = Review(keys);
        play.Submitter = "ann";
        play.Binding["three"] = binding.Split(' ');

        Assert.Equal(outcome, Cast(play, votes));
    }

    [Fact]
    public void Whoever_took_a_check_over_and_rejected_is_asked_in_the_next_pass()
    {
        var play = new Play("""
            roles: { assignee: user:ann, approver: user:bob }
            nodes:
              - { name: start, kind: start }
              - { name: work, kind: task, role: assignee }
              - { name: check, kind: task, role: approver, required: any, votes: [approve, reject] }
              - { name: end, kind: end }
            links:
              - { from: start, to: work }
              - { from: work, to: check }
              - { from: check, on: approve, to: end }
              - { from: check, on: reject, to: work, loop: true }
            """).Vote("ann");

        play.Do(new Reassign(play.ItemOf("bob"), "cy")).Vote("cy", "reject").Vote("ann");

        Assert.Equal("check:bob check:cy", play.Inbox);
    }

    [Theory]
    [InlineData("overdue: complete, default: approve")]
    [InlineData("overdue: complete, tally: all, default: approve")]
    public void An_overdue_task_is_not_completed_on_the_submitters_vote_alone(string keys)
    {
        var play = Review($"deadline: 1d, {keys}");
        play.Submitter = "ann";

        play.Vote("ann", "approve").Wait(2);

        Assert.Contains("only approver", play.State.Incident);
        Assert.Equal("x:bob x:cy", play.Inbox);
    }

    [Fact]
    public void An_overdue_task_with_only_the_submitters_vote_may_still_fall_back_on_a_rejection()
    {
        var play = Review("deadline: 1d, overdue: complete, default: reject");
        play.Submitter = "ann";

        Assert.Equal(["reject"], play.Vote("ann", "approve").Wait(2).State["x"].Events);
    }

    [Fact]
    public void An_overdue_task_does_not_pass_to_the_submitter_alone()
    {
        var play = Review("deadline: 1d, overdue: reassign, reassign_to: one");
        play.Submitter = "ann";

        play.Wait(2);

        Assert.Contains("only approver", play.State.Incident);
        Assert.Equal("x:ann x:bob x:cy", play.Inbox);
    }

    [Fact]
    public void The_submitter_is_nobodys_deputy_even_where_nothing_is_signed()
    {
        var play = Review("required: all");
        play.Submitter = "eve";
        play.Deputies["dee"] = "eve";

        Assert.Equal("x:dee", play.Do(new Reteam(new() { ["three"] = ["user:dee"] })).Inbox);
    }

    [Fact]
    public void A_role_that_shrinks_to_the_submitter_is_refused_to_a_user_and_an_incident_otherwise()
    {
        var play = Review("required: all");
        play.Submitter = "ann";
        var shrunk = new Reteam(new() { ["three"] = ["user:ann"] });
        play.Vote("ann", "approve");

        Assert.Throws<RefusalException>(() => play.Do(shrunk with { IsByUser = true }));
        Assert.Contains("only approver", play.Do(shrunk).State.Incident);
    }

    [Fact]
    public void A_task_that_waits_only_for_disabled_users_is_an_incident()
    {
        var play = Review("required: any");
        play.Submitter = "ann";
        play.Vote("ann", "approve").Disabled.AddRange(["bob", "cy"]);

        Assert.Contains("can no longer sign in", play.Do(new Recheck()).State.Incident);
    }

    private static Play Review(string keys) =>
        new(Play.Around($"kind: task, role: three, votes: [approve, reject], {keys}"));

    private static string Cast(Play play, string votes)
    {
        foreach (var vote in votes.Split(' ').Select(one => one.Split(':')))
        {
            play.Vote(vote[0], vote[1]);
        }

        return string.Join(',', play.State["x"].Events);
    }
}
