using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Versioning.Baselines;
using Plm.Versioning.Structures;
using Plm.Versioning.V1;

namespace Plm.Versioning.Objects;

/// <summary>Deletes versions, and an object with its last one. The rows stay, for questions about the past.</summary>
internal sealed class Deletion(Finder finder, AccessGate gate, Guards guards)
{
    public async Task<List<ObjectVersion>> DeleteAsync(Session session, DeleteObjectsRequest request)
    {
        // Nothing may start to use an object while it is being deleted.
        await CycleCheck.TakeTurnAsync(session);
        var found = await finder.LockAsync(session, request.Objects);
        var doomed = found.Named;
        if (request.AllRevisions)
        {
            await finder.RequireOnAllRevisionsAsync(session, found, Permissions.Read);
            doomed = [.. found.Revisions.SelectMany(all => all)];
        }

        doomed.ForEach(version => version.RequireEditable("delete"));
        await gate.RequireAsync(session.Call, Permissions.Delete, doomed);
        var ids = doomed.Select(version => version.Id).ToHashSet();
        var emptied = found.Revisions.Where(all => all.All(version => ids.Contains(version.Id))).Column(all => all.Key);
        await EraseAsync(session, doomed, emptied);
        return doomed;
    }

    /// <summary>
    /// For locked versions that the caller may remove, with the masters that are then left with none.
    /// </summary>
    public async Task EraseAsync(Session session, List<ObjectVersion> doomed, long[] emptied)
    {
        var ids = doomed.Column(version => version.Id);
        await RequireUnusedAsync(session, doomed, emptied);
        await BaselineStore.RequireUnheldAsync(session, $"i.version_id = ANY({ids})");
        await guards.AskAsync(session, VersionEvents.PreDelete, doomed.Select(version => version.ToGuarded()));
        await session.ExecuteAsync($"UPDATE versions SET delete_time = {session.Now} WHERE id = ANY({ids})");
        await Identities.RetireAsync(session, emptied);
        await session.ExecuteAsync($"UPDATE masters SET number_key = NULL WHERE id = ANY({emptied})");
        await session.ExecuteAsync($"DELETE FROM reservations WHERE master_id = ANY({emptied})");
        await session.LogAsync("deleted", doomed.Select(version => version.ToSubject()));
    }

    private async Task RequireUnusedAsync(Session session, List<ObjectVersion> doomed, long[] emptied)
    {
        var ids = doomed.Column(version => version.Id);
        var uses = await session.QueryAsync(
            $"""
            SELECT used, v.id, v.master_id FROM (
              {LineStore.UsesOf(emptied)}
              UNION ALL SELECT document_id, iteration_id FROM links
                WHERE document_id = ANY({doomed.Column(version => version.MasterId)})
                  AND (document_id = ANY({emptied}) OR document_version_id = ANY({ids}))
              UNION ALL SELECT context_id, iteration_id FROM effectivities JOIN versions ON id = version_id
                WHERE context_id = ANY({emptied}) AND until IS NULL
              UNION ALL SELECT master_id, iteration_id FROM versions
                WHERE master_id = ANY({doomed.Column(version => version.MasterId)})
                  AND ARRAY[one_off_of, upstream_id] && {ids}
            ) AS use
            JOIN iterations i ON i.id = use.iteration_id
            JOIN versions v ON v.id = i.version_id AND i.id IN (v.iteration_id, v.working_iteration_id)
            WHERE v.delete_time IS NULL AND v.end_time IS NULL AND v.id <> ALL({ids}) LIMIT 1
            """,
            row => (Used: row.Id("used"), User: row.Id("id")));
        if (uses is [var (used, user)])
        {
            var name =
                (await finder.ReadAsync(session, [ObjectRef.ToVersion(user)], allowMissing: true)).Named is [var shown]
                ? shown.Label
                : "something that you may not read";
            throw Refuse.Cannot(ErrorReason.InUse, "delete", doomed.Find(v => v.MasterId == used)!, $"{name} uses it");
        }
    }
}
