using Npgsql;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

public sealed class RevisionCacheTests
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

    [Fact]
    public async Task A_write_that_commits_after_later_ones_is_not_missed()
    {
        var scene = await Scene.OnAsync();
        await scene.ImportAsync("A B 1");
        await using var database = NpgsqlDataSource.Create(scene.Server.Addresses.Database);
        await using var connection = await database.OpenConnectionAsync();
        await using var slow = await connection.BeginTransactionAsync();
        await new NpgsqlCommand(scene["UPDATE versioning.masters SET name = 'Late' WHERE number = '~B'"], connection)
            .ExecuteNonQueryAsync();

        await scene.CreateAsync("Later");
        Assert.Equal(scene["~B"], (await scene.RowsAsync("A"))[1].Name);
        Assert.Equal(scene["~B"], (await scene.RowsAsync("A"))[1].Name);
        await slow.CommitAsync();

        Assert.Equal("Late", (await scene.RowsAsync("A"))[1].Name);
    }
}
