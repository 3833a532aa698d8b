using Plm.Client;
using Plm.Platform.Events;

namespace Plm.Tests.Guarantees;

[Collection(typeof(Capped))]
public sealed class LimitTests(CappedServer capped)
{
    private static readonly Dictionary<string, (int Value, Func<Scene, int, Task> Try)> Limits = new()
    {
        ["ImportLines"] = (
            50, (scene, count) => scene.ImportAsync([.. Enumerable.Range(0, count).Select(n => $"A B{n} 1")])),
        ["ImportBytes"] = (5000, (scene, count) =>
            scene.Admin.Imports.ImportBomAsync(scene.File(scene["PN,Qty\n~A,1"].PadRight(count))).ResponseAsync),
        ["ObjectsPerCall"] = (
            60, (scene, count) => scene.CreateAsync([.. Enumerable.Range(0, count).Select(n => $"A{n}")])),
        ["Levels"] = (
            5, (scene, count) => scene.ImportAsync([.. Enumerable.Range(0, count).Select(n => $"A{n} A{n + 1} 1")])),
        ["ExpansionRows"] = (15, ExpandAsync),
        ["FileBytes"] = (1000, UploadAsync),
        ["ConfigurationBytes"] = (
            2_000_000, (scene, count) => scene.ApplyAsync(scene["groups: [~g] #"].PadRight(count, 'x'))),
    };

    public static TheoryData<string> Names => [.. Limits.Keys];

    [Theory, MemberData(nameof(Names))]
    public async Task A_limit_admits_its_value_and_refuses_one_more_by_name(string name)
    {
        var (value, attempt) = Limits[name];

        await attempt(new(capped.Server), value);
        var refusal = await RefusedAsync(ErrorReason.LimitExceeded, attempt(new(capped.Server), value + 1));

        Assert.Contains(name, refusal.Message);
        Assert.Contains($"{value}", refusal.Message.Replace(",", ""));
    }

    [Theory, InlineData(7, "executed"), InlineData(8, "running")]
    public async Task Too_many_automatic_steps_are_an_incident(int steps, string state)
    {
        var scene = new Scene(capped.Server);
        await scene.CreateAsync("A");
        await scene.ChainAsync("w", "", [.. Enumerable.Repeat("kind: or", steps)]);

        var process = await scene.StartAsync("w", "A");

        Assert.Equal((state, state == "running"), (process.State, process.Incident.Contains("AutomaticSteps")));
    }

    [Fact]
    public async Task A_template_has_two_thousand_nodes_and_a_megabyte_at_most()
    {
        var scene = new Scene(capped.Server);
        Task ApplyAsync(int nodes, int padding) =>
            scene.ChainAsync(
                "w", "",
                [
                    .. Enumerable.Repeat(
                        $"kind: notification, to: creator, text: x{new string('x', padding)}", nodes - 2),
                ]);

        await ApplyAsync(2000, 300);

        Assert.Matches("2,?000", (await Assert.ThrowsAsync<PlmException>(() => ApplyAsync(2001, 0))).Message);
        Assert.Matches(
            "MB|1,?048,?576|1,?000,?000",
            (await Assert.ThrowsAsync<PlmException>(() => ApplyAsync(2000, 600))).Message);
    }

    [Fact]
    public async Task Calls_past_the_limit_are_shed_and_the_service_then_goes_on()
    {
        var admin = capped.Server.Admin;
        var streams = Enumerable.Range(0, 8).Select(_ => admin.Events.WatchEvents(new() { Service = "change" }))
            .ToList();
        await Task.WhenAll(streams.Select(stream => stream.ResponseStream.MoveNext(default)));

        var refusal = await RefusedAsync(
            ErrorReason.Unavailable, admin.Guards.ListGuardsAsync(new() { Service = "change" }));
        streams.ForEach(stream => stream.Dispose());

        Assert.Contains("CallsAtOnce is 8", refusal.Message);
        await capped.Server.AwaitServiceAsync("change");
    }

    private static async Task ExpandAsync(Scene scene, int rows)
    {
        await scene.ImportAsync([.. Enumerable.Range(1, rows - 1).Select(n => $"A B{n} 1")]);
        await scene.RowsAsync("A");
    }

    private static async Task UploadAsync(Scene scene, int size)
    {
        await scene.CreateAsync("A");
        await scene.CheckOutAsync("A");
        await scene.Admin.UploadAsync(scene.Ref("A"), "a", new MemoryStream(new byte[size]));
    }
}
