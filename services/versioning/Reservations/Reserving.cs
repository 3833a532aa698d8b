using Plm.Access.V1;
using Plm.Platform.Events;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Reservations;

/// <summary>Grants and ends reservations.</summary>
internal sealed class Reserving(AccessGate gate, ReservationLocks locks, Peers peers)
{
    /// <summary>Returns the claims as they were judged, and all that is then held on their slots.</summary>
    /// <param name="session">The session.</param>
    /// <param name="claims">What is asked for.</param>
    /// <param name="bestEffort">Grants those that can be granted, where otherwise it is all or none.</param>
    public async Task<(List<Claim> Claims, Dictionary<Slot, Hold> Held, bool AnyGranted)> ReserveAsync(
        Session session, List<Claim> claims, bool bestEffort)
    {
        await AuthorizeAsync(session.Call, claims);
        var slots = claims.ConvertAll(claim => claim.Hold.Slot);

        // A request that must lose is turned away without queueing for the rows.
        var isContested = await locks.IsContestedAsync(claims.ConvertAll(claim => claim.Hold), session.Now);
        var held = isContested && !bestEffort ? await ReservationStore.OnAsync(session, slots) : [];
        if (!claims.Exists(claim => claim.LosesTo(held)))
        {
            await LockAsync(session, slots);
            held = await ReservationStore.OnAsync(session, slots);
            claims = (await WithRivalsAsync(session, claims)).ConvertAll(claim => claim.Renewing(held));
        }

        var winning = claims.FindAll(claim => !claim.LosesTo(held));
        var granted = bestEffort || winning.Count == claims.Count ? winning : [];
        await ReservationStore.PutAsync(session, granted.ConvertAll(claim => claim.Hold));
        await session.LogAsync("reserved", granted.Select(SubjectOf));
        granted.ForEach(claim => held[claim.Hold.Slot] = claim.Hold);
        await locks.SettleAsync(slots, held, session.Now);
        return (claims, held, granted.Count > 0);
    }

    /// <summary>Returns the reservations that it ended.</summary>
    public async Task<List<Claim>> UnreserveAsync(Session session, List<Claim> claims)
    {
        var slots = claims.ConvertAll(claim => claim.Hold.Slot);
        await LockAsync(session, slots);
        var held = await ReservationStore.OnAsync(session, slots);
        var ended = claims.FindAll(claim => held.ContainsKey(claim.Hold.Slot))
            .ConvertAll(claim => claim with { Hold = held[claim.Hold.Slot] });
        await gate.RequireAsync(session.Call, Permissions.Administer, ForOthers(session.Call, ended));

        await ReservationStore.DeleteAsync(session, slots);
        await session.LogAsync("unreserved", ended.Select(SubjectOf));
        await locks.SettleAsync(slots, [], session.Now);
        return ended;
    }

    private static Subject SubjectOf(Claim claim) => new(claim.Version.ToSubject())
    {
        Details = { ["holder"] = claim.Hold.Holder, ["type"] = claim.Hold.Slot.Type },
    };

    private static List<Version> ForOthers(Call call, List<Claim> claims) =>
        [.. claims.Where(claim => claim.Hold.Holder != call.User).Select(claim => claim.Version)];

    /// <summary>The same locks as a write takes, so that a write and a grant cannot pass each other.</summary>
    private static Task<List<MasterId>> LockAsync(Session session, List<Slot> slots) =>
        MasterStore.LockAsync(session, slots.Select(slot => slot.MasterId));

    /// <summary>Over someone else's check-out, an enforced reservation would leave neither able to write.</summary>
    public static async Task<List<Claim>> WithRivalsAsync(Session session, List<Claim> claims)
    {
        var enforced = claims.Where(claim => claim.Hold.Enforced).Select(claim => claim.Version.MasterId);
        var holders = (await VersionStore.LoadAsync(session, enforced))
            .Where(version => version.CheckedOutBy is not null)
            .ToLookup(version => version.MasterId, version => version.CheckedOutBy);
        return claims.ConvertAll(claim => !claim.Hold.Enforced ? claim : claim with
        {
            Rival = holders[claim.Version.MasterId].FirstOrDefault(holder => holder != claim.Hold.Holder),
        });
    }

    private async Task AuthorizeAsync(Call call, List<Claim> claims)
    {
        var versions = claims.ConvertAll(claim => claim.Version);
        var mayRevise = await gate.AllowsAsync(call, Permissions.Revise, versions);
        await gate.RequireAsync(call, Permissions.Modify, versions.Where((_, index) => !mayRevise[index]).ToList());
        await gate.RequireAsync(call, Permissions.Administer, ForOthers(call, claims));
        foreach (var holder in claims.Select(claim => claim.Hold.Holder).Except([call.User]))
        {
            await new DirectoryService.DirectoryServiceClient(peers.AsSystem(call))
                .GetUserAsync(new() { Name = holder });
        }
    }
}
