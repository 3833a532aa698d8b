using System.Text.Json.Nodes;

namespace Plm.Tests.Access;

/// <summary>What a user holds outside reviews, and handing it on. The engineer ann leaves, and bob stays.</summary>
public sealed class HandOverTests
{
    [Fact]
    public async Task A_leavers_work_is_shown_when_they_are_disabled_and_goes_on_with_their_successor()
    {
        var (scene, ann, bob) = await SceneAsync();
        await RunAsync(
            scene, ann, "create ~A ~B ~C", "checkout ~A", "line add ~A ~B --quantity 7", "reserve ~A --enforced",
            "sandbox create ~box", "sandbox checkout ~box ~C", "checkout ~C --sandbox ~box",
            "change create --number ~CN --title Spring", "baseline create ~base ~B");

        var disabled = await scene.TryAsync("user disable ~ann");

        Assert.Contains(scene["~ann still holds"], disabled.Errors);
        string[] held =
        [
            "baseline base", "change CN", "check-out A", "check-out C", "reservation A", "revision /", "role CN",
            "sandbox box",
        ];
        Assert.Equal(held, await HoldingsAsync(scene, "ann"));
        await scene.RunAsync("user hand-over ~ann --to ~bob --dry-run");
        Assert.Equal(held, await HoldingsAsync(scene, "ann"));

        await scene.RunAsync("user hand-over ~ann --to ~bob");

        Assert.Empty(await HoldingsAsync(scene, "ann"));
        Assert.Equal(held, await HoldingsAsync(scene, "bob"));
        await RunAsync(
            scene, bob, "checkin ~A", "unreserve ~A", "checkin ~C --sandbox ~box", "sandbox checkin ~box",
            "sandbox delete ~box", "change cancel ~CN");
        Assert.Equal("A/A.2 B/A.1*7", await scene.BomAsync("A"));
        Assert.Contains("holds nothing", (await scene.TryAsync("user hand-over ~ann --to ~bob")).Errors);
        Assert.Contains(
            await scene.EventsAsync("versioning"),
            one => one is { Name: "handed-over", Actor: "admin" } && one.Details["to"] == bob.Name);
    }

    [Fact]
    public async Task What_was_released_keeps_its_owner()
    {
        var (scene, ann, bob) = await SceneAsync();
        await RunAsync(scene, ann, "create ~A");
        await scene.SetStateAsync("A", "released");
        await RunAsync(scene, ann, "revise ~A");

        await scene.RunAsync("user hand-over ~ann --to ~bob");

        Assert.Equal(ann.Name, (await scene.GetAsync("A", "A")).Owner);
        Assert.Equal(bob.Name, (await scene.GetAsync("A", "B")).Owner);
    }

    [Fact]
    public async Task Work_can_be_shared_out_by_kind_and_by_name()
    {
        var (scene, ann, _) = await SceneAsync();
        await RunAsync(scene, ann, "create ~A ~B", "checkout ~A ~B", "reserve ~A");

        await scene.RunAsync("user hand-over ~ann --to ~bob --kind check-out --only ~a");

        Assert.Equal(["check-out A"], await HoldingsAsync(scene, "bob"));
        Assert.Equal(["check-out B", "reservation A", "revision /"], await HoldingsAsync(scene, "ann"));
        Assert.Equal(1, (await scene.TryAsync("user hand-over ~ann --to ~bob --only ~typo")).ExitCode);
    }

    [Fact]
    public async Task What_the_successor_could_not_work_on_stays_and_the_answer_says_why()
    {
        var (scene, ann, _) = await SceneAsync();
        await scene.UserAsync("cy", "viewers");
        await RunAsync(scene, ann, "create ~A", "checkout ~A", "reserve ~A --enforced", "sandbox create ~box");

        var outcome = await scene.TryAsync("user hand-over ~ann --to ~cy");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains(scene["~cy may not modify"], outcome.Output);
        Assert.Equal(["check-out A", "reservation A"], await HoldingsAsync(scene, "ann"));
    }

    [Fact]
    public async Task Only_an_administrator_hands_over_and_only_to_another_enabled_user()
    {
        var (scene, _, bob) = await SceneAsync();
        await scene.RunAsync("user disable ~ann");

        Assert.Contains("dministrator", (await scene.TryAsync("user holdings ~ann", bob.Token)).Errors);
        Assert.Contains("dministrator", (await scene.TryAsync("user hand-over ~ann --to ~bob", bob.Token)).Errors);
        Assert.Contains("is disabled", (await scene.TryAsync("user hand-over ~bob --to ~ann")).Errors);
        Assert.Contains("another user", (await scene.TryAsync("user hand-over ~bob --to ~bob")).Errors);
        Assert.Contains("no user", (await scene.TryAsync("user holdings ~nobody")).Errors);
    }

