using Plm.Platform.Errors;
using Plm.Workflow.Engine;

namespace Plm.Tests.Workflow;

/// <summary>Ann leaves a process in which she, bob and cy are asked.</summary>
public sealed class SuccessionTests
{
    private const string Approval = "kind: task, role: three, votes: [approve, reject]";

    private const string TwoSteps = """
        roles: { first: user:bob, approver: [user:ann, user:cy] }
        nodes:
          - { name: start, kind: start }
          - { name: prepare, kind: task, role: first }
          - { name: approve, kind: task, role: approver, votes: [approve, reject] }
          - { name: end, kind: end }
        links: [{ from: start, to: prepare }, { from: prepare, to: approve }, { from: approve, to: end }]
        """;

    [Theory]
    [InlineData("all", "dee", "x:bob x:cy x:dee")]
    [InlineData("any", "dee", "x:bob x:cy x:dee")]
    [InlineData("any", "bob", "x:bob x:cy")]
    public void An_item_passes_on_unless_the_successors_own_copy_will_do(string required, string to, string inbox)
    {
        var play = new Play(Play.Around($"{Approval}, required: {required}"));

        play.Do(new HandOver("ann", to));

        Assert.Equal(inbox, play.Inbox);
        Assert.DoesNotContain("user:ann", play.State.Team["three"]);
    }

    [Theory]
    [InlineData("all", false)]
    [InlineData("2", false)]
    [InlineData("any", true)]
    public void Nobody_takes_over_a_vote_beside_their_own(string required, bool binds)
    {
        var play = new Play(Play.Around($"{Approval}, required: {required}"));
        if (binds)
        {
            play.Binding["three"] = ["ann"];
        }

        var refusal = Assert.Throws<RefusalException>(() => play.Do(new HandOver("ann", "bob")));

        Assert.Contains("two votes", refusal.Message);
    }

    [Fact]
    public void A_vote_that_was_cast_stands_and_is_not_asked_for_again()
    {
        var play = new Play(Play.Around(Approval)).Vote("ann", "approve");

        play.Do(new HandOver("ann", "bob")).Vote("bob", "approve").Vote("cy", "approve");

        Assert.StartsWith("executed", play.Outcome);
    }

    [Fact]
    public void A_copy_that_is_set_aside_comes_back_to_the_successor()
    {
        var play = new Play(Play.Around($"{Approval}, required: any"));
        play.Do(new Accept(play.ItemOf("bob")));

        Assert.Equal("x:bob", play.Do(new HandOver("ann", "dee")).Inbox);
        Assert.Equal("x:bob x:cy x:dee", play.Do(new Decline(play.ItemOf("bob"))).Inbox);
    }

    [Fact]
    public void It_ends_the_incident_of_a_disabled_user_who_had_accepted_the_task()
    {
        var play = new Play(Play.Around($"{Approval}, required: any"));
        play.Do(new Accept(play.ItemOf("ann"))).Disabled.Add("ann");
        Assert.NotEmpty(play.Do(new Recheck()).State.Incident);

        play.Do(new HandOver("ann", "bob"));

        Assert.Equal(("", "x:bob x:cy"), (play.State.Incident, play.Inbox));
    }

    [Fact]
    public void An_approval_that_is_still_to_come_keeps_its_number_of_voices()
    {
        var play = new Play(TwoSteps);

        Assert.Throws<RefusalException>(() => play.Do(new HandOver("ann", "cy")));
        Assert.Equal("approve:cy approve:dee", play.Do(new HandOver("ann", "dee")).Vote("bob").Inbox);
    }

    [Theory]
    [InlineData("dee", "user:ann user:dee")]
    [InlineData("bob", "user:ann")]
    public void A_successor_binds_in_the_users_place_but_not_with_a_vote_of_their_own(string to, string binding)
    {
        var play = new Play(Play.Around(Approval)).Vote("ann", "approve");
        play.State.Binding = new() { ["three"] = ["user:ann"] };

        play.Do(new HandOver("ann", to));

        Assert.Equal(binding, string.Join(' ', play.State.Binding["three"]));
    }
}
