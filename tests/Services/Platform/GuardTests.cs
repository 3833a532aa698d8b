using Plm.Hooks.V1;
using Plm.Standalone.Local;

namespace Plm.Tests.Platform;

[Collection(typeof(Alone))]
public sealed class GuardTests
{
    [Theory, BothWays]
    public async Task A_veto_leaves_only_its_audit_entry_and_the_guard_sees_no_credential(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);
        await using var guard = await TestGuard.StartAsync(scene, "versioning", "pre-new-version");
        guard.Answer = _ => new() { Veto = "numbers come from the ERP." };

        var refusal = await RefusedAsync(ErrorReason.Vetoed, scene.CreateAsync("A"));

        Assert.Contains("numbers come from the ERP.", refusal.Status.Detail);
        Assert.Equal(["vetoed"], (await scene.EventsAsync("versioning")).Select(one => one.Name));
        Assert.DoesNotContain("authorization", guard.HeaderNames);
    }

    [Fact]
    public async Task A_customers_guard_cannot_hand_out_stamps()
    {
        var scene = await Scene.OnAsync();
        await using var guard = await TestGuard.StartAsync(scene, "versioning", "pre-new-version");
        guard.Answer = _ => new() { FirstStamps = { new LifecycleStamp { State = "released" } } };

        await scene.CreateAsync("A");

        Assert.Equal("in-work", (await scene.GetAsync("A")).State);
    }

    [Fact]
    public async Task An_unreachable_guard_refuses_the_write_unless_it_is_optional()
    {
        var scene = await Scene.OnAsync();
        var guard =
            new Guard { Name = "absent", Address = $"http://127.0.0.1:{Ports.Pick()}", Events = { "pre-new-version" } };
        await scene.Admin.Guards.SetGuardAsync(new() { Service = "versioning", Guard = guard });
        try
        {
            await RefusedAsync(ErrorReason.Vetoed, scene.CreateAsync("A"));
            await scene.Admin.Guards.SetGuardAsync(
                new() { Service = "versioning", Guard = new(guard) { Optional = true } });
            await scene.CreateAsync("A");
        }
        finally
        {
            await scene.RunAsync("guard remove versioning absent");
        }
    }

    [Fact]
    public async Task The_built_in_guard_stays_and_unknown_events_and_services_are_refused()
    {
        var guards = (await Scene.OnAsync()).Admin.Guards;
        var guard = new Guard { Name = "typo", Address = "http://127.0.0.1:1", Events = { "pre-nothing" } };

        await RefusedAsync(
            ErrorReason.InUse, guards.DeleteGuardAsync(new() { Service = "versioning", Name = "lifecycle" }));
        await RefusedAsync(
            ErrorReason.InvalidField, guards.SetGuardAsync(new() { Service = "versioning", Guard = guard }));
        await RefusedAsync(ErrorReason.InvalidField, guards.ListGuardsAsync(new() { Service = "nothing" }));
        Assert.Equal(
            ["change", "lifecycle"], (await guards.ListGuardsAsync(new() { Service = "versioning" })).Guards.Select(
            one => one.Name));
    }
}
