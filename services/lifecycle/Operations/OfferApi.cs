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
    /// <summary>Deleting, renaming and retyping need these on every revision.</summary>
    private static readonly string[] NeededOnAll =
        [Permissions.Read, Permissions.ModifyIdentity, Permissions.Administer];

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
        var allRevisions = await versioning.RevisionsAsync(call.Elevated(), versions.Select(one => one.MasterId));
        var revisions = allRevisions.ToLookup(one => one.MasterId);
        var lacking = await LackingAsync(call, [.. allRevisions.Where(one => revisions[one.MasterId].Count() > 1)]);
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
                HeldOnAll = [.. NeededOnAll.Intersect(held.Permissions).Except(lacking[version.MasterId])],
                IsReservedByOther = reservations[(version.Sandbox, version.Number)]
                    .Any(one => !(one.AdminOverride && administers)),
                IsVoter = await IsVoterAsync(call, version),
                Submitter = await SubmitterAsync(call, version),
                MayCreateBaselines = baseline is ClassVerdict.Allowed or ClassVerdict.IfOwnedOrGranted,
            });
        }

        return offers;
    }

    /// <summary>By master, those of <see cref="NeededOnAll"/> that the caller lacks on some revision.</summary>
    private async Task<ILookup<long, string>> LackingAsync(Call call, List<ObjectVersion> revisions)
    {
        var lacking = new List<(long MasterId, string Permission)>();
        foreach (var permission in revisions.Count > 0 ? NeededOnAll : [])
        {
            var allowed = await gate.AllowsAsync(call, permission, revisions);
            lacking.AddRange(revisions.Where((_, index) => !allowed[index]).Select(one => (one.MasterId, permission)));
        }

        return lacking.ToLookup(one => one.MasterId, one => one.Permission);
    }

    /// <summary>A sandbox's copy has its original's number, and reservations of its own.</summary>
    private async Task<ILookup<(string Sandbox, string Number), Reservation>> OthersReservationsAsync(
        Call call, List<ObjectVersion> versions)
    {
        var found = new List<(string Sandbox, Reservation Held)>();
        foreach (var inSandbox in versions.GroupBy(version => version.Sandbox))
        {
            var all = await Pages.CollectAsync(
                new ListReservationsRequest { Objects = { inSandbox.Select(ReferenceTo) } },
                new ReservationService.ReservationServiceClient(peers.As(call)).ListReservationsAsync,
                page => page.Reservations);
            var others = all.Where(one => one.Enforced && one.Holder != call.User);
            found.AddRange(others.Select(one => (inSandbox.Key, one)));
        }

        return found.ToLookup(one => (one.Sandbox, one.Held.Object.Number), one => one.Held);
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
        var last =
            history.LastOrDefault(one => one.Cause is CommitCauses.SubmitChange or CommitCauses.PromotionRequest);
        return last?.State == version.State ? last.Actor : null;
    }
}
