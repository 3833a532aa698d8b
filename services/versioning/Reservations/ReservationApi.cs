using Grpc.Core;
using Plm.Access.V1;
using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Versioning.Objects;
using Plm.Versioning.V1;

namespace Plm.Versioning.Reservations;

internal sealed class ReservationApi(
    Database database, AccessGate gate, Finder finder, ReservationLocks locks, Peers peers, PlmOptions options)
    : ReservationService.ReservationServiceBase
{
    private const string Modify = "modify";

    private const int MostMinutes = 30 * 24 * 60;

    public override Task<ReserveResponse> Reserve(ReserveRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var claims = await ParseAsync(session, request.Reservations);
            await AuthorizeAsync(session.Call, claims);

            var slots = claims.ConvertAll(claim => claim.Hold.Slot);
            var contested = await locks.IsContestedAsync(claims.ConvertAll(claim => claim.Hold), session.Now);
            var held = contested && !request.BestEffort ? await ReservationStore.LiveAsync(session, slots) : [];
            if (!claims.Exists(claim => claim.LosesTo(held)))
            {
                await LockAsync(session, slots);
                held = await ReservationStore.LiveAsync(session, slots);
                claims = (await WithCheckOutsAsync(session, claims)).ConvertAll(claim => claim.Renewing(held));
            }

            var granted = request.BestEffort || !claims.Exists(claim => claim.LosesTo(held))
                ? claims.FindAll(claim => !claim.LosesTo(held))
                : [];
            await ReservationStore.PutAsync(session, granted.ConvertAll(claim => claim.Hold));
            await session.LogAsync("reserved", granted.Select(claim => claim.ToSubject()));
            granted.ForEach(claim => held[claim.Hold.Slot] = claim.Hold);
            await locks.SettleAsync(slots, held, session.Now);
            return new ReserveResponse { Grants = { claims.Select(claim => claim.ToGrant(held, granted.Count > 0)) } };
        });

    public override Task<UnreserveResponse> Unreserve(UnreserveRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var claims = await ParseAsync(session, request.Reservations);
            var slots = claims.ConvertAll(claim => claim.Hold.Slot);
            await LockAsync(session, slots);
            var held = await ReservationStore.LiveAsync(session, slots);
            var released = claims.FindAll(claim => held.ContainsKey(claim.Hold.Slot))
                .ConvertAll(claim => claim with { Hold = held[claim.Hold.Slot] });
            await gate.RequireAsync(session.Call, Permissions.Administer, OfOthers(session.Call, released));
            await ReservationStore.DeleteAsync(session, slots);
            await session.LogAsync("unreserved", released.Select(claim => claim.ToSubject()));
            await locks.SettleAsync(slots, [], session.Now);
            return new UnreserveResponse
            {
                Released = { released.Select(claim => claim.Hold.ToMessage(claim.Version.Number)) },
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

            var masterIds = (await finder.ReadAsync(session, request.Objects)).Named.Column(
                version => version.MasterId);
            var holders = request.Holders.Column(holder => HolderOf(session.Call, holder));
            var holds = await ReservationStore.LiveAsync(session, $"""
                ({masterIds.Length == 0} OR master_id = ANY({masterIds})) AND ({holders.Length == 0}
                  OR holder = ANY({holders}))
                AND {request.Type.Trim().ToLowerInvariant()} IN ('', type)
                """);
            var numbers = await finder.ReadableNumbersAsync(session, holds.Select(hold => hold.Slot.MasterId));
            var (page, next) = new Page(request.PageSize, request.PageToken).Cut(
                holds.Where(hold => numbers.ContainsKey(hold.Slot.MasterId)),
                hold => $"{Page.KeyOf(hold.Slot.MasterId)} {hold.Slot.Type}");
            return new ListReservationsResponse
            {
                Reservations = { page.Select(hold => hold.ToMessage(numbers[hold.Slot.MasterId])) },
                NextPageToken = next,
            };
        });

    public override Task<CheckGrantedResponse> CheckGranted(CheckGrantedRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var claims = await ParseAsync(session, request.Reservations);
            var held = await ReservationStore.LiveAsync(session, claims.Select(claim => claim.Hold.Slot));
            var grants = claims.Select(claim => claim.ToGrant(held, anyGranted: true));
            return new CheckGrantedResponse
            {
                Granted = { grants.Where(grant => grant.Granted).Select(grant => grant.Reservation) },
            };
        });

    private static string HolderOf(Call call, string given) =>
        given.Length > 0 ? given.Trim().ToLowerInvariant() : call.User;

    private static List<ObjectVersion> OfOthers(Call call, List<Claim> claims) =>
        [.. claims.Where(claim => claim.Hold.Holder != call.User).Select(claim => claim.Version)];

    /// <summary>The same locks as a write takes, so that a write and a grant cannot pass each other.</summary>
    private static Task<List<long>> LockAsync(Session session, List<Slot> slots) =>
        VersionStore.FindMastersAsync(session, slots.Column(slot => ObjectRef.ToMaster(slot.MasterId)), forWrite: true);

    /// <summary>Over someone else's check-out, an enforced reservation would leave neither able to write.</summary>
    private static async Task<List<Claim>> WithCheckOutsAsync(Session session, List<Claim> claims)
    {
        var enforced = claims.Where(claim => claim.Hold.Enforced).Select(claim => claim.Version.MasterId);
        var holders = (await VersionStore.LoadAsync(session, enforced, viewer: ""))
            .ToLookup(version => version.MasterId, version => version.CheckedOutBy);
        return claims.ConvertAll(claim => claim with
        {
            Rival = holders[claim.Hold.Enforced ? claim.Version.MasterId : 0].Except(["", claim.Hold.Holder])
                .FirstOrDefault(),
        });
    }

    private Hold HoldOf(Session session, Reservation given, long masterId)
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

    private async Task<List<Claim>> ParseAsync(Session session, IReadOnlyList<Reservation> given)
    {
        var index = new VersionIndex((await finder.ReadAsync(session, given.Column(one => one.Object ?? new()))).Named);
        var claims = given.Select(
            one => new Claim(index.Find(one.Object)!, HoldOf(session, one, index.Find(one.Object)!.MasterId))).ToList();
        return claims.Count > 0 && claims.DistinctBy(claim => claim.Hold.Slot).Count() == claims.Count
            ? claims
            : throw Refuse.Invalid("Name one or more reservations, each once.");
    }

    private async Task AuthorizeAsync(Call call, List<Claim> claims)
    {
        var versions = claims.ConvertAll(claim => claim.Version);
        var mayRevise = await gate.AllowsAsync(call, Permissions.Revise, versions);
        await gate.RequireAsync(call, Permissions.Modify, [.. versions.Where((_, index) => !mayRevise[index])]);
        await gate.RequireAsync(call, Permissions.Administer, OfOthers(call, claims));
        foreach (var holder in claims.Select(claim => claim.Hold.Holder).Except([call.User]))
        {
            await new DirectoryService.DirectoryServiceClient(peers.As(call)).GetUserAsync(new() { Name = holder });
        }
    }

    private sealed record Claim(ObjectVersion Version, Hold Hold)
    {
        /// <summary>Another user whose check-out is in its way.</summary>
        public string? Rival { get; init; }

        public bool LosesTo(Dictionary<Slot, Hold> held) =>
            Rival is not null || (held.TryGetValue(Hold.Slot, out var hold) && hold.Holder != Hold.Holder);

        /// <summary>A plain request for what its holder has enforced only moves the expiry.</summary>
        public Claim Renewing(Dictionary<Slot, Hold> held) =>
            !Hold.Enforced && held.GetValueOrDefault(Hold.Slot) is { Enforced: true } own && own.Holder == Hold.Holder
                ? this with { Hold = own with { Until = Hold.Until } }
                : this;

        public Subject ToSubject() =>
            new(Version.ToSubject()) { Details = { ["holder"] = Hold.Holder, ["type"] = Hold.Slot.Type } };

        public Grant ToGrant(Dictionary<Slot, Hold> held, bool anyGranted)
        {
            var hold = held.GetValueOrDefault(Hold.Slot);
            var granted = anyGranted && Rival is null && hold?.Holder == Hold.Holder;
            var because = Rival is not null ? $"{Rival} has it checked out"
                : LosesTo(held) ? hold!.Describe()
                : "another part of the request was denied";
            return new()
            {
                Granted = granted,
                Reservation = hold?.ToMessage(Version.Number),
                Reason = granted ? "" : $"Cannot reserve {Version.Number}: {because}.",
            };
        }
    }
}
