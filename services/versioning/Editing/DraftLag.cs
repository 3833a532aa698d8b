using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>A draft that lacks the changes of a released revision, and the last iteration that both share.</summary>
internal sealed record DraftLag(Version Draft, Version Released, IterationId Base)
{
    public static async Task<List<DraftLag>> FindAsync(
        Session session, IEnumerable<Version> drafts, ILookup<MasterId, Version> revisions)
    {
        var pairs = drafts
            .Select(draft => (Draft: draft, Released: DraftRules.ReleaseBefore(draft, revisions[draft.MasterId])))
            .Where(pair => pair.Released is not null)
            .ToList();
        if (pairs.Count == 0)
        {
            return [];
        }

        var lineage = await LineageStore.LoadAsync(
            session, pairs.SelectMany(pair => new[] { pair.Draft.IterationId, pair.Released!.IterationId }));
        var lags = new List<DraftLag>();
        foreach (var (draft, released) in pairs)
        {
            if (lineage.MergeBase(draft.IterationId, released!.IterationId) is { } shared
                && shared != released.IterationId)
            {
                lags.Add(new(draft, released, shared));
            }
        }

        return lags;
    }
}
