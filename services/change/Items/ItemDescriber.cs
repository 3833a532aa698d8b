using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Items;

/// <summary>Shows as much of a change item as the caller may read.</summary>
internal sealed class ItemDescriber(
    VersioningPeer versioning,
    BaselineReader baselines,
    ImpactedObjects impacted,
    FixedTracks tracks,
    RefusedReleases refusals,
    VarianceCheck variances,
    AccessGate gate)
{
    /// <summary>For a read, which is refused if memory is short. The answer to a write that is done never is.</summary>
    public async Task<ChangeItem> ShowAsync(Session session, ObjectVersion item)
    {
        var links = await LinkStore.CountWithTasksAsync(session, item.Id);
        session.Call.Memory?.HoldVersions(changed: 0, onlyRead: links);
        return await DescribeAsync(session, item);
    }

    /// <summary>A notice is shown with the links of its tasks.</summary>
    public async Task<ChangeItem> DescribeAsync(Session session, ObjectVersion item)
    {
        var call = session.Call;
        var links = await LinkStore.WithTasksAsync(session, item.Id);
        var above = await LinkStore.ToVersionAsync(session, item.Id);
        var ids = links.Select(link => link.VersionId).Union(above.Select(link => link.ItemId)).ToList();
        var readable = (await versioning.FindAsync(call, ids)).ToDictionary(version => version.Id);
        if (item.Kind() == ItemKind.Variance)
        {
            await CompleteVarianceAsync(call, item, links.FindAll(link => link.Kind == ChangeLinkKind.Affected));
        }

        await NameContextsAsync(
            call, [.. links.SelectMany(link => link.Details.Planned.Concat(link.Details.Replaced))]);
        var correctedSince = await CorrectedSinceAsync(call, item, links);

        IEnumerable<ChangeLink> ReadableLinks(ChangeLinkKind kind) =>
            from link in links
            where link.Kind == kind && readable.ContainsKey(link.VersionId)
            select new ChangeLink
            {
                Id = link.Id,
                Object = readable[link.VersionId],
                Details = link.Details,
                Task = readable.GetValueOrDefault(link.ItemId)?.Number ?? "",
                CorrectedSince = { correctedSince[link.Id] },
            };

        var (impacts, hidesBaselines) = await ReadableImpactsAsync(session, item.Id);
        var (objectImpacts, hidesObjects) = await impacted.DescribeAsync(session, item.Id);
        var (unapplied, hidesEffects) = await impacted.UnappliedAsync(session, item);
        var hidesImpacts = hidesBaselines || hidesObjects || hidesEffects;
        var described = new ChangeItem
        {
            Object = item,
            Affected = { ReadableLinks(ChangeLinkKind.Affected) },
            Results = { ReadableLinks(ChangeLinkKind.Resulting) },
            Corrections = { ReadableLinks(ChangeLinkKind.Correcting) },
            Hanging = { ReadableLinks(ChangeLinkKind.Hanging) },
            Tasks = { ReadableLinks(ChangeLinkKind.Task).Select(link => link.Object) },
            Addresses = { ReadableLinks(ChangeLinkKind.Addresses).Select(link => link.Object) },
            Above = { above.Select(link => readable.GetValueOrDefault(link.ItemId)).OfType<ObjectVersion>() },
            BaselineImpacts = { impacts },
            ObjectImpacts = { objectImpacts },
            UnappliedEffects = { unapplied },
            Incomplete = hidesImpacts || await AreSomeHiddenAsync(call, ids, readable.Count),
            ReworkReason = await refusals.ReworkReasonAsync(session, item),
        };
        if (item.Kind() == ItemKind.Variance && !VarianceRules.HasEnded(item))
        {
            var today = DateOnly.FromDateTime(session.Now.UtcDateTime);
            described.Warnings.Add(VarianceRules.Warnings(item, described.Affected, today));
            described.Warnings.Add(await LeftOutWarningsAsync(call, item, described.Affected));
            var findings = await variances.FindAsync(call, item, described.Affected);
            described.Warnings.Add(findings.Select(finding => finding.Text));
        }

        if (await tracks.DemandedAsync(session, item) is { } track)
        {
            described.Warnings.Add($"The change policy puts {item.Number} on the {track} track when it is submitted.");
        }

        return described;
    }

    /// <summary>Gives each stamp its context's number if the caller may read it, and otherwise none.</summary>
    public async Task NameContextsAsync(Call call, IReadOnlyCollection<EffectivityStamp> stamps)
    {
        var numbers = await ReadableNumbersAsync(call, stamps.Select(stamp => stamp.ContextId));
        foreach (var stamp in stamps)
        {
            stamp.Context = numbers.GetValueOrDefault(stamp.ContextId, "");
        }
    }

    /// <summary>By link id, the ranges that have taken the place of those that a released notice gave.</summary>
    private async Task<ILookup<long, EffectivityPeriod>> CorrectedSinceAsync(
        Call call, ObjectVersion item, List<ItemLink> links)
    {
        var isReleased = item.IsReleasedNotice();
        var ranged = links.FindAll(
            link => isReleased && link.Kind is ChangeLinkKind.Resulting or ChangeLinkKind.Correcting);
        var histories = (await versioning.RangeHistoriesAsync(call, ranged.Select(link => link.VersionId))).Periods
            .ToLookup(period => period.VersionId);
        var found = ranged.SelectMany(
            link => CorrectionRules.Since(link, item.MasterId, histories[link.VersionId]),
            (link, period) => (LinkId: link.Id, Period: period.Clone())).ToList();
        await NameContextsAsync(call, found.ConvertAll(one => one.Period.Stamp));

        var underChanges = found.Select(one => one.Period).Where(period => period.ChangeId != 0).ToList();
        var changes = (await versioning.RevisionsAsync(call, underChanges.Select(period => period.ChangeId)))
            .ToLookup(change => change.MasterId);
        foreach (var period in underChanges)
        {
            var change = changes[period.ChangeId].FirstOrDefault();
            period.Change = change?.Number ?? "(restricted)";
            period.Reason = change is null ? "" : period.Reason;
            period.ChangeId = 0;
        }

        return found.ToLookup(one => one.LinkId, one => one.Period);
    }

    private async Task<Dictionary<long, string>> ReadableNumbersAsync(Call call, IEnumerable<long> masterIds)
    {
        var request = new GetObjectsRequest
        {
            Objects = { masterIds.Except([0]).Select(ObjectRef.ToMaster) },
            AllowMissing = true,
            LatestReadable = true,
        };
        var readable = request.Objects.Count > 0 ? await versioning.GetAsync(call, request) : [];
        return readable.ToDictionary(one => one.MasterId, one => one.Number);
    }

    /// <summary>Gives each link all the units that it covers, and its stand-in's number.</summary>
    private async Task CompleteVarianceAsync(Call call, ObjectVersion variance, List<ItemLink> affected)
    {
        var numbers = await ReadableNumbersAsync(call, affected.Select(link => link.Details.StandInId));
        foreach (var details in affected.Select(link => link.Details))
        {
            var units = VarianceRules.UnitsOf(variance, details);
            details.Planned.Clear();
            details.Planned.Add(units);
            details.StandIn = numbers.GetValueOrDefault(details.StandInId, "");
        }
    }

    private async Task<IEnumerable<string>> LeftOutWarningsAsync(
        Call call, ObjectVersion variance, IList<ChangeLink> affected)
    {
        var revisions = await versioning.RevisionsAsync(call, affected.Select(link => link.Object.MasterId));
        return VarianceRules.LeftOut(affected, revisions.ToLookup(one => one.MasterId))
            .Select(one => $"{variance.Number} leaves out {one.Label}, so it does not cover the units that have it.");
    }

    /// <summary>An import that failed at its commit leaves ids that name nothing, and those hide nothing.</summary>
    private async Task<bool> AreSomeHiddenAsync(Call call, List<long> ids, int readable) =>
        readable < ids.Count && readable < (await versioning.FindAsync(call.Elevated(), ids)).Count;

    private async Task<(IEnumerable<BaselineImpact> Impacts, bool HidesSome)> ReadableImpactsAsync(
        Session session, long itemId)
    {
        var impacts = await ImpactStore.OfAsync(session, itemId);
        var found = await baselines.MeantByAsync(session, itemId, impacts.ConvertAll(impact => impact.Baseline));
        var readable = await gate.FilterAsync(session.Call, Permissions.Read, found.ConvertAll(one => one.Object));
        var shown = impacts.IntersectBy(readable.Select(one => one.Number), impact => impact.Baseline)
            .Select(impact => new BaselineImpact { Baseline = impact.Baseline, Intent = impact.Intent });
        return (shown, readable.Count < found.Count);
    }
}
