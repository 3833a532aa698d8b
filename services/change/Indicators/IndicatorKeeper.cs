using System.Text.Json;
using Plm.Change.Configuration;
using Plm.Change.Items;
using Plm.Change.Links;
using Plm.Change.V1;
using Plm.Platform.Hooks;
using Plm.Versioning.V1;

namespace Plm.Change.Indicators;

/// <summary>Makes stored indicators agree with the links. Events and the recalculation share it.</summary>
internal sealed class IndicatorKeeper(Ledger ledger, Delegates delegates, VersioningPeer versioning, Peers peers)
{
    private const int MastersAtOnce = 5000;

    public async Task<List<IndicatorChange>> RecalculateAsync(Session session, List<ObjectVersion> changes)
    {
        var masters = changes.Count > 0
            ? (await LinkStore.WithTasksAsync(session, changes.Column(one => one.Id))).Select(link => link.MasterId)
            : (await session.QueryAsync($"SELECT DISTINCT master_id FROM links", row => row.Id("master_id")))
                .Concat((await Stamps(session.Call).ListIndicatedAsync(new())).MasterIds);
        return [.. (await RefreshAsync(session, masters)).OrderBy(change => change.Number, StringComparer.Ordinal)];
    }

    /// <summary>Refreshes take turns, and each reads afresh, so the last one to run leaves what is true.</summary>
    public async Task<List<IndicatorChange>> RefreshAsync(Session session, IEnumerable<long> masterIds)
    {
        var changes = new List<IndicatorChange>();
        foreach (var masters in masterIds.Distinct().Chunk(MastersAtOnce))
        {
            await session.LockAsync("indicators");
            var revisions = (await versioning.RevisionsAsync(session.Call.Elevated(), masters))
                .FindAll(version => version.Kind() == ItemKind.Other);
            var wanted = await CalculateAsync(
                session, revisions,
                (await ledger.FindAsync(session, $"master_id = ANY({masters})"))
                    .ToLookup(entry => entry.Link.MasterId));
            var stale = revisions.FindAll(version => !wanted[version.Id].SequenceEqual(version.Indicators));
            if (stale.Count > 0)
            {
                await Stamps(session.Call).SetIndicatorsAsync(new()
                {
                    Versions =
                    {
                        stale.Select(version =>
                            new Indicated { VersionId = version.Id, Indicators = { wanted[version.Id] } }),
                    },
                });
            }

            changes.AddRange(
                stale.SelectMany(
                    version =>
                        IndicatorRules.All.Where(
                            name => wanted[version.Id].Contains(name) != version.Indicators.Contains(name)),
                    (version, name) => new IndicatorChange
                    {
                        Number = version.Number,
                        Revision = version.Revision,
                        Indicator = name,
                        Set = !version.Indicators.Contains(name),
                    }));
        }

        return changes;
    }

    private async Task<ILookup<long, string>> CalculateAsync(
        Session session, List<ObjectVersion> versions, ILookup<long, Entry> entries)
    {
        var settings = await Settings.LoadAsync(session);
        var siblings = versions.ToLookup(version => version.MasterId);
        var set = new List<(long Id, string Name)>();
        foreach (var name in IndicatorRules.All)
        {
            var rule = settings.IndicatorOf(name);
            var holds = versions.ConvertAll(version =>
                IndicatorRules.Holds(name, rule, version, entries[version.MasterId], siblings[version.MasterId]));
            if (rule.Delegate.Length > 0)
            {
                var questions = versions.Zip(
                    holds, (version, own) => Question(name, version, own, entries[version.MasterId]));
                holds =
                [
                    .. (await delegates.AskAsync(session.Call, name, rule.Delegate, "change.indicator", [.. questions]))
                    .Zip(holds, (answer, own) => answer.TryGetValue("set", out var given) ? given == "true" : own),
                ];
            }

            set.AddRange(versions.Where((_, index) => holds[index]).Select(version => (version.Id, name)));
        }

        return set.ToLookup(one => one.Id, one => one.Name);
    }

    private static Dictionary<string, string> Question(
        string name, ObjectVersion version, bool own, IEnumerable<Entry> entries) => new()
        {
            ["indicator"] = name,
            ["number"] = version.Number,
            ["revision"] = version.Revision,
            ["default"] = own ? "true" : "false",
            ["links"] = JsonSerializer.Serialize(
            entries.Where(entry => entry.Link.VersionId == version.Id).Select(
                entry => new
                {
                    change = entry.Lead.Number,
                    type = entry.Lead.Type,
                    state = entry.Lead.State,
                    kind = Words.Of(entry.Link.Kind),
                })),
        };

    private StampService.StampServiceClient Stamps(Call call) => new(peers.AsSystem(call));
}
