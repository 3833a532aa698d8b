using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Hooks.V1;

namespace Plm.Change.Items;

/// <summary>
/// The releases that are refused to a robot. Its words end up in the process, the history and inboxes, so they name
/// only what the process is about. The causes are kept, and worded again for each reader who may know more.
/// </summary>
internal sealed class RefusedReleases(Database database, VersioningPeer versioning, AccessGate gate)
{
    public async Task<RefusalException> RecordAsync(Call call, long versionId, string message, List<Blocker> blockers)
    {
        var causes = blockers.ConvertAll(RefusedCause.Of);
        await database.WriteAsync(call, inert => RefusalStore.PutAsync(inert, versionId, causes));
        var onlyItself = new HashSet<long> { versionId };
        return new(ErrorReason.ReleaseBlocked, message)
        {
            Problems = [.. causes.Select(cause => cause.For(onlyItself)).Distinct()],
        };
    }

    /// <summary>Null if no release was refused to the version's process.</summary>
    public async Task<Passage?> WordAsync(Session session, long versionId, IEnumerable<string> users)
    {
        var causes = await RefusalStore.OfAsync(session, versionId);
        if (causes.Count == 0)
        {
            return null;
        }

        var system = session.Call.Elevated();
        var ids = causes.SelectMany(cause => cause.Wordings).SelectMany(one => one.VersionIds).Distinct();
        var named = await versioning.FindAsync(system, ids);
        var passage = new Passage { Shared = RefusedCause.Shared(causes, versionId) };
        foreach (var user in users.Except(["", Call.SystemUser]).Where(_ => named.Count > 0))
        {
            var allowed = await gate.AllowsUserAsync(system with { User = user }, Permissions.Read, named);
            var readableIds = named.Where((_, index) => allowed[index]).Select(one => one.Id).Append(versionId);
            passage.ByUser[user] = RefusedCause.InWords(causes, readableIds.ToHashSet());
        }

        return passage;
    }

    /// <summary>Why an item came back from its review, for the caller.</summary>
    public async Task<string> ReworkReasonAsync(Session session, ObjectVersion item)
    {
        var user = session.Call.User;
        var reason = await ReviewStore.ReworkReasonAsync(session, item.Lifecycle.Phase) ?? "";
        var passage = reason.Length > 0 ? await WordAsync(session, item.Id, [user]) : null;
        return passage is not null && passage.ByUser.TryGetValue(user, out var own)
            ? reason.Replace(passage.Shared, own, StringComparison.Ordinal)
            : reason;
    }
}
