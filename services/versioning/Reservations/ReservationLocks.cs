using StackExchange.Redis;

namespace Plm.Versioning.Reservations;

/// <summary>
/// The locks in Redis. They let rivals be turned away without queueing for rows that writers need. PostgreSQL records
/// every grant and has the last word, so a lock that is lost or left over here does no harm.
/// </summary>
internal sealed class ReservationLocks(Redis redis)
{
    // ARGV has a holder and a lifetime for each key. If another holds any key, none is taken.
    private const string TakeAll = """
        for i, key in ipairs(KEYS) do
          local holder = redis.call('GET', key)
          if holder and holder ~= ARGV[2 * i - 1] then return 1 end
        end
        for i, key in ipairs(KEYS) do redis.call('SET', key, ARGV[2 * i - 1], 'PX', ARGV[2 * i]) end
        return 0
        """;

    /// <summary>Takes all the locks, unless it returns true: someone else has one of them.</summary>
    public Task<bool> IsContestedAsync(List<Hold> wanted, DateTimeOffset now) => redis.TryAsync(async locks =>
    {
        RedisValue[] arguments = [.. wanted.SelectMany(
            hold => new RedisValue[] { hold.Holder, (long)(hold.Until - now).TotalMilliseconds })];
        return (int)await locks.ScriptEvaluateAsync(TakeAll, wanted.Column(hold => KeyOf(hold.Slot)), arguments) == 1;
    });

    /// <summary>Makes the locks of some slots say what PostgreSQL does, which also refills an emptied Redis.</summary>
    public Task SettleAsync(IEnumerable<Slot> slots, Dictionary<Slot, Hold> held, DateTimeOffset now) =>
        redis.TryAsync(locks =>
            Task.WhenAll(slots.Select(slot => held.TryGetValue(slot, out var hold) && hold.Until > now.AddSeconds(1)
            ? locks.StringSetAsync(KeyOf(slot), hold.Holder, hold.Until - now)
            : locks.KeyDeleteAsync(KeyOf(slot)))));

    // One hash tag, since Redis Cluster needs all the keys of a script on one node.
    private static RedisKey KeyOf(Slot slot) => $"{{plm:reservations}}:{slot.MasterId}:{slot.Type}";
}
