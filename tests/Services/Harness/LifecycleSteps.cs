using Plm.Client;

namespace Plm.Tests.Harness;

public static class LifecycleSteps
{
    /// <summary>
    /// The type "thing", with a gate that has a criterion, and phases that give roles their permissions.
    /// </summary>
    public const string Gated = """
        users: [~ann, ~bob, ~cy]
        types: [{ name: ~thing, parent: part }]
        lifecycles:
          - name: ~gated
            kind: advanced
            roles: { designer: user:~ann, reviewer: user:~bob, promoter: user:~cy }
            states:
              - key: ~draft
                permissions: { designer: [read, modify, delete] }
                transitions: { promote: ~trial }
                gate:
                  criteria: { stress: The stress is within limits }
                  permissions: { reviewer: read, promoter: [read, set-state] }
              - key: ~trial
                permissions: { promoter: [read, set-state] }
                transitions: { promote: released, revise: ~draft }
                series: numeric
              - { key: released, frozen: true, released: true }
        lifecycle_rules: [{ type: ~thing, lifecycle: ~gated }]
        """;

    public static async Task<Scene> GatedAsync(Serving serving = Serving.OneProcess, params string[] numbers)
    {
        var scene = await Scene.OnAsync(serving);
        await scene.ApplyAsync(Gated);
        foreach (var number in numbers.DefaultIfEmpty("A"))
        {
            await scene.CreateTypedAsync(number, "~thing");
        }

        return scene;
    }

    public static async Task SubmitAsync(this Scene scene, string number, PlmClient by = null) =>
        await (by ?? scene.Admin).Lifecycle.SubmitAsync(new() { Objects = { scene.Ref(number) } });

    public static async Task ReassignAsync(this Scene scene, string lifecycle, params string[] numbers) =>
        await scene.Admin.Lifecycle.ReassignAsync(
            new() { Template = scene[lifecycle], Objects = { numbers.Select(number => scene.Ref(number)) } });

    /// <summary>As in "in-work released".</summary>
    public static async Task<string> StatesAsync(this Scene scene, params string[] numbers) =>
        scene.Plain(
            string.Join(
                ' ',
                (await Task.WhenAll(numbers.Select(number => scene.GetAsync(number))))
                    .Select(one => one.Lifecycle.Standing)));

    public static async Task<string> CausesAsync(this Scene scene, string number) =>
        string.Join(
            ' ',
            (await scene.Admin.Lifecycle.ListHistoryAsync(new() { Object = scene.Ref(number) }))
                .Entries.Select(entry => entry.Cause));
}
