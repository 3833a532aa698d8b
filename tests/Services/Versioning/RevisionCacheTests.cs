using Npgsql;
using Plm.Platform.Events;

namespace Plm.Tests.Versioning;

public sealed class RevisionCacheTests
{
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
