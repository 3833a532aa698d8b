namespace Plm.Tests.Lifecycle;

/// <summary>It runs alone, since adding a trigger locks a table that every process writes.</summary>
[Collection(typeof(Alone))]
public sealed class LostVoteTests
{
    [Fact]
    public async Task A_vote_that_fails_after_its_signing_leaves_no_signature()
    {
        var review = await ReviewScene.WithNoticeAsync();
        var scene = review.Scene;
        await review.AsAsync("author", "change submit ~CN --approver ~ann");
        var id = (await scene.ProcessesAsync("CN"))[0].Id;

        // A deferred trigger fails the commit itself, which comes after lifecycle has answered.
        await scene.Server.QueryAsync($"""
            CREATE FUNCTION workflow.lose_vote() RETURNS trigger LANGUAGE plpgsql
              AS 'BEGIN RAISE EXCEPTION ''The test loses this vote.''; END';
            CREATE CONSTRAINT TRIGGER lose_vote AFTER INSERT ON workflow.steps INITIALLY DEFERRED
              FOR EACH ROW WHEN (NEW.process_id = {id}) EXECUTE FUNCTION workflow.lose_vote()
            """);
        var lost = await scene.TryAsync("task complete --object ~CN --vote approve", review["ann"].Token);
        await scene.Server.QueryAsync("DROP FUNCTION workflow.lose_vote CASCADE");

        Assert.NotEqual(0, lost.ExitCode);
        Assert.Empty(await VotesAsync(scene));
        await review.VoteAsync("ann", "reject");
        Assert.Equal(["reject"], await VotesAsync(scene));
        var history = await scene.Admin.Lifecycle.ListHistoryAsync(new() { Object = scene.Ref("CN") });
        Assert.Equal("reject", Assert.Single(history.Entries.SelectMany(entry => entry.Signatures)).Vote);
        var signed = (await scene.EventsAsync("lifecycle")).FindAll(one => one.Name == "signed");
        Assert.Equal(
            [("reject", review["ann"].Name)], signed.Select(one => (one.Details["vote"], one.Actor)).Distinct());
    }

    private static async Task<IEnumerable<string>> VotesAsync(Scene scene)
    {
        var answer = await scene.Admin.Signatures.VerifySignaturesAsync(new() { Object = scene.Ref("A") });
        return answer.Verifications.Select(one => one.Signature.Vote);
    }
}
