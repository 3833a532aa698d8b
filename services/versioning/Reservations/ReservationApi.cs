using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Plm.Platform.Text;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Reservations;

internal sealed class ReservationApi(
    Database database, Finder finder, NumberReader numbers, Reserving reserving, PlmOptions options)
    : ReservationService.ReservationServiceBase
{
    private const string Modify = "modify";
    private const int MostMinutes = 30 * 24 * 60;

    public override Task<ReserveResponse> Reserve(ReserveRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            await RequireCurrentAsync(session, request.Reservations);
            var asked = await ClaimsOfAsync(session, request.Reservations);
            var (claims, held, anyGranted) = await reserving.ReserveAsync(session, asked, request.BestEffort);
            return new ReserveResponse { Grants = { claims.Select(claim => GrantOf(claim, held, anyGranted)) } };
        });

    public override Task<UnreserveResponse> Unreserve(UnreserveRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            await RequireCurrentAsync(session, request.Reservations);
            var ended = await reserving.UnreserveAsync(session, await ClaimsOfAsync(session, request.Reservations));
            return new UnreserveResponse
            {
                Released = { ended.Select(claim => MessageOf(claim.Hold, claim.Version.Number.Text)) },
            };
        });

    public override Task<ListReservationsResponse> ListReservations(
        ListReservationsRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            if (request is { Objects.Count: 0, Holders.Count: 0 })
            {
                throw Refuse.Invalid("Name some objects or some holders.");
            }

            var objects = (await finder.GetAsync(session, request.Objects.ToModel())).Named;
            var holders = request.Holders.Column(holder => HolderOf(session.Call, holder));
            var holds = await ReservationStore.MatchingAsync(
                session, objects, holders, request.Type.Trim().ToLowerInvariant());
            var readable = await numbers.OfAsync(session, holds.Select(hold => hold.Slot.MasterId));
            var (page, next) = new Page(request.PageSize, request.PageToken).Cut(
                holds.Where(hold => readable.Has(hold.Slot.MasterId)),
                hold => $"{Page.KeyOf(hold.Slot.MasterId.Value)} {hold.Slot.Type}");
            return new ListReservationsResponse
            {
                Reservations = { page.Select(hold => MessageOf(hold, readable[hold.Slot.MasterId])) },
                NextPageToken = next,
            };
        });

    public override Task<CheckGrantedResponse> CheckGranted(CheckGrantedRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var claims = await ClaimsOfAsync(session, request.Reservations);
            var held = await ReservationStore.OnAsync(session, claims.ConvertAll(claim => claim.Hold.Slot));
            var grants = claims.Select(claim => GrantOf(claim, held, anyGranted: true));
            return new CheckGrantedResponse
            {
                Granted = { grants.Where(grant => grant.Granted).Select(grant => grant.Reservation) },
            };
        });

    private static string HolderOf(Call call, string given) =>
        given.Length > 0 ? given.Trim().ToLowerInvariant() : call.User;

    private static Reservation MessageOf(Hold hold, string number) => new()
    {
        Object = new ObjectRef { Number = number },
        Type = hold.Slot.Type,
        Holder = hold.Holder,
        ExpireTime = hold.Until.ToTimestamp(),
        Enforced = hold.Enforced,
        AdminOverride = hold.AdminOverride,
        WorkflowOverride = hold.WorkflowOverride,
    };

    private static Grant GrantOf(Claim claim, Dictionary<Slot, Hold> held, bool anyGranted)
    {
        var number = claim.Version.Number.Text;
        var hold = held.GetValueOrDefault(claim.Hold.Slot);
        var isGranted = anyGranted && claim.Rival is null && hold?.Holder == claim.Hold.Holder;
        var because = claim.Obstacle(held) ?? "another part of the request was denied";
        return new()
        {
            Granted = isGranted,
            Reservation = hold is null ? null : MessageOf(hold, number),
            Reason = isGranted ? "" : $"Cannot reserve {number}: {because}.",
        };
    }

    private Hold HoldOf(Session session, Reservation given, MasterId masterId)
    {
        var type = given.Type.Length > 0 ? Names.Label("the type", given.Type).ToLowerInvariant() : Modify;
        if (given.Minutes is < 0 or > MostMinutes || (given.Enforced && type != Modify))
        {
            throw Refuse.Invalid(
                $"A reservation lasts 1 to {MostMinutes} minutes, and only the type {Modify} is enforced.");
        }

        return new Hold(
            new Slot(masterId, type),
            HolderOf(session.Call, given.Holder),
            session.Now.AddMinutes(given.Minutes > 0 ? given.Minutes : options.ReservationMinutes),
            given.Enforced,
            given.AdminOverride,
            given.WorkflowOverride);
    }

    /// <summary>Without etags, the rows are not locked before Redis has had its say.</summary>
    private async Task RequireCurrentAsync(Session session, IEnumerable<Reservation> given)
    {
        var references = given.Column(one => one.Object.ToModel());
        if (Array.Exists(references, reference => reference.Etag.Length > 0))
        {
            await MasterStore.LockAsync(session, references);
            (await finder.GetAsync(session, references)).RequireCurrent(references);
        }
    }

    private async Task<List<Claim>> ClaimsOfAsync(Session session, IReadOnlyList<Reservation> given)
    {
        var references = given.Column(one => one.Object.ToModel());
        var found = await finder.GetAsync(session, references);
        var versions = references.Select(reference => found[reference]);
        var claims = versions.Zip(given, (version, one) => new Claim(version, HoldOf(session, one, version.MasterId)))
            .ToList();
        if (claims.Count == 0 || claims.DistinctBy(claim => claim.Hold.Slot).Count() < claims.Count)
        {
            throw Refuse.Invalid("Name one or more reservations, each once.");
        }

        return claims;
    }
}
