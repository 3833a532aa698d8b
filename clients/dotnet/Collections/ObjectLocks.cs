using Plm.Common.V1;
using Plm.Versioning.V1;

namespace Plm.Client.Collections;

/// <summary>Enforced reservations that nothing overrides, taken and released together.</summary>
internal sealed class ObjectLocks
{
    private readonly PlmClient _client;
    private readonly List<Taken> _locks;
    private int _isReleased;

    private ObjectLocks(PlmClient client, List<Taken> locks)
    {
        _client = client;
        _locks = locks;
    }

    public DateTimeOffset? ExpireTime => _locks.Count > 0 ? _locks[0].Held.ExpireTime.ToDateTimeOffset() : null;

    /// <summary>Takes all of them, or throws and takes none.</summary>
    public static async Task<ObjectLocks> TakeAsync(PlmClient client, IEnumerable<ObjectVersion> objects, int minutes)
    {
        var masters = objects.DistinctBy(one => one.MasterId).ToList();
        var own = await HeldAsync(client, masters.ConvertAll(one => ReservationOf(one.MasterId)));
        var wanted = masters.Select(
            one => new Reservation(ReservationOf(one.MasterId)) { Enforced = true, Minutes = minutes });
        var locks = masters.Zip(
            await ReserveAsync(client, wanted),
            (one, held) => new Taken(one.MasterId, held, own[one.Number].FirstOrDefault()));
        return new(client, [.. locks]);
    }

    /// <summary>Returns one reservation for each that is wanted, or throws and reserves none.</summary>
    public static async Task<List<Reservation>> ReserveAsync(PlmClient client, IEnumerable<Reservation> wanted)
    {
        var request = new ReserveRequest { Reservations = { wanted } };
        if (request.Reservations.Count == 0)
        {
            return [];
        }

        var grants = (await client.Reservations.ReserveAsync(request)).Grants;
        var reasons = grants.Where(grant => !grant.Granted).Select(grant => grant.Reason).Distinct().ToList();
        if (reasons.Count > 0)
        {
            throw new InvalidOperationException($"Nothing was reserved. {string.Join(' ', reasons)}");
        }

        return [.. grants.Select(grant => grant.Reservation)];
    }

    public static Reservation ReservationOf(long masterId) => new() { Object = ObjectRef.ToMaster(masterId) };

    public async Task ReleaseAsync()
    {
        var held = Interlocked.Exchange(ref _isReleased, 1) == 0 ? await StillHeldAsync() : [];
        if (held.Count == 0)
        {
            return;
        }

        // Renewing would leave the reservation enforced, so an earlier one is asked for anew.
        await _client.Reservations.UnreserveAsync(
            new() { Reservations = { held.Select(one => ReservationOf(one.MasterId)) } });
        var earlier = held.Select(one => one.Restored(DateTimeOffset.UtcNow)).OfType<Reservation>().ToList();
        if (earlier.Count > 0)
        {
            await _client.Reservations.ReserveAsync(new() { Reservations = { earlier }, BestEffort = true });
        }
    }

    /// <summary>Those of some reservations that the caller holds, by their objects' numbers.</summary>
    private static async Task<ILookup<string, Reservation>> HeldAsync(PlmClient client, List<Reservation> reservations)
    {
        var answer = reservations.Count > 0
            ? await client.Reservations.CheckGrantedAsync(new() { Reservations = { reservations } })
            : new CheckGrantedResponse();
        return answer.Granted.ToLookup(one => one.Object.Number);
    }

    /// <summary>
    /// The caller may have deleted or renamed an object. After an expiry its reservation may be another user's, which
    /// an administrator's release would end.
    /// </summary>
    private async Task<List<Taken>> StillHeldAsync()
    {
        if (_locks.Count == 0)
        {
            return [];
        }

        var keys = _locks.Select(one => new Key { MasterId = one.MasterId });
        var now = (await _client.Iterations.RefreshAsync(new() { Keys = { keys } })).Results;
        var existing = _locks.Zip(now, (taken, found) => (Taken: taken, found.Current))
            .Where(one => one.Current is not null)
            .ToList();
        var held = await HeldAsync(_client, existing.ConvertAll(one => ReservationOf(one.Taken.MasterId)));
        return [.. existing.Where(one => held.Contains(one.Current.Number)).Select(one => one.Taken)];
    }

    /// <summary>One lock, and the caller's own reservation that it replaced, if any.</summary>
    private sealed record Taken(long MasterId, Reservation Held, Reservation? Earlier)
    {
        /// <summary>The earlier one for the time that it has left, or null.</summary>
        public Reservation? Restored(DateTimeOffset now)
        {
            if (Earlier is null)
            {
                return null;
            }

            var minutes = (int)(Earlier.ExpireTime.ToDateTimeOffset() - now).TotalMinutes;
            return minutes > 0 ? new(Earlier) { Object = ObjectRef.ToMaster(MasterId), Minutes = minutes } : null;
        }
    }
}
