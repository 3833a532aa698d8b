using Plm.Versioning.V1;

namespace Plm.Tests.Change;

/// <summary>What a vote at a gate signs for, and the ways around a gate that are closed.</summary>
public sealed class GateVoteTests
{
    private const string Approve = "state vote ~A --vote approve --met stress";

    [Fact]
    public async Task A_promotion_does_only_what_the_votes_were_for_until_they_are_cast_again()
    {
        var review = await AtGateAsync();
        await review.AsAsync("ann", Approve);
        await review.AsAsync("bob", Approve);
        await UseElsewhereAsync(review.Scene);

        Assert.Matches("vote again(.|\n)*signed by ann, bob", await review.RefusedAsync("cy", "state promote ~A"));
        await review.AsAsync("ann", Approve);
        Assert.Contains("signed by bob,", await review.RefusedAsync("cy", "state promote ~A"));
        await review.AsAsync("bob", Approve);

        await review.AsAsync("cy", "state promote ~A");
    }

    [Fact]
    public async Task A_vote_for_a_preview_that_has_changed_since_it_was_read_is_refused()
    {
        var review = await AtGateAsync();
        var read = (await review.Scene.PreviewAsync("A")).Digest;
        await UseElsewhereAsync(review.Scene);

        Assert.Contains("what you have read", await review.RefusedAsync("ann", $"{Approve} --preview {read}"));
        await review.AsAsync("ann", $"{Approve} --preview {(await review.Scene.PreviewAsync("A")).Digest}");
    }

    [Fact]
    public async Task A_vote_that_fails_binds_nothing()
    {
        var review = await ReviewScene.WithNoticeAsync();
        await review.AsAsync("author", "change submit ~CN --approver ~ann");
        await review.RefusedAsync("ann", "task complete --object ~CN --vote approve --met nothing");
        await UseElsewhereAsync(review.Scene);

        await review.VoteAsync("ann", "approve");

        Assert.Equal("released", await review.Scene.StatesAsync("A"));
    }

    [Fact]
    public async Task Versions_that_were_submitted_together_are_each_bound_to_their_own_preview()
    {
        var review = await WithPartAsync(workflow: "workflow: gate-review,");
        await review.AsAsync("author", "create ~B --type ~thing");
        await review.AsAsync("author", "state submit ~A ~B");

        foreach (var (name, number) in new[] { ("ann", "A"), ("ann", "B"), ("bob", "A"), ("bob", "B") })
        {
            await review.AsAsync(name, $"task complete --object ~{number} --vote approve --met stress");
        }

        Assert.Equal("released released", await review.Scene.StatesAsync("A", "B"));
    }

    [Fact]
    public async Task The_last_reviewer_at_a_gate_is_told_of_a_criterion_that_is_not_met()
    {
        var review = await AtGateAsync(workflow: "workflow: gate-review,");
        await review.VoteAsync("ann", "approve", "~A");

        var refusal = await review.RefusedAsync("bob", "task complete --object ~A --vote approve");

        Assert.Contains("stress: It holds", refusal);
        await review.AsAsync("bob", "task complete --object ~A --vote approve --met stress");
        Assert.Equal("released", await review.Scene.StatesAsync("A"));
    }

    [Theory]
    [InlineData("obsolete", "state set released ~A")]
    [InlineData("obsolete", "state promote ~A")]
    [InlineData("obsolete", "promotion request released ~A --approver ~dee")]
    [InlineData("on-hold", "state demote ~A")]
    public async Task Work_that_was_never_released_is_not_reinstated_past_its_gate(string aside, string command)
    {
        var review = await WithPartAsync();
        await review.AsAsync("cy", $"state set {aside} ~A");

        var user = command.StartsWith("state", StringComparison.Ordinal) ? "cy" : "author";
        Assert.Contains("has a gate", await review.RefusedAsync(user, command));
    }

