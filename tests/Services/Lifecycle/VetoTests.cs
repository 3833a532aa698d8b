using Plm.Platform.Events;

namespace Plm.Tests.Lifecycle;

public sealed class VetoTests
{
    [Fact]
    public async Task A_guard_can_veto_each_operation_and_then_nothing_has_happened()
    {
        var scene = await LifecycleSteps.GatedAsync();
        var bob = await scene.SignInAsync("bob");
        (string Event, string Command)[] steps =
        [
            ("augment", "state augment ~A --role reviewer=~ann"),
            ("reteam", "state reteam ~A"),
            ("reassign", "state reassign ~gated ~A --preserve-state"),
            ("submit", "state submit ~A"),
            ("deny", "state deny ~A"),
            ("submit", "state submit ~A"),
            ("vote", "state vote ~A --vote approve --met stress"),
            ("promote", "state promote ~A"),
            ("demote", "state demote ~A"),
            ("drop", "state drop ~A"),
            ("disable", "lifecycle disable ~gated"),
            ("enable", "lifecycle enable ~gated"),
        ];
        await using var guard = await TestGuard.StartAsync(
            scene, "lifecycle", [.. steps.Select(step => $"pre-{step.Event}").Distinct()]);

        foreach (var (name, command) in steps)
        {
            var (token, before) = (name == "vote" ? bob.Token : null, (await scene.GetAsync("A")).Etag);
            guard.Answer = asked => new() { Veto = asked.Event };
            Assert.Contains($"refused: lifecycle.pre-{name}", (await scene.TryAsync(command, token)).Errors);
            Assert.Equal(before, (await scene.GetAsync("A")).Etag);
            guard.Answer = _ => new();
            await scene.RunAsync(command, token);
        }
    }

    [Fact]
    public async Task A_guard_on_states_sees_a_notices_release_in_its_preview_and_sends_it_back()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "A B 1");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "B");
        await scene.Admin.Changes.SubmitChangeAsync(new() { Change = scene.Ref("CN"), Approvers = { "admin" } });
        await using var guard = await TestGuard.StartAsync(scene, "lifecycle", "pre-set-state");
        guard.Answer = asked => new() { Veto = asked.Objects.Any(one => one.NextStamp.Released) ? "no drawing." : "" };

        Assert.Contains("no drawing", Assert.Single((await scene.PreviewAsync("CN")).Problems));
        await scene.Admin.Tasks.CompleteWorkItemAsync(new() { Object = scene.Ref("CN"), Vote = "approve" });

        Assert.Equal("open in-work", await scene.StatesAsync("CN", "B"));
        Assert.Single(await scene.EventsAsync("lifecycle"), one => one.Key == "lifecycle.vetoed.part");
        Assert.All(guard.Requests.SelectMany(asked => asked.Objects), one => Assert.Equal("admin", one.Owner));
    }

    [Fact]
    public async Task A_guard_that_is_down_delays_an_approved_release_and_does_not_send_it_back()
    {
        var scene = await ChangeSteps.ReleasedAsync(Serving.OneProcess, "A B 1");
        await scene.OpenAsync("CN");
        await scene.AddAsync("CN", "B");
        await scene.Admin.Changes.SubmitChangeAsync(new() { Change = scene.Ref("CN"), Approvers = { "admin" } });
        await using var guard = await TestGuard.StartAsync(scene, "lifecycle", "pre-set-state");
        guard.Answer = _ => guard.Requests.Count == 1
            ? throw new Grpc.Core.RpcException(new(Grpc.Core.StatusCode.Unavailable, ""))
            : new();

        await scene.Admin.Tasks.CompleteWorkItemAsync(new() { Object = scene.Ref("CN"), Vote = "approve" });

        await UntilAsync("the review ends", async () => await scene.StatesAsync("CN") != "under-review");
        Assert.Equal("resolved released", await scene.StatesAsync("CN", "B"));
    }
}
