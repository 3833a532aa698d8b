using Plm.Platform.Events;

namespace Plm.Tests.Clients;

[Collection(typeof(Alone))]
public sealed class GuardExampleTests
{
    [Fact]
    public async Task The_guard_vetoes_a_check_in()
    {
        var scene = await Scene.OnAsync();
        using var guard = new Foreign(scene.Server, ["dotnet", "artifacts/bin/Guard/release/Guard.dll"]);
        await scene.ApplyAsync("types: [{ name: ~cast, parent: part, attributes: [{ name: material, kind: text }] }]");
        await scene.CreateTypedAsync("A", "~cast", ("material", "tbd"));
        await scene.CheckOutAsync("A");
        await scene.RunAsync(
            $"guard set versioning material --event pre-supersede --deadline-ms 30000 --address "
                + $"{await guard.ReadLineAsync()}");
        try
        {
            Assert.Contains(
                "choose a material", (await RefusedAsync(ErrorReason.Vetoed, scene.CheckInAsync("A"))).Message);
        }
        finally
        {
            await scene.RunAsync("guard remove versioning material");
        }
    }
}
