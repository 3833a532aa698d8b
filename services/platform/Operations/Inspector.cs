using Grpc.Core;
using Plm.Platform.Events;

namespace Plm.Platform.Operations;

/// <summary>Counts what waits in a service, and looks for damage.</summary>
internal sealed class Inspector(
    ServiceModule module, Database database, Peers peers, Inspection own, IEnumerable<Following> followings)
{
    private const int MostFaults = 100;
    private const int Batch = 500;

    public async Task<Dictionary<string, long>> CountAsync(Call call)
    {
        var figures = await database.ReadAsync(call, session => session.QueryAsync(
            $"""
            VALUES
              ('events_unpublished', (SELECT count(*) FROM events WHERE position IS NULL)
                + (SELECT coalesce(max(position), 0) FROM events)
                - (SELECT coalesce(max(position), 0) FROM cursors WHERE name = 'relay')),
              ('events_parked', (SELECT count(*) FROM parked_events)),
              ('webhooks_failing', (SELECT count(*) FROM webhooks WHERE attempts > 0))
            {(own.Figures(session) is { } more ? Sql.Of($"UNION ALL {more}") : Sql.Of($""))}
            """,
            row => (row.Text("column1"), row.Id("column2"))));
        var lags = await Task.WhenAll(followings.Select(async following =>
        {
            try
            {
                return await LagAsync(call, following.Source);
            }
            catch (RpcException)
            {
                // That source reports for itself that it is down.
                return 0;
            }
        }));
        return figures.Append(("events_unfollowed", lags.Sum())).ToDictionary();
    }

    /// <summary>Counts that only grow, over all replicas.</summary>
    public async Task<Dictionary<string, long>> TotalAsync(Call call) =>
        followings.Any() ? await database.PeekAsync(call, FollowerProgress.TotalsAsync) : [];

    public async Task<VerifyResponse> VerifyAsync(Call call)
    {
        var answer = await CheckChainAsync(call);
        foreach (var source in followings.Select(following => following.Source))
        {
            var lag = await LagAsync(call, source);
            if (lag < 0)
            {
                answer.Faults.Add(
                    $"The log of {source} lacks its last {-lag} events, which {module.Name} has followed.");
            }
        }

        answer.Faults.Add(await own.FindFaultsAsync(call.Elevated()).Take(MostFaults).ToListAsync());
        return answer;
    }

    private async Task<long> PositionAsync(Call call, string cursor) => (await database.QueryAsync(
        call, $"SELECT position FROM cursors WHERE name = {cursor}", row => row.Id("position"))).Sum();

    private async Task<long> LagAsync(Call call, string source)
    {
        var followed = await PositionAsync(call, source);
        var last = await new EventService.EventServiceClient(peers.AsSystem(call, source))
            .ListEventsAsync(new() { Service = source, Backwards = true, PageSize = 1 });
        return last.Events.Sum(one => one.Position) - followed;
    }

    private async Task<VerifyResponse> CheckChainAsync(Call call)
    {
        var published = await PositionAsync(call, "relay");
        await EventLog.SequenceAsync(database, call);
        var check = await database.PeekAsync(
            call, async session => new ChainCheck(session.Seals, await Acceptances.StandingAsync(session)));
        while (check.FaultCount < MostFaults)
        {
            var links = await database.QueryAsync(
                call,
                $"""
                SELECT position, body, hash, seal FROM events WHERE position > {check.Position}
                ORDER BY position LIMIT {Batch}
                """,
                row => (
                    Position: row.Id("position"),
                    Body: row.Get<byte[]>("body"),
                    Hash: row.Get<byte[]>("hash"),
                    Seal: EventLog.SealOf(row)));
            if (links.Count == 0)
            {
                break;
            }

            links.ForEach(link => check.Add(link.Position, link.Body, link.Hash, link.Seal));
        }

        return check.Finish(published);
    }
}
