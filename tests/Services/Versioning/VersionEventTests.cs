using Plm.Hooks.V1;
using Plm.Platform.Events;
using Plm.Versioning.Wire;

namespace Plm.Tests.Versioning;

[Collection(typeof(Alone))]
public sealed class VersionEventTests
{
    public static TheoryData<string> Events => [.. VersionEvents.All];

    [Theory, MemberData(nameof(Events))]
    public async Task Any_event_can_be_vetoed_and_leaves_only_its_audit_entry(string name)
    {
        var scene = await OpenAsync();
        if (name == VersionEvents.PreSandboxCheckIn)
        {
            await scene.RunAsync("sandbox create ~S");
            await scene.RunAsync("sandbox checkout ~S ~A");
            await scene.RunAsync("create ~New --sandbox ~S");
        }

        var (history, logged) = (await scene.HistoryAsync("A"), (await scene.EventsAsync("versioning")).Count);
        var before = await scene.GetAsync("A");
        await using var guard = await TestGuard.StartAsync(scene, "versioning", name);
        guard.Answer = _ => new() { Veto = "no." };

        await RefusedAsync(ErrorReason.Vetoed, name.Split('-')[^1] switch
        {
            "version" => scene.ReviseAsync("A"),
            "iteration" or "supersede" => scene.SupersedeAsync(scene.Ref("A")),
            "rollback" => scene.RollBackAsync("A"),
            "rollup" => scene.RollUpAsync("A"),
            "merge" => scene.MergeAsync("A", "A"),
            "in" => scene.Admin.Sandboxes.CheckInSandboxAsync(new() { Sandbox = scene["~S"] }).ResponseAsync,
            _ => scene.DeleteAsync("A"),
        });

        Assert.Equal((history, before), (await scene.HistoryAsync("A"), await scene.GetAsync("A")));
        Assert.Equal(["vetoed"], (await scene.EventsAsync("versioning")).Skip(logged).Select(one => one.Name));
    }

    [Fact]
    public async Task Events_name_their_iterations_and_a_guard_can_amend_a_merge()
    {
        var scene = await OpenAsync();
        await scene.SupersedeAsync(scene.Ref("A", "A"), ("finish", "ground"));
        await using var guard = await TestGuard.StartAsync(scene, "versioning", VersionEvents.All);
        guard.Answer = request => new()
        {
            Amendments =
                { new Amendment { VersionId = request.Objects[0].Subject.Id, Attributes = { ["hard"] = "yes" } } },
        };

        await scene.MergeAsync("A", "A");
        var merged = await scene.GetAsync("A");
        await scene.RollBackAsync("A", to: 2);
        await scene.RollUpAsync("A");

        Assert.Equal(("ground", "true"), (merged.Attributes["finish"], merged.Attributes["hard"]));
        Assert.Equal(
            [
                "pre-merge B.4 after B.3 from A.2", "pre-supersede B.4 after B.3 from A.2",
                "new-iteration B.4 after B.3 from A.2", "post-supersede B.4 after B.3 from A.2",
                "post-merge B.4 after B.3 from A.2", "pre-rollback B.2 after B.4 retiring B.4 B.3",
                "post-rollback B.2 after B.4 retiring B.4 B.3",
                "pre-rollup B.2 retiring B.1",
                "post-rollup B.2 retiring B.1",
            ],
            guard.Requests.Select(
                request => $"{request.Event.Split('.')[1]} {Describe(request.Objects[0].Subject.Iterations)}"));
        Assert.Equal(
        [
            "merged B.4 after B.3 from A.2",
            "rolled-back B.2 after B.4 retiring B.4 B.3",
            "rolled-up B.2 retiring B.1",
        ],
            (await scene.EventsAsync("versioning"))
                .TakeLast(3).Select(one => $"{one.Name} {Describe(one.Subjects[0].Iterations)}"));
    }

    private static string Describe(IterationChange change)
    {
        static string Part(string word, params IterationRef[] iterations) =>
            iterations is [not null, ..] ? $" {word} {string.Join(' ', iterations.Select(one => one.Label))}" : "";

        return change.Latest.Label + Part("after", change.Superseded) + Part("from", change.MergeSource)
            + Part("retiring", [.. change.RolledBack, .. change.RolledUp]);
    }

    private static async Task<Scene> OpenAsync()
    {
        var scene = await Scene.OnAsync();
        await scene.ApplyAsync(TypeTests.Gears);
        await scene.CreateTypedAsync("A", "~gear");
        await scene.ReviseAsync("A");
        await scene.SupersedeAsync(scene.Ref("A"));
        await scene.SupersedeAsync(scene.Ref("A"));
        return scene;
    }
}
