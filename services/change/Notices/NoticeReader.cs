using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Notices;

/// <summary>Fetches notices, and shows as much of one as the caller may read.</summary>
internal sealed class NoticeReader(VersioningPeer versioning, AccessGate gate)
{
    public const string Type = "change-notice";

    public async Task<ObjectVersion> GetAsync(Call call, ObjectRef? reference)
    {
        var notice = (await versioning.GetCurrentAsync(call, new() { Objects = { reference ?? new ObjectRef() } }))[0];
        return notice.TypePath.Contains(Type)
            ? notice
            : throw Refuse.Invalid($"{notice.Number} is a {notice.Type}, and not a change notice.");
    }

    /// <summary>Makes this service's writes to a notice take turns, and returns the notice as it then is.</summary>
    public async Task<ObjectVersion> LockAsync(Session session, ObjectRef? reference)
    {
        await session.LockAsync($"notice:{(await GetAsync(session.Call, reference)).Id}");
        return await GetAsync(session.Call, reference);
    }

    public async Task RequireOpenAsync(Call call, ObjectVersion notice, string action)
    {
        if (notice.Lifecycle.Frozen || notice.Lifecycle.Locked)
        {
            throw new RefusalException(
                ErrorReason.WrongState, $"Cannot {action} {notice.Number}: it is {notice.State}.")
            {
                Subject = notice.Number,
                Expected = "open",
                Found = notice.State,
            };
        }

        await gate.RequireAsync(call, Permissions.Modify, [notice]);
    }

    /// <summary>Those of the objects that the caller may read.</summary>
    public Task<List<ObjectVersion>> ReadableAsync(Call call, IEnumerable<ObjectRef> references) =>
        versioning.GetAsync(
            call, new GetObjectsRequest { Objects = { references }, AllowMissing = true, LatestReadable = true });

    /// <summary>Gives each stamp its context's number if the caller may read it, and otherwise none.</summary>
    public async Task NameContextsAsync(Call call, IReadOnlyCollection<EffectivityStamp> stamps)
    {
        var ids = stamps.Select(stamp => stamp.ContextId).Where(id => id != 0).Distinct().Column(ObjectRef.ToMaster);
        var contexts = (ids.Length > 0 ? await ReadableAsync(call, ids) : [])
            .ToDictionary(v => v.MasterId, v => v.Number);
        foreach (var stamp in stamps)
        {
            stamp.Context = contexts.GetValueOrDefault(stamp.ContextId, "");
        }
    }

    public async Task<Notice> DescribeAsync(Session session, ObjectVersion notice)
    {
        var planned = await NoticeStore.ResultsAsync(session, notice.Id);
        var readable = await ReadableAsync(session.Call, planned.Keys.Select(ObjectRef.ToVersion));
        await NameContextsAsync(session.Call, [.. planned.Values.SelectMany(stamps => stamps)]);
        return new Notice
        {
            Id = notice.Id,
            Number = notice.Number,
            Title = notice.Name,
            State = notice.State,
            Results =
                { readable.Select(version => new Result { Object = version, Planned = { planned[version.Id] } }) },
            
            // An import that failed at its commit leaves ids that name nothing.
            Incomplete = readable.Count < planned.Count && readable.Count
                < (await ReadableAsync(session.Call.Elevated(), planned.Keys.Select(ObjectRef.ToVersion))).Count,
            ReworkReason = await NoticeStore.ReworkAsync(session, notice.Lifecycle.Phase) ?? "",
        };
    }
}
