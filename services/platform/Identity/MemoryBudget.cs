namespace Plm.Platform.Identity;

/// <summary>
/// The memory that all large calls in one process may hold together. A call says what it is about to hold, and a
/// user's is refused before the heap runs out, which would fail every other call too.
/// </summary>
public sealed class MemoryBudget(Limits limits)
{
    private const long Megabyte = 1024 * 1024;

    /// <summary>What each call may hold outside the budget, so that large calls never turn small ones away.</summary>
    private const long Allowance = 4 * Megabyte;

    /// <summary>What a release holds at its peak for each version, when all the services share one heap.</summary>
    private const long BytesPerReleasedVersion = 10_000;

    /// <summary>The same for a version that a call only reads or shows.</summary>
    private const long BytesPerReadVersion = 4000;

    // The rest of the heap is for caches, small calls and the collector's room to work.
    private readonly long _megabytes = limits.BulkMegabytes > 0
        ? limits.BulkMegabytes
        : GC.GetGCMemoryInfo().TotalAvailableMemoryBytes * 2 / 3 / Megabyte;

    private readonly Lock _lock = new();
    private long _held;

    /// <summary>For a user's call.</summary>
    public Share Open() => new(this, isRefusable: true);

    /// <summary>A service's call finishes work that was let in. It is counted, and never refused.</summary>
    public Share OpenForService() => new(this, isRefusable: false);

    private static long Counted(long bytes) => bytes > Allowance ? bytes : 0;

    private void RequireWithin(long bytes)
    {
        if (Counted(bytes) > _megabytes * Megabyte)
        {
            throw Refuse.Limit(nameof(Limits.BulkMegabytes), _megabytes);
        }
    }

    private RefusalException Busy() => new(
        ErrorReason.Unavailable,
        $"The service is busy with other large jobs: the limit BulkMegabytes is {_megabytes:N0}.")
    {
        Subject = nameof(Limits.BulkMegabytes),
        Remedy = "Try again when they have ended.",
    };

    /// <summary>One call's part of the budget, which it keeps until it ends.</summary>
    public sealed class Share(MemoryBudget budget, bool isRefusable) : IDisposable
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

                var held = budget._held - Counted(_bytes) + Counted(_bytes + bytes);
                if (isRefusable && held > budget._held)
                {
                    budget.RequireWithin(_bytes + bytes);
                    if (held > budget._megabytes * Megabyte)
                    {
                        throw budget.Busy();
                    }
                }

                _bytes += bytes;
                budget._held = held;
            }
        }

        /// <summary>For a call that works on some versions at once. It may say so again, and is counted once.</summary>
        public void HoldVersions(long changed, long onlyRead = 0)
        {
            lock (budget._lock)
            {
                var bytes = (changed * BytesPerReleasedVersion) + (onlyRead * BytesPerReadVersion);
                Take(Math.Max(0, bytes - _bytes));
            }
        }

        /// <summary>Refuses to let in more versions than could later be released together.</summary>
        public void RequireRoomToRelease(int count)
        {
            if (isRefusable)
            {
                budget.RequireWithin(count * BytesPerReleasedVersion);
            }
        }

        /// <summary>Gives back what was taken for something that the call no longer holds.</summary>
        public void Return(long bytes) => Take(-bytes);

        /// <summary>For a call whose work is done, and that only waits now.</summary>
        public void ReturnAll()
        {
            lock (budget._lock)
            {
                Return(_bytes);
            }
        }

        public void Dispose()
        {
            lock (budget._lock)
            {
                budget._held -= Counted(_bytes);
                _bytes = 0;
                _hasEnded = true;
            }
        }
    }
}
