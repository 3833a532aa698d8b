using Plm.Versioning.V1;

namespace Plm.Platform.Remote;

/// <summary>How the other services read versions from versioning, and commit stamps to it.</summary>
public sealed class VersioningPeer(Peers peers)
{
    /// <summary>A request id for one step of a request, the same whenever that request is repeated.</summary>
    public static string StepId(string step, string requestId) =>
        $"{step}:{(requestId.Length > 0 ? requestId : Guid.NewGuid())}";

    /// <summary>Fetches with the caller's rights.</summary>
    public Task<List<ObjectVersion>> GetAsync(Call call, GetObjectsRequest request) =>
        new ObjectService.ObjectServiceClient(peers.As(call)).GetObjects(request).CollectAsync(part => part.Objects);

    public Task<List<ObjectVersion>> GetAsync(Call call, IEnumerable<ObjectRef> references) =>
        GetAsync(call, new GetObjectsRequest { Objects = { references } });

    public async Task<ObjectVersion> GetAsync(Call call, ObjectRef? reference) =>
        (await GetAsync(call, [reference ?? new ObjectRef()]))[0];

    /// <summary>Those of the versions that exist, and that the caller may read.</summary>
    public async Task<List<ObjectVersion>> FindAsync(Call call, IEnumerable<long> ids)
    {
        var request = new GetObjectsRequest
        {
            Objects = { ids.Distinct().Select(ObjectRef.ToVersion) },
            AllowMissing = true,
        };
        return request.Objects.Count > 0 ? await GetAsync(call, request) : [];
    }

    /// <summary>All revisions of some objects that the caller may read, each object's in order.</summary>
    public async Task<List<ObjectVersion>> RevisionsAsync(Call call, IEnumerable<long> masterIds)
    {
        var request = new GetObjectsRequest
        {
            Objects = { masterIds.Distinct().Select(ObjectRef.ToMaster) },
            AllRevisions = true,
            AllowMissing = true,
            LatestReadable = !call.IsService,
        };
        return request.Objects.Count > 0 ? await GetAsync(call, request) : [];
    }

    /// <summary>All the ranges that versions have had, whoever may read them.</summary>
    public async Task<ListRangeHistoriesResponse> RangeHistoriesAsync(Call call, IEnumerable<long> versionIds)
    {
        var request = new ListRangeHistoriesRequest { VersionIds = { versionIds.Distinct() } };
        return request.VersionIds.Count > 0
            ? await new StampService.StampServiceClient(peers.AsSystem(call)).ListRangeHistoriesAsync(request)
            : new();
    }

    /// <summary>Each type's supertypes from the top, and then itself.</summary>
    public async Task<Dictionary<string, string[]>> TypePathsAsync(Call call) =>
        (await new ObjectService.ObjectServiceClient(peers.AsSystem(call)).ListTypesAsync(new()))
            .Types_.ToDictionary(type => type.Name, type => type.Path.ToArray());

    /// <summary>Fetches for a write, which must refuse a reference whose etag is outdated.</summary>
    public async Task<List<ObjectVersion>> GetCurrentAsync(Call call, GetObjectsRequest request)
    {
        var versions = await GetAsync(call, request);
        var index = new VersionLookup(versions);
        foreach (var reference in request.Objects.Where(reference => reference.Etag.Length > 0))
        {
            if (index.Find(reference) is { } version && version.Etag != reference.Etag)
            {
                throw Refuse.Stale(version, reference.Etag);
            }
        }

        return versions;
    }

    public async Task<ObjectVersion> GetOneCurrentAsync(Call call, ObjectRef? reference) =>
        (await GetCurrentAsync(call, new GetObjectsRequest { Objects = { reference ?? new ObjectRef() } }))[0];

    public async Task<bool> HasCommittedAsync(Call call, string requestId)
    {
        var stamps = new StampService.StampServiceClient(peers.AsSystem(call));
        return (await stamps.FindCommitAsync(new() { RequestId = requestId })).Commit is not null;
    }

    /// <summary>Refuses a write by number alone to the latest revision, if that is one of several drafts.</summary>
    public async Task RequireOneDraftAsync(Call call, IEnumerable<ObjectRef> references, List<ObjectVersion> named)
    {
        var lookup = new VersionLookup(named);
        var drafts = references.Where(one => one is { HasId: false, Revision: "", Change: "" })
            .Select(lookup.Find)
            .OfType<ObjectVersion>()
            .Where(version => version.IsOpenDraft())
            .ToList();
        var inWork = (await RevisionsAsync(call, drafts.Select(draft => draft.MasterId)))
            .Where(version => version.IsOpenDraft() && version.OneOffOf == 0)
            .ToLookup(version => (version.MasterId, version.View));
        if (drafts.Find(draft => inWork[(draft.MasterId, draft.View)].Count() > 1) is { } unclear)
        {
            var labels = inWork[(unclear.MasterId, unclear.View)].Select(draft => draft.Revision).Order();
            throw new RefusalException(
                ErrorReason.InvalidField, $"{unclear.Number} has several drafts: {string.Join(", ", labels)}.")
            {
                Subject = unclear.Number,
                Remedy = "Name the change notice, or the revision.",
            };
        }
    }

    /// <summary>
    /// Prepares and commits, unless this id has committed before: after a crash the preparing would see its own result.
    /// </summary>
    public async Task<IReadOnlyList<ObjectVersion>> CommitOnceAsync(
        Call call, string requestId, Func<Task<CommitRequest>> prepare)
    {
        var stamps = new StampService.StampServiceClient(peers.AsSystem(call));
        if ((await stamps.FindCommitAsync(new() { RequestId = requestId })).Commit is { } earlier)
        {
            return earlier.Objects;
        }

        var commit = await prepare();
        commit.RequestId = requestId;
        CommitCompatibility.CopyOriginToDetails(commit);
        return (await stamps.CommitAsync(commit)).Objects;
    }
}
