using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Plm.Platform.Data;
using Plm.Platform.Errors;
using Plm.Platform.Events;
using Plm.Platform.Identity;

namespace Plm.Tests.Platform;

public sealed class RollingUpgradeTests
{
    private static readonly Call System = Call.System(CancellationToken.None);

    [Fact]
    public async Task A_source_that_cannot_locate_events_is_followed_in_order()
    {
        var source = new Probe(await Scene.OnAsync())
        {
            Compose = services => services.AddSingleton<IStartupFilter, WithoutLocateEvents>(),
        };
        var cursors = new List<long>();
        var following = new Following(source.Name, async (session, _) =>
            cursors.Add(await session.ScalarAsync<long>($"SELECT {new Cursor(source.Name).Position}")));
        var follower = new Probe(await Scene.OnAsync(), following)
        {
            Adjust = options => options with
            {
                Services = new(options.Services) { [source.Name] = $"127.0.0.1:{source.Port}" },
            },
        };
        await using var sourceHost = await source.StartAsync();
        await using var followerHost = await follower.StartAsync();
        await LogAsync(sourceHost, "a", "b", "c");

        await followerHost.Services.GetRequiredService<Followers>()
            .WaitForEffectsAsync(System with { Correlation = Guid.NewGuid() });

        Assert.Equal([0, 1, 2], cursors);
    }

    [Fact]
    public async Task The_log_is_written_read_and_verified_after_a_later_release_has_added_a_column()
    {
        var scene = await Scene.OnAsync();
        var probe = new Probe(scene);
        await using var host = await probe.StartAsync();
        var client = scene.Server.Client(scene.Server.AdminToken, $"127.0.0.1:{probe.Port}");

        for (var round = 1; round <= 5; round++)
        {
            await LogAsync(host, "thing");
            var forwards = await client.Events.ListEventsAsync(new() { Service = probe.Name });
            var backwards = await client.Events.ListEventsAsync(new() { Service = probe.Name, Backwards = true });

            Assert.Equal((round, round), (forwards.Events.Count, backwards.Events.Count));
            Assert.Empty((await client.Operations.VerifyAsync(new() { Service = probe.Name })).Faults);
            await scene.Server.QueryAsync($"ALTER TABLE {probe.Name}.events ADD COLUMN later_{round} text");
        }
    }

    [Fact]
    public async Task A_statement_that_an_added_column_has_outdated_counts_as_worth_repeating()
    {
        var scene = await Scene.OnAsync();
        var probe = new Probe(scene);
        await using var host = await probe.StartAsync();

        await host.Services.GetRequiredService<Database>().PeekAsync(System, async session =>
        {
            Task<List<string>> ReadAsync() => session.QueryAsync($"SELECT * FROM guards", row => row.Text("name"));

            await ReadAsync();
            await scene.Server.QueryAsync($"ALTER TABLE {probe.Name}.guards ADD COLUMN later text");
            Assert.True(Failures.IsTransient(await Assert.ThrowsAnyAsync<Exception>(ReadAsync)));
            return await ReadAsync();
        });
    }

    private static Task LogAsync(WebApplication host, params string[] types) =>
        host.Services.GetRequiredService<Database>().WriteAsync(
            System, session => session.LogAsync("made", types.Select(type => new Subject { Type = type })));

    /// <summary>Answers as release 0.1.0 does, which has no such method.</summary>
    private sealed class WithoutLocateEvents : IStartupFilter
    {
        public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app =>
        {
            app.Use((context, proceed) =>
            {
                context.Request.Path =
                    context.Request.Path.Value.Replace("/LocateEvents", "/Unknown", StringComparison.Ordinal);
                return proceed(context);
            });
            next(app);
        };
    }
}
