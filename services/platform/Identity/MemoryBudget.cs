namespace Plm.Platform.Identity;

/// <summary>
/// The memory that all users' large calls in one replica may hold together. A call says what it is about to hold, and
/// is refused before the heap runs out, which would fail every other call too.
/// </summary>
public sealed class MemoryBudget(Limits limits)
{
    private const long Megabyte = 1024 * 1024;

    /// <summary>What each call may hold outside the budget, so that large calls never turn small ones away.</summary>
    private const long Allowance = 4 * Megabyte;

    // The rest of the heap is for caches, small calls and the collector's room to work.
    private readonly long _megabytes = limits.BulkMegabytes > 0
        ? limits.BulkMegabytes
        : GC.GetGCMemoryInfo().TotalAvailableMemoryBytes * 2 / 3 / Megabyte;

    private readonly Lock _lock = new();
    private long _held;

    public Share Open() => new(this);

    private static long Counted(long bytes) => bytes > Allowance ? bytes : 0;

    /// <summary>One call's part of the budget, which it keeps until it ends.</summary>
    public sealed class Share(MemoryBudget budget) : IDisposable
    {
        private long _bytes;
        private bool _hasEnded;

        /// <summary>Refuses for good what would never fit, and for now what does not fit beside the others.</summary>
        public void Take(long bytes)
        {
            lock (budget._lock)
            {
                if (_hasEnded)
                {
                    return;
                }

                var wanted = Counted(_bytes + bytes);
                var held = budget._held - Counted(_bytes) + wanted;
                if (wanted > budget._megabytes * Megabyte)
                {
                    throw Refuse.Limit(nameof(Limits.BulkMegabytes), budget._megabytes);
                }

                if (held > budget._megabytes * Megabyte)
                {
                    throw Busy();
                }

                _bytes += bytes;
                budget._held = held;
            }
        }

        /// <summary>Gives back what was taken for something that the call no longer holds.</summary>
        public void Return(long bytes) => Take(-bytes);

        public void Dispose()
        {
            lock (budget._lock)
            {
                budget._held -= Counted(_bytes);
                _bytes = 0;
                _hasEnded = true;
            }
        }

        private RefusalException Busy() => new(
            ErrorReason.Unavailable,
            $"The service is busy with other large jobs: the limit BulkMegabytes is {budget._megabytes:N0}.")
        {
            Subject = nameof(Limits.BulkMegabytes),
            Remedy = "Try again when they have ended.",
        };
    }
}
