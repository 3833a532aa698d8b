using Plm.Change.V1;
using Plm.Versioning.V1;
using static Plm.Change.Model.WarningMessages;
using static Plm.Common.V1.WarningNames;

namespace Plm.Change.Model;

/// <summary>One effect of a release, with the comparisons that it sums up.</summary>
internal sealed record ComparedEffect(EndItemEffect Effect, List<UnitOutcome> Outcomes)
{
    public IEnumerable<Difference> RealDifferences => Real.SelectMany(outcome => outcome.Diff.Differences);

    private IEnumerable<UnitOutcome> Real => Outcomes.Where(outcome => outcome.HasRealUnits);

    /// <summary>The results, given by id, that some of these units newly get.</summary>
    public IEnumerable<ObjectVersion> Entering(ILookup<long, ObjectVersion> results) =>
        Real.SelectMany(outcome => outcome.Diff.EnteringIds).Distinct().Order().SelectMany(id => results[id]);
}

/// <summary>What a release does to the end items. If a limit cut that short, the warning says so.</summary>
internal sealed record UnitEffects(List<ComparedEffect> Effects, ReleaseWarning? CutShort);

/// <summary>The warnings that only the assemblies above a release's results show.</summary>
internal static class UnitWarnings
{
    public static IEnumerable<ReleaseWarning> Of(ReleasePlan plan, Reach reach, UnitEffects units) =>
    [
        .. units.CutShort is { } cut ? [cut] : ReachingNoUnit(plan, units),
        .. ChangingBuiltUnits(plan, units),
        .. MovingChanges(plan, units),
        .. units.Effects.SelectMany(one => UnresolvedLines(one.Effect)),
        .. plan.Results.Where(result => result.IsPart()).SelectMany(result => WrongEndItems(plan, reach, result)),
        .. plan.Results.Where(result => !result.IsPart()).SelectMany(one => DocumentWarnings.Of(plan, reach, one)),
        .. plan.Results.Where(plan.Withdraws).SelectMany(result => RemainingUsers(plan, reach, result)),
    ];

    private static IEnumerable<ReleaseWarning> ReachingNoUnit(ReleasePlan plan, UnitEffects units)
    {
        var reaching = units.Effects.SelectMany(one => one.Outcomes)
            .Where(outcome => outcome.HasRealUnits)
            .SelectMany(outcome => outcome.Diff.EnteringIds)
            .ToHashSet();
        return
            from result in plan.Results
            where result.IsPart() && plan.Arrives(result) && !reaching.Contains(result.Id)
            where plan.PredecessorOf(result) is not null
            where result.OneOffOf == 0 || plan.RangesAfter(result).Count > 0
            select Warning(
                ReachesNoUnit,
                $"{result.Label} would reach no unit: each unit that has {result.Number} keeps another revision.",
                result);
    }

    /// <summary>A part's first release changes nothing that was built.</summary>
    private static IEnumerable<ReleaseWarning> ChangingBuiltUnits(ReleasePlan plan, UnitEffects units)
    {
        var toldOf = ReleaseWarnings.Of(plan).Where(one => one.Name == ChangesBuiltUnits)
            .Select(one => one.VersionIds[0])
            .ToHashSet();
        var revisions = plan.Results.Select(result => plan.Revisions[result.MasterId])
            .Where(all => all.Any(one => one.Lifecycle.Effective) && !all.Any(one => toldOf.Contains(one.Id)))
            .SelectMany(all => all)
            .DistinctBy(one => one.Id)
            .ToDictionary(one => one.Id);
        return
            from compared in units.Effects
            from id in compared.Outcomes.Where(one => one.MayBeBuilt).SelectMany(one => one.Diff.EnteringIds).Distinct()
            where revisions.ContainsKey(id)
            let text = $"{revisions[id].Label} changes {compared.Effect.InWords()}, built ones included."
            select Warning(ChangesBuiltUnits, text, revisions[id]).Naming(compared.Effect.EndItemId);
    }

    private static IEnumerable<ReleaseWarning> MovingChanges(ReleasePlan plan, UnitEffects units)
    {
        var results = plan.Results.ToLookup(result => result.Id);
        return units.Effects.SelectMany(compared =>
        {
            var entering = compared.Entering(results).ToList();
            return UndoingChanges(plan, compared, entering).Concat(ForwardChanges.Warnings(plan, compared, entering));
        });
    }

    /// <summary>For a result that takes units from a revision whose changes it does not have.</summary>
    private static IEnumerable<ReleaseWarning> UndoingChanges(
        ReleasePlan plan, ComparedEffect compared, List<ObjectVersion> entering)
    {
        bool Replaces(ObjectVersion result, ObjectVersion other) =>
            compared.RealDifferences
                .Any(one => one.VersionIds.Contains(result.Id) && one.VersionIds.Contains(other.Id));

        return
            from result in entering
            from other in plan.Revisions[result.MasterId]
            where other.Lifecycle.Effective && plan.Descent.Lacks(result, other) && Replaces(result, other)
            let text = $"{result.Label} lacks the changes of {other.Label}, so it undoes them in "
                + $"{compared.Effect.InWords()}."
            select Warning(UndoesChange, text, result, other).Naming(compared.Effect.EndItemId);
    }

    private static IEnumerable<ReleaseWarning> UnresolvedLines(EndItemEffect effect) =>
        from difference in effect.Differences
        where difference is { Kind: DifferenceKind.Revised, After: "unresolved" }
        select new ReleaseWarning
        {
            Name = UnresolvedLine,
            Text = $"In {effect.InWords()}, no revision of {difference.Number} would be effective.",
            VersionIds = { difference.VersionIds },
            MasterIds = { difference.MasterIds, effect.EndItemId },
        };

    private static IEnumerable<ReleaseWarning> WrongEndItems(ReleasePlan plan, Reach reach, ObjectVersion result) =>
        from stamp in plan.RangesAfter(result)
        where stamp.ContextId != 0 && (plan.Arrives(result) || !result.Effectivities.Any(stamp.SharesScopeWith))
        where !reach.AtOrAbove(result.MasterId).Contains(stamp.ContextId)
        let text = $"{result.Label} is planned for {stamp.Describe()}, but {stamp.Context} does not contain "
            + $"{result.Number}."
        select Warning(EndItemLacksPart, text, result).Naming(stamp.ContextId);

    /// <summary>The released assemblies that use a withdrawn result, and that the release leaves as they are.</summary>
    private static IEnumerable<ReleaseWarning> RemainingUsers(ReleasePlan plan, Reach reach, ObjectVersion withdrawn) =>
        from user in reach.ParentsOf(withdrawn.MasterId)
        where user.Lifecycle.Released && !plan.Revisions[user.MasterId].Any(plan.Moves)
        select Warning(StillUsed, $"{user.Label} is released, and still uses {withdrawn.Number}.", withdrawn, user);
}
