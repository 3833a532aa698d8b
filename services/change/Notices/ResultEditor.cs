using Plm.Change.V1;
using Plm.Effectivity.V1;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Change.Notices;

/// <summary>Puts objects under an open notice, and takes them off.</summary>
internal sealed class ResultEditor(VersioningPeer versioning, AccessGate gate, NoticeReader notices, Peers peers)
{
    /// <summary>Safe to repeat after a crash: a revision that was made is then simply taken as it is.</summary>
    public async Task AddAsync(Session session, ObjectVersion notice, AddResultsRequest request)
    {
        var call = session.Call;
        var given = request.Effectivity is null ? null : await NormalizeAsync(call, request.Effectivity);

        // Two notices must not both find an object free.
        await session.LockAsync("results");
        var named = await versioning.GetCurrentAsync(call, new GetObjectsRequest { Objects = { request.Objects } });
        var (frozen, unreleased) =
            (named.FindAll(v => v.Lifecycle.NeedsRevising), named.FindAll(v => !v.Lifecycle.NeedsRevising));
        await RequireFreeAsync(session, notice, named);
        await gate.RequireAsync(call, Permissions.Modify, unreleased);
        await PutAsync(session, notice, [.. unreleased, .. await ReviseAsync(call, frozen)], given);
    }

    /// <summary>It takes none of this service's locks, whose holders may be waiting for the import's.</summary>
    public async Task AttachAsync(Session session, AttachResultsRequest request)
    {
        if (request.Changed.Count > 0)
        {
            await RequireFreeAsync(session, request.Notice, [.. request.Changed]);
        }

        await PutAsync(session, request.Notice, [.. request.Changed], request.Planned);
        await PutAsync(session, request.Notice, [.. request.Created], null);
    }

    public async Task RemoveAsync(Session session, ObjectVersion notice, RemoveResultsRequest request)
    {
        var named = await versioning.GetAsync(session.Call, request.Objects);
        var planned = await NoticeStore.ResultsAsync(session, notice.Id);
        var results = (await notices.ReadableAsync(session.Call, planned.Keys.Select(ObjectRef.ToVersion)))
            .ToLookup(version => version.MasterId);
        if (named.Find(version => !results.Contains(version.MasterId)) is { } stranger)
        {
            throw new RefusalException(ErrorReason.NotFound, $"{stranger.Number} is not under {notice.Number}.");
        }

        var removed = named.SelectMany(version => results[version.MasterId]).ToList();
        await NoticeStore.RemoveResultsAsync(session, notice.Id, removed.Column(version => version.Id));
        await LogAsync(session, "result-removed", notice, removed);
    }

    private static async Task PutAsync(
        Session session, ObjectVersion notice, List<ObjectVersion> results, EffectivityStamp? given)
    {
        var planned = await NoticeStore.ResultsAsync(session, notice.Id);
        await NoticeStore.PutResultsAsync(session, notice.Id, results.ToDictionary(version => version.Id, version =>
        {
            var kept = planned.GetValueOrDefault(version.Id, []);
            return given is null ? kept : [.. kept.Where(stamp => !stamp.HasScopeOf(given)), given];
        }));
        await LogAsync(session, "result-added", notice, results);
    }

    private static Task LogAsync(Session session, string name, ObjectVersion notice, List<ObjectVersion> results) =>
        session.LogAsync(
            name, results.Select(v => v.ToSubject()), new Dictionary<string, string> { ["notice"] = notice.Number });

    private async Task<EffectivityStamp> NormalizeAsync(Call call, Common.V1.Effectivity effectivity) =>
        (await new EffectivityService.EffectivityServiceClient(peers.As(call))
            .NormalizeAsync(new() { Effectivities = { effectivity } })).Stamps[0];

    private async Task<IEnumerable<ObjectVersion>> ReviseAsync(Call call, List<ObjectVersion> frozen) =>
        frozen.Count == 0
        ? []
        : (await new ObjectService.ObjectServiceClient(peers.As(call))
            .ReviseAsync(new() { Objects = { frozen.Select(version => ObjectRef.ToVersion(version.Id)) } })).Objects;

    private async Task RequireFreeAsync(Session session, ObjectVersion notice, List<ObjectVersion> versions)
    {
        if (versions.Count == 0
            || versions.Exists(version => version.TypePath.Contains("change-item") || version.Sandbox.Length > 0))
        {
            throw Refuse.Invalid("Name one or more parts or documents from outside a sandbox.");
        }

        var holds = await NoticeStore.HoldersAsync(session, versions.Column(version => version.Id));
        holds.RemoveAll(hold => hold.NoticeId == notice.Id);
        var holders = await notices.ReadableAsync(
            session.Call.Elevated(), holds.Select(hold => ObjectRef.ToVersion(hold.NoticeId)));
        if (holders.Find(other => !other.Lifecycle.Frozen) is { } holder)
        {
            var held = versions.Find(
                version => holds.Exists(h => (h.NoticeId, h.VersionId) == (holder.Id, version.Id)))!;
            var name = (await gate.AllowsUserAsync(session.Call, Permissions.Read, [holder]))[0]
                ? holder.Number
                : "another notice";
            throw Refuse.Cannot(
                ErrorReason.InUse, "add", held, $"it is under {name}", "Release that first, or take it off.");
        }

        if (versions.Find(version => version.Lifecycle.Locked) is { } locked)
        {
            throw Refuse.Cannot(ErrorReason.Locked, "add", locked, $"it is {locked.State}");
        }
    }
}
