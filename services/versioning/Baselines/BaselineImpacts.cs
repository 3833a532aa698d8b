using Plm.Platform.Events;
using Plm.Versioning.Objects;
using Plm.Versioning.V1;

namespace Plm.Versioning.Baselines;

/// <summary>Baselines as a release reads and edits them.</summary>
internal static class BaselineImpacts
{
    public static async Task<List<BaselineFacts>> DescribeAsync(Session session, GetBaselineFactsRequest request)
    {
        var facts = new List<BaselineFacts>();
        foreach (var baseline in await BaselineStore.ListAsync(
            session, $"name_key = ANY({request.Names.Column(VersionIndex.KeyOf)})"))
        {
            var members = await VersionStore.IterationsAsync(session, $"""
                i.id IN (SELECT iteration_id FROM baseline_members
                  WHERE baseline_id = {baseline.Id} AND until IS NULL
                    AND master_id = ANY({request.MasterIds.ToArray()}))
                """);
            facts.Add(new()
            {
                Object = baseline.AsObject(),
                Locked = baseline.Locked,
                Lot = baseline.Lot,
                Etag = baseline.Etag,
                Members = { members },
            });
        }

        return facts;
    }

    /// <summary>Baselines are locked before any object is, and in one order.</summary>
    public static async Task<List<(BaselineRecord Baseline, BaselineEdit Edit)>> LockAsync(
        Session session, IEnumerable<BaselineEdit> edits)
    {
        var locked = new List<(BaselineRecord, BaselineEdit)>();
        foreach (var edit in edits.OrderBy(edit => VersionIndex.KeyOf(edit.Name), StringComparer.Ordinal))
        {
            await BaselineStore.TakeTurnAsync(session, edit.Name);
            locked.Add(
                await BaselineStore.ListAsync(session, $"name_key = {VersionIndex.KeyOf(edit.Name)}") is [var baseline]
                    && baseline.Etag == edit.Etag
                    ? (baseline, edit)
                    : throw new RefusalException(
                        ErrorReason.Stale, $"The baseline {edit.Name} has changed since it was read."));
        }

        return locked;
    }

    public static async Task ApplyAsync(
        Session session, List<(BaselineRecord Baseline, BaselineEdit Edit)> edits,
        Dictionary<long, ObjectVersion> versions)
    {
        foreach (var (baseline, edit) in edits.Where(one => one.Edit.MasterIds.Count > 0))
        {
            await BaselineStore.ReplaceAsync(
                session, baseline.Id, [.. edit.MasterIds], [.. edit.PutVersionIds.Select(id => versions[id])]);
            await session.LogAsync("modified", BaselineRecord.Type, baseline.Name);
        }
    }
}
