using Plm.Versioning.Storage;

namespace Plm.Versioning.Catalog;

internal static class CounterStore
{
    /// <summary>Draws the next numbers, passing over any that were given by hand or are about to be.</summary>
    public static async Task<List<PartNumber>> DrawAsync(
        Session session, NumberPattern pattern, int count, IReadOnlySet<string> givenKeys)
    {
        var free = new List<PartNumber>();
        while (free.Count < count)
        {
            var wanted = count - free.Count;
            var last = await session.ScalarAsync<long>($"""
                INSERT INTO counters VALUES ({pattern.Text}, {wanted})
                ON CONFLICT (pattern) DO UPDATE SET value = counters.value + excluded.value RETURNING value
                """);
            var drawn = Enumerable.Range(1, wanted).Column(step => pattern.NumberAt(last - wanted + step));
            var taken = await MasterStore.TakenKeysAsync(session, drawn.Column(number => number.Key));
            free.AddRange(drawn.Where(number => !taken.Contains(number.Key) && !givenKeys.Contains(number.Key)));
        }

        return free;
    }
}
