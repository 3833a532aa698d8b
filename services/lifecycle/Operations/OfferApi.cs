using Grpc.Core;
using Plm.Access.V1;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.Storage;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Operations;

/// <summary>Gathers the facts on which an <see cref="Offer"/> rests.</summary>
internal sealed class OfferApi(
    Database database,
    VersioningPeer versioning,
    CatalogStore store,
    FolderOffers folders,
    AccessGate gate,
    Followers followers,
    Peers peers) : OfferService.OfferServiceBase
{
    public override async Task<ListActionsResponse> ListActions(ListActionsRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var catalog = await store.LoadAsync(call);
        var answer = await folders.ListAsync(call, catalog, request);
        if (request.Objects.Count == 0)
        {
            return answer;
        }

        var versions = await versioning.GetAsync(call, request.Objects);
        answer.Versions.Add((await OffersAsync(call, catalog, versions)).Select(offer => new VersionActions
        {
            VersionId = offer.Version.Id,
            Actions = { offer.Actions() },
            States = { offer.SettableStates() },
        }));
        return answer;
    }

    private static ObjectRef ReferenceTo(ObjectVersion version) => new() { Id = version.Id, Sandbox = version.Sandbox };

    private async Task<List<Offer>> OffersAsync(Call call, Catalog catalog, List<ObjectVersion> versions)
    {
        var permissions = await new CheckService.CheckServiceClient(peers.As(call))
            .ListPermissionsAsync(new() { Objects = { versions.Select(ReferenceTo) } });
        var revisions = (await versioning.RevisionsAsync(call.Elevated(), versions.Select(one => one.MasterId)))
            .ToLookup(one => one.MasterId);
        var reservations = await OthersReservationsAsync(call, versions);
        var baselines = await gate.DecideAsync(call, Permissions.Create, versions.ConvertAll(
            one => new ObjectClass { DomainId = one.DomainId, TypePath = { "baseline" }, State = "in-work" }));

        var offers = new List<Offer>();
        foreach (var (version, held, baseline) in versions.Zip(permissions.Held, baselines))
        {
            var administers = held.Permissions.Contains(Permissions.Administer);
            offers.Add(new(version, catalog, call.User, held.Permissions)
            {
                IsAdministrator = call.IsAdministrator,
                Revisions = [.. revisions[version.MasterId]],
                IsReservedByOther = version.Sandbox.Length == 0
                    && reservations[version.Number].Any(one => !(one.AdminOverride && administers)),
                IsVoter = await IsVoterAsync(call, version),
                Submitter = await SubmitterAsync(call, version),
                MayCreateBaselines = baseline is ClassVerdict.Allowed or ClassVerdict.IfOwnedOrGranted,
            });
        }

        return offers;
    }

    private async Task<ILookup<string, Reservation>> OthersReservationsAsync(Call call, List<ObjectVersion> versions)
    {
        var all = await Pages.CollectAsync(
            new ListReservationsRequest { Objects = { versions.Select(ReferenceTo) } },
            new ReservationService.ReservationServiceClient(peers.As(call)).ListReservationsAsync,
            page => page.Reservations);
        return all.Where(one => one.Enforced && one.Holder != call.User).ToLookup(one => one.Object.Number);
    }

    private async Task<bool> IsVoterAsync(Call call, ObjectVersion version)
    {
        if (!version.Lifecycle.AtGate)
        {
            return false;
        }

        var voting = version.Lifecycle.Roles.Where(role => role.Name is ReviewRoles.Reviewer or ReviewRoles.Promoter);
        return (await peers.ExpandAsync(call, voting)).Any(role => role.Members.Contains(call.User));
    }

    private async Task<string?> SubmitterAsync(Call call, ObjectVersion version)
    {
        if (!version.IsChangeItem() || !version.Lifecycle.Locked)
        {
            return null;
        }

        await followers.WaitForVersionsAsync(call, [version.Id]);
        var history = await database.ReadAsync(call, session => HistoryStore.ReadAsync(session, version.Id, false));
        var last = history.LastOrDefault(one => one.Cause is CommitCauses.SubmitChange or CommitCauses.PromotionRequest);
        return last?.State == version.State ? last.Actor : null;
    }
}
