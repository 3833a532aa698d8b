using Plm.Effectivity.V1;

namespace Plm.Effectivity.Model;

/// <summary>Works out the stamps of all the revisions that an edit of ranges reaches.</summary>
internal static class CloseOff
{
    /// <summary>
    /// There is a change for every revision, so that the commit fails if any has moved on. Each has only the stamps
    /// that are new.
    /// </summary>
    public static PrepareEffectivityResponse Plan(
        RangeEdit edit, IReadOnlyCollection<ObjectVersion> revisions, Func<EffectivityStamp, RangeFormat> formatOf)
    {
        var plan = new PrepareEffectivityResponse();
        var assignmentsOf = edit.Assignments.ToLookup(assignment => assignment.VersionId);
        foreach (var view in revisions.GroupBy(version => (version.MasterId, version.View)))
        {
            var assignments = view.SelectMany(version => assignmentsOf[version.Id]).ToList();
            var changes = view.ToDictionary(
                version => version.Id, version => new StampChange { VersionId = version.Id, Etag = version.Etag });
            var scopes = view.Where(edit.Moves).SelectMany(version => version.Effectivities)
                .Concat(assignments.Select(assignment => assignment.Stamp))
                .DistinctBy(stamp => (stamp.Kind, stamp.ContextId));
            foreach (var scope in scopes)
            {
                var inScope = assignments.FindAll(assignment => assignment.Stamp.SharesScopeWith(scope));
                var sharing = new UnitSharing(formatOf(scope), scope, [.. view], edit with { Assignments = inScope });
                sharing.Settle();
                foreach (var (id, stamp) in sharing.Stamps)
                {
                    var cause = inScope.Find(assignment => assignment.VersionId == id) ?? inScope.LastOrDefault();
                    changes[id].Effectivities.Add(stamp);
                    changes[id].RangeNote ??= cause?.Note;
                }

                plan.Withheld.Add(sharing.Withheld);
            }

            plan.Changes.Add(changes.Values);
        }

        return plan;
    }
}