    [Fact]
    public async Task A_disabled_users_cabinet_opens_to_their_successor_alone()
    {
        var (scene, ann, bob) = await SceneAsync();
        await scene.UserAsync("cy", "engineers");
        await ann.Client.Folders.CreateFolderAsync(new() { Kind = Plm.Versioning.V1.FolderKind.Personal });
        await RunAsync(scene, ann, "create ~A --folder /@~ann");
        Assert.Equal(1, (await scene.TryAsync("user hand-over ~ann --to ~bob")).ExitCode);
        Assert.False(await scene.CanAsync("~bob", "read", "A"));
        await scene.RunAsync("user disable ~ann");

        await scene.RunAsync("user hand-over ~ann --to ~bob");

        Assert.False(await scene.CanAsync("~cy", "read", "A"));
        Assert.Empty(await HoldingsAsync(scene, "ann"));
        await RunAsync(scene, bob, "folder put / ~A", "checkout ~A");
    }

    [Fact]
    public async Task A_check_out_in_a_personal_cabinet_passes_once_it_is_moved_out_as_the_answer_says()
    {
        var (scene, ann, bob) = await SceneAsync();
        await ann.Client.Folders.CreateFolderAsync(new() { Kind = Plm.Versioning.V1.FolderKind.Personal });
        await RunAsync(scene, ann, "create ~A --folder /@~ann", "checkout ~A");
        await scene.RunAsync("user disable ~ann");

        Assert.Contains("Move it out", (await scene.TryAsync("user hand-over ~ann --to ~bob")).Output);
        await RunAsync(scene, bob, "folder put / ~A");
        await scene.RunAsync("user hand-over ~ann --to ~bob");

        await RunAsync(scene, bob, "checkin ~A");
    }

    [Fact]
    public async Task Teams_and_deputies_pass_on_and_templates_that_name_the_user_are_pointed_out()
    {
        var (scene, _, _) = await SceneAsync();
        var cy = await scene.UserAsync("cy");
        await scene.RunAsync("folder create /~mills --kind product");
        await scene.ApplyAsync("""
            teams: [{ name: ~ccb, roles: { board: [user:~ann, user:~cy] } }]
            container_teams: [{ container: ~mills, roles: { approver: [user:~ann] } }]
            lifecycles: [{ name: ~life, kind: advanced, roles: { reviewer: [user:~ann] }, states: [{ key: in-work }] }]
            workflows:
              - name: ~flow
                roles: { doer: user:~ann }
                nodes: [{ name: start, kind: start }, { name: do, kind: task, role: doer }, { name: end, kind: end }]
                links: [{ from: start, to: do }, { from: do, to: end }]
            """);
        await RunAsync(scene, cy, "deputy add ~ann --from 2099-01-01 --to 2099-01-31");
        await scene.RunAsync("folder move /~mills /~lathes");

        Assert.Equal(1, (await scene.TryAsync("user hand-over ~ann --to ~bob")).ExitCode);

        Assert.Equal(["deputy cy", "team ccb", "team lathes"], await HoldingsAsync(scene, "bob"));
        Assert.Equal(["template flow", "template life"], await HoldingsAsync(scene, "ann"));
    }

    [Fact]
    public async Task A_notice_still_edits_the_baseline_that_a_leaver_named()
    {
        var (scene, ann, _) = await SceneAsync();
        await RunAsync(scene, ann, "create ~A");
        await scene.SetStateAsync("A", "released");
        await RunAsync(
            scene, ann, "baseline create ~base ~A", "change create --number ~CN --title Spring", "change add ~CN ~A",
            "change baseline ~CN ~base");
        await scene.RunAsync("user disable ~ann");

        await scene.RunAsync("user hand-over ~ann --to ~bob");
        await scene.ApproveAsync("CN");

        Assert.Equal("B", (await scene.RowsAsync("A", new() { Baseline = scene["~base"] }))[0].Revision);
    }

    /// <summary>Each as in "check-out A", in order.</summary>
    internal static async Task<string[]> HoldingsAsync(Scene scene, string user)
    {
        var answer = JsonNode.Parse(scene.Plain(await scene.RunAsync($"user holdings ~{user} --format json")));
        return
        [
            .. answer["holdings"].AsArray()
                .Select(one => $"{KindOf(one)} {one["name"]}")
                .Order(StringComparer.Ordinal),
        ];
    }

    private static string KindOf(JsonNode holding) =>
        $"{holding["kind"]}"["HOLDING_KIND_".Length..].ToLowerInvariant().Replace('_', '-');

    private static async Task<(Scene Scene, Person Ann, Person Bob)> SceneAsync()
    {
        var scene = await Scene.OnAsync();
        return (scene, await scene.UserAsync("ann", "engineers"), await scene.UserAsync("bob", "engineers"));
    }

    private static async Task RunAsync(Scene scene, Person user, params string[] commands)
    {
        foreach (var command in commands)
        {
            await scene.RunAsync(command, user.Token);
        }
    }
}