    [Theory]
    [InlineData("state set trial ~A")]
    [InlineData("state demote ~A")]
    [InlineData("state promote ~A")]
    public async Task Work_on_hold_skips_no_gate(string command)
    {
        var review = await WithTrialAsync();
        await review.AsAsync("cy", "state set on-hold ~A");

        Assert.Contains("draft has a gate", await review.RefusedAsync("cy", command));
        await review.AsAsync("cy", "state set draft ~A");
    }

    [Fact]
    public async Task Work_on_hold_goes_back_to_the_state_that_it_left()
    {
        var review = await WithTrialAsync();
        await review.Scene.RunAsync("state set trial ~A");
        await review.AsAsync("cy", "state set on-hold ~A");

        await review.AsAsync("cy", "state set trial ~A");

        Assert.Equal("trial", await review.Scene.StatesAsync("A"));
    }

    [Fact]
    public async Task A_notice_that_reinstates_work_that_was_never_released_asks_its_gate()
    {
        var review = await WithPartAsync();
        await review.AsAsync("cy", "state set obsolete ~A");
        await review.AsAsync("author", "change create --number ~CN --title Change");
        await review.AsAsync("author", "change add ~CN ~A --target released");

        await review.AsAsync("author", "change submit ~CN --approver ~dee");

        Assert.Equal("under-review: ann bob dee", await review.StandingAsync());
    }

    [Fact]
    public async Task What_was_released_is_reinstated_with_no_second_review()
    {
        var review = await WithPartAsync();
        await review.Scene.RunAllAsync("state set released ~A", "state set obsolete ~A");

        await review.AsAsync("cy", "state set released ~A");
    }

    private static async Task UseElsewhereAsync(Scene scene)
    {
        await scene.CreateAsync("Other");
        await scene.EditAsync("Other", LineOperation.Add, "A");
        await scene.SetStateAsync("Other", "released");
    }

    private static async Task<ReviewScene> AtGateAsync(string workflow = "")
    {
        var review = await WithPartAsync(workflow);
        await review.AsAsync("author", "state submit ~A");
        return review;
    }

    /// <summary>The part A has a gate before its trial, and cy may move it.</summary>
    private static async Task<ReviewScene> WithTrialAsync()
    {
        var review = await ReviewScene.CreateAsync("""
            types: [{ name: ~thing, parent: part }]
            rules: [{ domain: /, type: ~thing, principal: user:~cy, grant: [set-state] }]
            lifecycles:
              - name: ~gated
                kind: advanced
                roles: { reviewer: [user:~ann] }
                states:
                  - key: draft
                    transitions: { promote: trial, set-state: on-hold }
                    gate: { criteria: { stress: It holds } }
                  - { key: trial, transitions: { promote: released, set-state: on-hold } }
                  - { key: on-hold, transitions: { promote: released, set-state: [draft, trial] } }
                  - { key: released, frozen: true, released: true }
            lifecycle_rules: [{ type: ~thing, lifecycle: ~gated }]
            """);
        await review.AsAsync("author", "create ~A --type ~thing");
        return review;
    }

    /// <summary>Ann and bob review the part A, and cy may move it.</summary>
    private static async Task<ReviewScene> WithPartAsync(string workflow = "")
    {
        var review = await ReviewScene.CreateAsync($$"""
            types: [{ name: ~thing, parent: part }]
            rules: [{ domain: /, type: ~thing, principal: user:~cy, grant: [set-state] }]
            lifecycles:
              - name: ~gated
                kind: advanced
                roles: { reviewer: [user:~ann, user:~bob] }
                states:
                  - key: in-work
                    transitions: { promote: released, set-state: [obsolete, on-hold] }
                    gate: { {{workflow}} criteria: { stress: It holds } }
                  - { key: under-review, locked: true }
                  - { key: released, frozen: true, released: true }
                  - { key: on-hold }
                  - key: obsolete
                    frozen: true
                    transitions: { set-state: released, change: released, promote: released, lock: under-review }
            lifecycle_rules: [{ type: ~thing, lifecycle: ~gated }]
            """);
        await review.AsAsync("author", "create ~A --type ~thing");
        return review;
    }
}
