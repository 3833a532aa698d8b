using Grpc.Core;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.Storage;
using Plm.Lifecycle.Templates;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Operations;

/// <summary>Lifecycle's part of a hand-over: roles on open versions, and what the catalog has.</summary>
internal sealed class HoldingApi(
    Database database,
    CatalogStore store,
    StampSearch stamps,
    VersioningPeer versioning,
    Peers peers,
    Followers followers) : HoldingPartService.HoldingPartServiceBase
{
    private const int VersionsPerCommit = 2000;

    public override async Task<ListHoldingsPartResponse> ListHoldingsPart(
        ListHoldingsPartRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var roles = await RolesAsync(call, request.User);
        var inCatalog = CatalogHoldings.Of(await CatalogByNamesAsync(call), request.User);
        return new() { Holdings = { roles.Select(one => one.Holding), inCatalog } };
    }

    public override async Task<HandOverPartResponse> HandOverPart(
        HandOverPartRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var answer = await database.CoordinateOnceAsync(call, request, async session =>
        {
            var handed = new HandOverPartResponse { Holdings = { await HandOverRolesAsync(call, request) } };
            if (request.DryRun)
            {
                handed.Holdings.Add(CatalogHoldings.HandOver(await CatalogByNamesAsync(call), request));
                return handed;
            }

            Task EditAsync(Catalog catalog)
            {
                handed.Holdings.Add(CatalogHoldings.HandOver(catalog, request));
                return Task.CompletedTask;
            }

            await store.EditAsync(session, EditAsync, await Containers.FetchAsync(peers, call));
            return handed;
        });

        // The permissions of the successor's new roles follow the commit.
        await followers.WaitForEffectsAsync(call);
        return answer;
    }

    private static Holding Describe(string name, List<ObjectVersion> versions, string user)
    {
        var roles = versions.SelectMany(version => Succession.RolesOf(user, version.Lifecycle)).Distinct();
        return new()
        {
            Kind = HoldingKind.Role,
            Name = name,
            Detail = $"{string.Join(", ", roles)} of {HandOverRules.Abridge(versions.ConvertAll(one => one.Label))}",
            VersionId = versions is [var only] ? only.Id : 0,
        };
    }

    /// <summary>A copy, with containers under their present names.</summary>
    private async Task<Catalog> CatalogByNamesAsync(Call call)
    {
        var catalog = await store.LoadAsync(call);
        catalog.Settings.MapContainers((await Containers.FetchAsync(peers, call)).NameOf);
        return catalog;
    }

    /// <summary>Changes and what is at a gate stand alone. The rest can be very many, and go by folder.</summary>
    private async Task<List<(List<ObjectVersion> Versions, Holding Holding)>> RolesAsync(Call call, string user) =>
    [
        .. from version in await stamps.WithUserAsync(call, user)
           where Succession.RolesOf(user, version.Lifecycle).Count > 0
           group version by version.IsChangeItem() || version.Lifecycle.AtGate ? version.Number : version.Folder
           into alike
           let versions = alike.ToList()
           select (versions, Describe(alike.Key, versions, user)),
    ];

    private async Task<List<Holding>> HandOverRolesAsync(Call call, HandOverPartRequest request)
    {
        var succession = new Succession(request.User, request.Successor);
        string ObstacleIn(ObjectVersion version) => request.KeptVersionIds.Contains(version.Id)
            ? "It stays with their task."
            : succession.ObstacleIn(version) ?? "";

        var outcomes = (
            from held in await RolesAsync(call, request.User)
            where request.Covers(held.Holding)
            from alike in held.Versions.GroupBy(ObstacleIn)
            let holding = Describe(held.Holding.Name, [.. alike], request.User)
            select (Versions: alike, Holding: holding.Staying(alike.Key))).ToList();
        if (!request.DryRun)
        {
            var passing = outcomes.Where(one => one.Holding.Obstacle.Length == 0).SelectMany(one => one.Versions);
            foreach (var versions in passing.Chunk(VersionsPerCommit))
            {
                await CommitAsync(call, versions, succession, request);
            }
        }

        return outcomes.ConvertAll(one => one.Holding);
    }

    /// <summary>The gates come first: once the stamps have changed, a repeat no longer finds these versions.</summary>
    private async Task CommitAsync(
        Call call, ObjectVersion[] versions, Succession succession, HandOverPartRequest request)
    {
        var phases = versions.Where(one => one.IsChangeItem()).Column(one => one.Lifecycle.Phase);
        await database.WriteAsync(
            call, session => HeldGateStore.AddSuccessorAsync(session, phases, request.User, request.Successor));
        var changes = versions.Select(version => new StampChange
        {
            VersionId = version.Id,
            Etag = version.Etag,
            Lifecycle = succession.Applied(version.Lifecycle),
        });
        var comment = $"{request.Successor} takes the place of {request.User}.";
        var commit = new CommitRequest
        {
            Changes = { changes },
            Origin = new() { Cause = CommitCauses.HandOver, Comment = comment },
        };
        await versioning.CommitOnceAsync(
            call, VersioningPeer.StepId(CommitCauses.HandOver, requestId: ""), () => Task.FromResult(commit));
    }
}
