using Plm.Platform.Events;
using Plm.Workflow.Engine;
using Plm.Workflow.Model;
using Plm.Workflow.V1;
using Plm.Workflow.Views;

namespace Plm.Tests.Workflow;

public sealed class ConsentTests
{
    [Fact]
    public void An_escalation_with_nobody_new_to_ask_is_an_incident_and_not_consent()
    {
        var play = new Play(
            Play.Around("kind: task, role: three, deadline: 1d, overdue: reassign, reassign_to: one"));

        play.Vote("ann").Wait(2);

        Assert.Contains("has already answered", play.State.Incident);
        Assert.Equal("x:bob x:cy", play.Inbox);
        Assert.StartsWith("executed", play.Vote("bob").Vote("cy").Outcome);
    }

    [Fact]
    public void An_escalation_to_someone_whose_stand_in_has_answered_is_no_consent_either()
    {
        var play = new Play(
            Play.Around("kind: task, role: three, deadline: 1d, overdue: reassign, reassign_to: one"));

        play.Do(new Reassign(play.ItemOf("ann"), "dan")).Vote("dan").Wait(2);

        Assert.Contains("has already answered", play.State.Incident);
        Assert.Equal("x:bob x:cy", play.Inbox);
    }

    [Fact]
    public void A_disabled_members_vote_is_owed_until_the_role_is_set_without_them()
    {
        var play = new Play(Play.Around("kind: task, role: three")).Vote("ann").Vote("cy");
        play.Disabled.Add("bob");
        Play Set(params string[] users) =>
            play.Do(new Reteam(new() { ["three"] = [.. users.Select(u => $"user:{u}")] }));

        play.Do(new Recheck()).Order(ProcessOrder.Retry);
        Assert.Contains("bob can no longer sign in", play.State.Incident);
        Set("ann", "bob", "cy", "dee").Vote("dee");
        Assert.Contains("bob can no longer sign in", Set("bob", "cy").State.Incident);

        Assert.StartsWith("executed", Set("cy").Outcome);
    }

    [Fact]
    public void Whoever_took_over_from_a_disabled_member_keeps_the_item_when_the_role_grows()
    {
        var play = new Play(Play.Around("kind: task, role: three")).Vote("ann").Vote("cy");
        play.Disabled.Add("bob");

        play.Do(new Reassign(play.ItemOf("bob"), "eve"))
            .Do(new Reteam(new() { ["three"] = ["user:ann", "user:bob", "user:cy", "user:dee"] }));

        Assert.Equal(("x:dee x:eve", ""), (play.Inbox, play.State.Incident));
    }

    [Fact]
    public void Whoever_signed_an_earlier_iteration_is_asked_again()
    {
        var play = new Play(Play.Around("kind: task, role: three, sign: Review"));
        void Sign(string user, long iteration) =>
            play.Do(new Complete(play.ItemOf(user), "", "", new Dictionary<string, string>(), iteration));

        Sign("ann", 1);
        Sign("bob", 2);
        Sign("cy", 2);
        Assert.Equal("x:ann", play.Inbox);
        Sign("ann", 2);

        Assert.StartsWith("executed", play.Outcome);
    }

    [Theory, InlineData("boss", "x:dee"), InlineData("eve", "x:eve")]
    public void No_deputy_signs_in_a_process_that_they_started(string deputy, string inbox)
    {
        var play = new Play(Play.Around("kind: task, role: one, sign: Review")) { Deputies = { ["dee"] = deputy } };

        Assert.Equal(inbox, play.Do(new Reteam(new() { ["one"] = ["user:dee"] })).Inbox);
    }

    [Fact]
    public void Whoever_takes_an_overdue_task_over_answers_in_their_own_role()
    {
        var play = new Play(Play.Around("kind: task, role: one, deadline: 1d, overdue: reassign, reassign_to: three"));
        var process = new ProcessRecord(play.Template, 1, 1, "A") { State = play.Wait(2).State };

        string RoleOf(string user) => new ItemKey(1, 1, play.ItemOf(user), user, null).Describe(process).Role;

        Assert.Equal(("one", "three"), (RoleOf("ann"), RoleOf("bob")));
    }

    [Fact]
    public void A_retry_leaves_the_only_members_item_to_be_reassigned()
    {
        var play = new Play(Play.Around("kind: task, role: one, required: any")) { Disabled = { "ann" } };

        play.Do(new Recheck()).Order(ProcessOrder.Retry).Do(new Reassign(play.ItemOf("ann"), "bob"));

        Assert.Equal(("x:bob", ""), (play.Inbox, play.State.Incident));
    }

    [Fact]
    public void A_retry_gives_back_to_the_others_a_task_that_a_disabled_member_had_accepted()
    {
        var play = new Play(Play.Around("kind: task, role: three, required: any"));
        play.Do(new Accept(play.ItemOf("bob"))).Disabled.Add("bob");

        play.Do(new Recheck()).Order(ProcessOrder.Retry);

        Assert.Equal(("x:ann x:cy", ""), (play.Inbox, play.State.Incident));
    }
}
