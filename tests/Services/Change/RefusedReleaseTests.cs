using Plm.Versioning.V1;

namespace Plm.Tests.Change;

/// <summary>A release that is refused after a vote names to each reader only what they may read.</summary>
public sealed class RefusedReleaseTests
{
    [Theory, InlineData("promotion"), InlineData("gate")]
    public async Task The_submitter_is_not_told_what_only_the_last_voter_may_read(string route)
    {
        var review = await ReviewScene.CreateAsync($$"""
            types: [{ name: ~thing, parent: part }]
            teams: [{ name: ~t, roles: { reviewer: [user:admin] } }]
            lifecycle_rules: [{ type: ~thing, lifecycle: {{(route == "gate" ? "reviewed, team: ~t" : "basic")}} }]
            """);
        var scene = review.Scene;
        await scene.CreateAsync("Secret");
        await review.AsAsync("author", "create ~A --type ~thing");
        await scene.EditAsync("A", LineOperation.Add, "Secret", by: review["author"].Client);
        await scene.HideAsync("Secret");
        var number = "~A";
        if (route == "gate")
        {
            await review.AsAsync("author", "state submit ~A");
        }
        else
        {
            var opened = await review["author"].Client.Promotions.RequestPromotionAsync(
                new() { Objects = { scene.Ref("A") }, State = "released", Approvers = { "admin" } });
            number = opened.Promotion.Request.Number;
        }

        await scene.ApplyAsync("change_policies: [{ type: ~thing, refuse: [unreleased-part] }]");

        var answer = await scene.TryAsync($"task complete --object {number} --vote approve");

        var inbox = string.Concat(await review.InboxAsync("author"));
        Assert.Contains("A A uses Secret", scene.Plain(answer.Output + answer.Errors));
        Assert.Contains("A A has the warning unreleased-part", inbox);
        Assert.DoesNotContain("Secret", inbox);
        Assert.DoesNotContain("Secret", await review.AsAsync("author", "state history ~A"));
        Assert.DoesNotContain("Secret", await review.AsAsync("author", $"process show {number} --format json"));
    }

    [Theory, InlineData("New"), InlineData("A")]
    public async Task A_notice_that_came_back_names_the_part_only_to_those_who_may_read_it(string hidden)
    {
        var review = await ReviewScene.WithNoticeAsync();
        var scene = review.Scene;
        await scene.RunAllAsync("create ~New", "checkout ~A", "line add ~A ~New", "checkin ~A");
        await scene.ApplyAsync("""
            domains: [/~closed]
            rules: [{ domain: /~closed, principal: user:~bob, deny: read }]
            """);
        await scene.AssignAsync("/~closed", hidden);
        await review.AsAsync("author", "change submit ~CN --approver ~ann");

        var answer = await scene.TryAsync("task complete --object ~CN --vote approve", review["ann"].Token);

        Assert.All(
            [
                scene.Plain(answer.Output + answer.Errors), string.Concat(await review.InboxAsync("author")),
                await review.AsAsync("cy", "change show ~CN"),
            ],
            told => Assert.Contains("A A uses New, which is neither released", told));
        foreach (var command in (string[])["change show ~CN", "process show ~CN", "state history ~CN"])
        {
            var shown = await scene.RunAsync($"{command} --format json", review["bob"].Token);
            Assert.Contains("which is neither released", shown);
            Assert.DoesNotContain(scene[$"~{hidden}"], shown);
        }
    }
}
