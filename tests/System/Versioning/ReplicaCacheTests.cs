using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class ReplicaCacheTests
{
    [Fact]
    public async Task Every_replica_shows_each_write_at_once()
    {
        var scene = await Scene.OnAsync(Serving.Cluster);
        var viewer = await scene.UserAsync("viewer", "viewers");
        await scene.ImportAsync("A B 1", "B C 1");
        async Task SeeAsync(string expected, string token = null)
        {
            foreach (var replica in scene.Server.Replicas("versioning"))
            {
                Assert.Equal(
                    expected,
                    await scene.BomAsync("A", by: scene.Server.Client(token ?? scene.Server.AdminToken, replica)));
            }
        }

        await SeeAsync("A/A.1 B/A.1 C/A.1");
        await scene.CheckOutAsync("B");
        foreach (var quantity in "2 3".Split(' '))
        {
            await scene.Admin.Structures.EditLinesAsync(scene.Edit("B", LineOperation.Set, "C", quantity));
            await SeeAsync($"A/A.1 B/A.1 C/A.1*{quantity}");
            await SeeAsync("A/A.1 B/A.1 C/A.1", viewer.Token);
        }

        await scene.CheckInAsync("B");
        await SeeAsync("A/A.1 B/A.2 C/A.1*3", viewer.Token);
        await scene.ReviseAsync("C");
        await scene.Admin.Objects.RenameObjectsAsync(
            new() { Renames = { new Rename { Object = scene.Ref("B"), Number = scene["~D"] } } });
        await SeeAsync("A/A.1 D/A.2 C/B.1*3");
        await scene.RollBackAsync("D");
        await scene.HideAsync("C");
        await SeeAsync("A/A.1 D/A.1 ?", viewer.Token);
    }
}
