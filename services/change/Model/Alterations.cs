namespace Plm.Change.Model;

/// <summary>
/// Tells which units a release cannot change, so that they need not be compared. A range that starts after years of
/// earlier ones then costs one comparison, and not one for each of those.
/// </summary>
internal sealed class Alterations(ReleasePlan plan)
{
    private readonly List<(Claim Before, Claim After)> _altered =
    [
        .. from version in plan.Results.Select(one => one.MasterId).Distinct().SelectMany(id => plan.Revisions[id])
           let before = new Claim(version.Lifecycle.Effective, [.. version.Effectivities])
           let after = new Claim(plan.IsEffectiveAfterwards(version), plan.RangesAfter(version))
           where before.IsEffective != after.IsEffective || !before.Ranges.SequenceEqual(after.Ranges)
           select (before, after),
    ];

    private enum Standing
    {
        Out,
        Unopposed,
        Matching,
    }

    /// <summary>Whether any revision stands otherwise for these units and days after the release.</summary>
    public bool MayChange(long endItemId, Piece? units, Piece? days) =>
        _altered.Exists(one => one.Before.For(endItemId, units, days) != one.After.For(endItemId, units, days));

    /// <summary>All that picking by effectivity goes by in one revision.</summary>
    private sealed record Claim(bool IsEffective, List<EffectivityStamp> Ranges)
    {
        public Standing For(long endItemId, Piece? units, Piece? days)
        {
            var verdicts = new[] { Judge(endItemId, units), Judge(endItemId, days) };
            if (!IsEffective || verdicts.Contains(false))
            {
                return Standing.Out;
            }

            return verdicts.Contains(true) ? Standing.Matching : Standing.Unopposed;
        }

        /// <summary>Null when it has no ranges of that kind for the end item, nor any that hold for all.</summary>
        private bool? Judge(long endItemId, Piece? piece)
        {
            var ofTheKind = Ranges.FindAll(stamp => stamp.Kind == piece?.Units.Kind);
            var judged = ofTheKind.Find(one => one.ContextId == endItemId) ?? ofTheKind.Find(one => one.ContextId == 0);
            return judged?.Includes(piece!.Units.Keys[0].Start);
        }
    }
}
