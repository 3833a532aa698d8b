using Grpc.Core;
using Plm.Change.Model;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Items;

/// <summary>One of a release's warnings, about a version that a variance affects.</summary>
internal sealed record VarianceFinding(string Name, ObjectVersion Affected, string Text);

/// <summary>Finds the end items and stand-ins of a variance that are probably mistakes.</summary>
internal sealed class VarianceCheck(DependencyReader dependencies, Peers peers)
{
    /// <summary>The links are as the caller is shown them, with no number for what the caller may not read.</summary>
    public async Task<List<VarianceFinding>> FindAsync(Call call, ObjectVersion variance, IList<ChangeLink> affected)
    {
        var standInIds = affected.Select(link => link.Details.StandInId).Except([0]);
        var standIns = (await dependencies.RevisionsAsync(call, standInIds)).ToLookup(one => one.MasterId);
        var inUnits = affected.Where(link => link.Object.IsPart() && ContextsOf(link).Any()).ToList();
        var reach = inUnits.Count > 0 ? await ReachAsync(call, inUnits.ConvertAll(link => link.Object)) : null;
        return
        [
            .. inUnits.SelectMany(link => reach is null ? [] : WrongEndItems(variance, link, reach)),
            .. affected.Select(link => UnusableStandIn(link, standIns[link.Details.StandInId]))
                .OfType<VarianceFinding>(),
        ];
    }

    private static IEnumerable<EffectivityStamp> ContextsOf(ChangeLink link) =>
        link.Details.Planned.Where(stamp => stamp.ContextId != 0);

    private static IEnumerable<VarianceFinding> WrongEndItems(ObjectVersion variance, ChangeLink link, Reach reach)
    {
        var part = link.Object;
        var above = reach.AtOrAbove(part.MasterId);
        foreach (var stamp in ContextsOf(link).Where(stamp => !above.Contains(stamp.ContextId)))
        {
            var endItem = Optional.Text(stamp.Context) ?? "that end item";
            yield return new(
                WarningNames.EndItemLacksPart, part,
                $"{variance.Number} covers {part.Label} in {stamp.Describe()}, but {endItem} does not contain "
                + $"{part.Number}.");
        }
    }

    private static VarianceFinding? UnusableStandIn(ChangeLink link, IEnumerable<ObjectVersion> revisions)
    {
        var lastFrozen = revisions.LastOrDefault(one => one is { OneOffOf: 0, UpstreamId: 0, Lifecycle.Frozen: true });
        var isUsable = lastFrozen?.Lifecycle.Released ?? revisions.Any(one => one.Lifecycle.Released);
        if (link.Details.StandInId == 0 || isUsable)
        {
            return null;
        }

        var what = link.Details.StandIn.Length > 0
            ? $"the stand-in {link.Details.StandIn}, which is {lastFrozen?.State ?? "not released"}"
            : "a stand-in that you may not read, and that cannot be built with";
        return new(WarningNames.UnusableSubstitute, link.Object, $"{link.Object.Label} has {what}.");
    }

    /// <summary>Null when more lies above the parts than can be traced.</summary>
    private async Task<Reach?> ReachAsync(Call call, List<ObjectVersion> parts)
    {
        try
        {
            var trace = await new ImpactService.ImpactServiceClient(peers.AsSystem(call)).TraceImpactAsync(
                new() { Objects = { parts.Select(one => ObjectRef.ToVersion(one.Id)) }, OnlyAssemblies = true });
            var users = parts.Concat(trace.Objects.Select(one => one.Object)).DistinctBy(one => one.Id).ToList();
            return new(users, await dependencies.OfAsync(call, users), Revisions: []);
        }
        catch (RpcException refusal) when (refusal.Reason() == ErrorReason.LimitExceeded)
        {
            return null;
        }
    }
}
