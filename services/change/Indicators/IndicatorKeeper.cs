using System.Text.Json;
using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Platform.Hooks;
using Plm.Versioning.V1;

namespace Plm.Change.Indicators;

/// <summary>Makes stored indicators agree with the links. Events and the recalculation share it.</summary>
internal sealed class IndicatorKeeper(
    GovernedLinks governed, Delegates delegates, VersioningPeer versioning, Peers peers)
{
    private const int MastersAtOnce = 5000;

    /// <summary>For what some changes link, or with none for all that has a link or an indicator.</summary>
    public async Task<List<IndicatorChange>> RecalculateAsync(Session session, List<ObjectVersion> changes)
    {
        var masterIds = new List<long>();
        if (changes.Count > 0)
        {
            var links = await LinkStore.WithTasksAsync(session, changes.Column(one => one.Id));
            masterIds.AddRange(links.Select(link => link.MasterId));
        }
        else
        {
            masterIds.AddRange(await LinkStore.LinkedMastersAsync(session));
            masterIds.AddRange(await OverrideStore.MastersAsync(session));
            masterIds.AddRange((await Stamps(session.Call).ListIndicatedAsync(new())).MasterIds);
        }

        return [.. (await RefreshAsync(session, masterIds)).OrderBy(change => change.Number, StringComparer.Ordinal)];
    }

    /// <summary>Refreshes of an object take turns, and each reads afresh, so the last leaves what is true.</summary>
    public async Task<List<IndicatorChange>> RefreshAsync(Session session, IEnumerable<long> masterIds)
    {
        var changes = new List<IndicatorChange>();
        foreach (var masters in masterIds.Distinct().Order().Chunk(MastersAtOnce))
        {
            await IndicatorLocks.TakeAsync(session, masters);
            var revisions = (await versioning.RevisionsAsync(session.Call.Elevated(), masters))
                .FindAll(version => version.Kind() == ItemKind.Other);
            var links = (await governed.ToMastersAsync(session, masters)).ToLookup(one => one.Link.MasterId);
            var wanted = await CalculateAsync(session, revisions, links);
            var stale = revisions.FindAll(version => !wanted[version.Id].SequenceEqual(version.Indicators));
            var indicated = stale.Select(one => new Indicated { VersionId = one.Id, Indicators = { wanted[one.Id] } });
            var request = new SetIndicatorsRequest
            {
                Versions = { indicated },
                Variances = { await VariancesAsync(session, revisions, links) },
            };
            if (request.Versions.Count + request.Variances.Count > 0)
            {
                await Stamps(session.Call).SetIndicatorsAsync(request);
            }

            changes.AddRange(stale.SelectMany(version => Differences(version, wanted[version.Id])));
        }

        return changes;
    }

    /// <summary>Tells versioning what lies behind the indicator variance, and leaves the indicators alone.</summary>
    public async Task MarkVariancesAsync(Session session, List<long> masterIds)
    {
        if (masterIds.Count == 0)
        {
            return;
        }

        await IndicatorLocks.TakeAsync(session, [.. masterIds]);
        var revisions = await versioning.RevisionsAsync(session.Call.Elevated(), masterIds);
        var links = (await governed.ToMastersAsync(session, [.. masterIds])).ToLookup(one => one.Link.MasterId);
        var variances = await VariancesAsync(session, revisions, links);
        await Stamps(session.Call).SetIndicatorsAsync(new() { Variances = { variances } });
    }

    /// <summary>For each version that has variances, or has had them until now.</summary>
    private static async Task<IEnumerable<VersionVariances>> VariancesAsync(
        Session session, List<ObjectVersion> versions, ILookup<long, GovernedLink> linksByMaster)
    {
        var rule = (await SettingsStore.LoadAsync(session)).IndicatorOf(IndicatorRules.Variance);
        return
            from version in versions
            let links = IndicatorRules.VariancesOn(version, rule, linksByMaster[version.MasterId]).ToList()
            where links.Count > 0 || version.Indicators.Contains(IndicatorRules.Variance)
            select new VersionVariances
            {
                VersionId = version.Id,
                Marks = { links.Select(VarianceRules.MarkOf).Distinct() },
            };
    }

    private static IEnumerable<IndicatorChange> Differences(ObjectVersion version, IEnumerable<string> wanted) =>
        from name in IndicatorRules.All
        where wanted.Contains(name) != version.Indicators.Contains(name)
        select new IndicatorChange
        {
            Number = version.Number,
            Revision = version.Revision,
            Indicator = name,
            Set = wanted.Contains(name),
        };

    private static Dictionary<string, string> Question(
        string indicator, ObjectVersion version, bool byDefault, IEnumerable<GovernedLink> links)
    {
        var ownLinks = links.Where(one => one.Link.VersionId == version.Id).Select(one => new
        {
            change = one.Lead.Number,
            type = one.Lead.Type,
            state = one.Lead.State,
            kind = Words.Of(one.Link.Kind),
        });
        return new()
        {
            ["indicator"] = indicator,
            ["number"] = version.Number,
            ["revision"] = version.Revision,
            ["default"] = byDefault ? "true" : "false",
            ["links"] = JsonSerializer.Serialize(ownLinks),
        };
    }

    /// <summary>
    /// The indicators that each version should have, by its id. A delegate overrules the rule, and a given value both.
    /// </summary>
    private async Task<ILookup<long, string>> CalculateAsync(
        Session session, List<ObjectVersion> versions, ILookup<long, GovernedLink> linksByMaster)
    {
        var settings = await SettingsStore.LoadAsync(session);
        var revisions = versions.ToLookup(version => version.MasterId);
        var overrides = (await OverrideStore.OfVersionsAsync(session, versions.Column(version => version.Id)))
            .ToDictionary(one => (one.VersionId, one.Indicator), one => one.IsOn);
        var set = new List<(long VersionId, string Indicator)>();
        foreach (var name in IndicatorRules.All)
        {
            var rule = settings.IndicatorOf(name);
            var holds = versions.ConvertAll(
                one => IndicatorRules.Holds(name, rule, one, linksByMaster[one.MasterId], revisions[one.MasterId]));
            if (rule.Delegate.Length > 0)
            {
                var questions = versions.Zip(
                    holds, (one, own) => Question(name, one, own, linksByMaster[one.MasterId]));
                var answers = await delegates.AskAsync(
                    session.Call, name, rule.Delegate, "change.indicator", [.. questions]);
                holds = [.. answers.Zip(holds, Overruled)];
            }

            var having = versions.Where((one, index) => overrides.GetValueOrDefault((one.Id, name), holds[index]));
            set.AddRange(having.Select(version => (version.Id, name)));
        }

        return set.ToLookup(one => one.VersionId, one => one.Indicator);

        static bool Overruled(IReadOnlyDictionary<string, string> answer, bool byDefault) =>
            answer.TryGetValue("set", out var given) ? given == "true" : byDefault;
    }

    private StampService.StampServiceClient Stamps(Call call) => new(peers.AsSystem(call));
}
