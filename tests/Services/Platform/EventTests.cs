using System.Buffers.Binary;
using System.Security.Cryptography;
using Microsoft.Extensions.DependencyInjection;
using Plm.Platform.Data;
using Plm.Platform.Events;
using Plm.Platform.Identity;

namespace Plm.Tests.Platform;

public sealed class EventTests
{
    private static readonly Call System = Call.System(CancellationToken.None);

    [Fact]
    public async Task Replicas_that_start_together_migrate_once()
    {
        var scene = await Scene.OnAsync();

        var hosts = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Task.Run(new Probe(scene).StartAsync)));

        var probe = new Probe(scene);
        long scripts = Migrations.ScriptsOf(probe).Count();
        Assert.Equal([scripts], await scene.Server.QueryAsync($"SELECT count(*) FROM {probe.Name}.migrations"));
        await Task.WhenAll(hosts.Select(host => host.DisposeAsync().AsTask()));
    }

    [Theory]
    [InlineData(10, 2, new[] { 2, 1 })]
    [InlineData(10, 3, new[] { 3, 0 })]
    [InlineData(10, 4, new[] { 3 })]
    [InlineData(1_200_000, 4, new[] { 2, 1 })]
    public async Task A_page_that_is_cut_by_count_or_by_bytes_is_not_the_last(int bytes, int pageSize, int[] expected)
    {
        var probe = new Probe(await Scene.OnAsync());
        await using var host = await probe.StartAsync();
        await host.Services.GetRequiredService<Database>().WriteAsync(System, session => session.LogAsync(
            "made", "abc".Select(type => new Subject { Type = $"{type}", Number = new('9', bytes) })));
        var (sizes, page) = (new List<int>(), new ListEventsResponse());

        while (!page.LastPage && sizes.Count < 5)
        {
            page = await probe.Events.ListEventsAsync(
                new() { Service = probe.Name, PageSize = pageSize, AfterPosition = sizes.Sum() });
            sizes.Add(page.Events.Count);
        }

        Assert.Equal(expected, sizes);
    }

    [Fact]
    public async Task Events_that_commit_in_reverse_order_get_a_gapless_chain_and_a_rolled_back_one_gets_nothing()
    {
        var scene = await Scene.OnAsync();
        var probe = new Probe(scene);
        await using var host = await probe.StartAsync();
        var database = host.Services.GetRequiredService<Database>();
        var (logged, release) = (new TaskCompletionSource(), new TaskCompletionSource());
        var slow = database.WriteAsync(System, async session =>
        {
            await session.LogAsync("slow", "thing", "1");
            logged.SetResult();
            await release.Task;
        });
        await logged.Task;
        await database.WriteAsync(
            System, session => session.LogAsync("undone", "thing", "2").ContinueWith(_ => 0), dryRun: true);
        await database.WriteAsync(System, session => session.LogAsync("fast", "thing", "3"));

        var early = (await probe.Events.ListEventsAsync(new() { Service = probe.Name })).Events;
        release.SetResult();
        await slow;
        var late = (await probe.Events.ListEventsAsync(new() { Service = probe.Name, AfterPosition = 1 })).Events;

        Assert.Equal([(1, "fast")], early.Select(one => (one.Position, one.Name)));
        Assert.Equal([(2, "slow")], late.Select(one => (one.Position, one.Name)));
        var position = new byte[8];
        BinaryPrimitives.WriteInt64BigEndian(position, 2);
        var body =
            (byte[])(await scene.Server.QueryAsync($"SELECT body FROM {probe.Name}.events WHERE position = 2"))[0];
        Assert.Equal(
            Convert.ToHexStringLower(SHA256.HashData([.. Convert.FromHexString(early[0].Hash), .. position, .. body])),
            late[0].Hash);
    }

    [Fact]
    public async Task A_follower_needs_no_message_handles_each_event_once_and_parks_one_that_keeps_failing()
    {
        var scene = await Scene.OnAsync();
        var (handled, broken) = (new List<string>(), true);
        var probe = new Probe(scene, new Following("versioning", (_, logged) =>
        {
            foreach (var number in logged.Subjects.Select(s => s.Number)
                .Where(n => n.StartsWith(scene.Prefix, StringComparison.Ordinal)))
            {
                handled.Add(number == scene["~bad"]
                    && broken ? throw new InvalidOperationException("Not today.") : scene.Plain(number));
            }

            return Task.CompletedTask;
        }));
        await using var host = await probe.StartAsync();
        await scene.CreateAsync("first");
        await scene.CreateAsync("bad");
        await scene.CreateAsync("last");

        await Task.WhenAll(
            Enumerable.Range(0, 3).Select(_ => host.Services.GetRequiredService<Followers>().CatchUpAsync(System)));

        Assert.Equal(["first", "last"], handled);
        var parked = Assert.Single(
            (await probe.Events.ListParkedEventsAsync(new() { Service = probe.Name })).ParkedEvents);
        Assert.Equal("Not today.", parked.Error);
        broken = false;
        await probe.Events.RetryParkedEventAsync(new() { Service = probe.Name, Id = parked.Id });
        Assert.Equal(["first", "last", "bad"], handled);
        Assert.Empty((await probe.Events.ListParkedEventsAsync(new() { Service = probe.Name })).ParkedEvents);
    }

    [Fact]
    public async Task Catching_up_also_follows_the_events_that_following_causes()
    {
        var scene = await Scene.OnAsync();
        var handled = new List<string>();
        var probe = new Probe(scene, new Following("versioning", async (_, logged) =>
        {
            if (logged.Name == "created" && logged.Subjects.Any(one => one.Number == scene[$"~P{handled.Count}"]))
            {
                handled.Add($"P{handled.Count}");
                await (handled.Count < 5 ? scene.CreateAsync($"P{handled.Count}") : Task.CompletedTask);
            }
        })
        { InBatches = true });
        await using var host = await probe.StartAsync();
        await scene.CreateAsync("P0");

        await host.Services.GetRequiredService<Followers>().CatchUpAsync(System);

        Assert.Equal(["P0", "P1", "P2", "P3", "P4"], handled);
    }

    [Theory, BothWays]
    public async Task A_commit_is_followed_although_nobody_waits_for_it(Serving serving)
    {
        var scene = await Scene.OnAsync(serving);

        await scene.CreateAsync("A");

        var query = $"SELECT state FROM lifecycle.history WHERE version_id = {(await scene.GetAsync("A")).Id}";
        await UntilAsync("the history is written", async () => await scene.Server.QueryAsync(query) is ["in-work"]);
    }

    [Fact]
    public async Task A_large_write_logs_its_subjects_in_chunks()
    {
        var scene = await Scene.OnAsync();

        await scene.CreateAsync([.. Enumerable.Range(0, 1500).Select(index => $"P{index}")]);

        Assert.Equal([1000, 500], (await scene.EventsAsync("versioning")).Select(one => one.Subjects.Count));
    }
}
