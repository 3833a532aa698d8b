using Plm.Platform.Events;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Baselines;

/// <summary>Baselines as a release reads and edits them.</summary>
internal static class BaselineImpacts
{
    public static async Task<List<BaselineFacts>> DescribeAsync(Session session, GetBaselineFactsRequest request)
    {
        var masterIds = request.MasterIds.Column(id => new MasterId(id));
        var facts = new List<BaselineFacts>();
        var named = request.NamedTime is { } time
            ? await BaselineStore.NamedAtAsync(session, request.Names, time.ToDateTimeOffset())
            : await BaselineStore.NamedAsync(session, request.Names);
        foreach (var (id, etag, baseline) in named)
        {
            facts.Add(new()
            {
                Object = AsObject(baseline),
                Locked = baseline.IsLocked,
                Lot = baseline.Lot,
                Etag = etag,
                Members = { VersionMessages.Plain(await VersionStore.HeldAsync(session, id, masterIds)) },
            });
        }

        return facts;
    }

    /// <summary>Baselines are locked before any object is, and in one order.</summary>
    public static async Task<List<(StoredBaseline Baseline, BaselineEdit Edit)>> LockAsync(
        Session session, IEnumerable<BaselineEdit> edits)
    {
        var locked = new List<(StoredBaseline, BaselineEdit)>();
        foreach (var edit in edits.OrderBy(edit => NameKey.Of(edit.Name), StringComparer.Ordinal))
        {
            await BaselineStore.LockAsync(session, edit.Name);
            var baseline = await BaselineStore.FindAsync(session, edit.Name);
            if (baseline is null || baseline.Etag != edit.Etag)
            {
                throw new RefusalException(
                    ErrorReason.Stale, $"The baseline {edit.Name} has changed since it was read.");
            }

            locked.Add((baseline, edit));
        }

        return locked;
    }

    public static async Task ApplyAsync(
        Session session,
        List<(StoredBaseline Baseline, BaselineEdit Edit)> edits,
        Dictionary<VersionId, Version> versions)
    {
        foreach (var (baseline, edit) in edits.Where(one => one.Edit.MasterIds.Count > 0))
        {
            var leaving = edit.MasterIds.Select(id => new MasterId(id));
            var joining = edit.PutVersionIds.Column(id => versions[new(id)]);
            await BaselineStore.ReplaceMembersAsync(session, baseline.Id, leaving, joining);
            await session.LogAsync("modified", BaselineRecord.Type, baseline.Record.Name);
        }
    }

    /// <summary>What the change service needs in order to ask access about the baseline.</summary>
    private static ObjectVersion AsObject(BaselineRecord baseline) => new()
    {
        Number = baseline.Name,
        Type = BaselineRecord.Type,
        TypePath = { BaselineRecord.Type },
        DomainId = baseline.DomainId,
        State = baseline.Governed.Target.State,
        Owner = baseline.Owner,
    };
}
