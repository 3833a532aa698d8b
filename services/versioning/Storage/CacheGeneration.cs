namespace Plm.Versioning.Storage;

/// <summary>The cache's entries since it was last emptied. Any thread may use it.</summary>
/// <param name="first">The snapshot in which it began.</param>
/// <param name="capacity">How many revisions it may hold.</param>
internal sealed class CacheGeneration(Snapshot first, int capacity)
{
    private const int LinesPerRevision = 4;

    private readonly Lock _lock = new();
    private readonly Dictionary<MasterId, long> _lastTouches = [];
    private readonly Dictionary<MasterId, (long OldestRunning, VersionSummary[] Revisions)> _parts = [];

    // A checked-in iteration's lines never change, so no touch concerns them.
    private readonly Dictionary<IterationId, Line[]> _lines = [];

    private DateTime _lastLook = first.Time;
    private int _size;

    /// <summary>Every touch by a transaction before this one is known.</summary>
    public long Watermark { get; private set; } = first.OldestRunning;

    /// <summary>It is full, may have missed touches, or is from before the database restarted.</summary>
    public bool IsSpent(Snapshot now) =>
        _size > capacity || now.Time - _lastLook > RevisionCache.LongestPause || now.ServerStart != first.ServerStart;

    public bool BeganBefore(Snapshot snapshot) => first.OldestRunning <= snapshot.OldestRunning;

    public void Learn(List<Touch> touches, Snapshot snapshot)
    {
        lock (_lock)
        {
            var known = _lastTouches.Count;
            foreach (var touch in touches)
            {
                foreach (var master in touch.Masters)
                {
                    _lastTouches[master] = Math.Max(_lastTouches.GetValueOrDefault(master), touch.Transaction);
                }
            }

            _size += _lastTouches.Count - known;
            Watermark = Math.Max(Watermark, snapshot.OldestRunning);
            _lastLook = snapshot.Time;
        }
    }

    public (List<VersionSummary[]> Found, List<MasterId> Missing) FindParts(MasterId[] ids, Snapshot snapshot)
    {
        var found = new List<VersionSummary[]>(ids.Length);
        var missing = new List<MasterId>();
        lock (_lock)
        {
            foreach (var id in ids)
            {
                if (_parts.TryGetValue(id, out var entry)
                    && _lastTouches.GetValueOrDefault(id) < Math.Min(snapshot.OldestRunning, entry.OldestRunning))
                {
                    found.Add(entry.Revisions);
                }
                else
                {
                    missing.Add(id);
                }
            }
        }

        return (found, missing);
    }

    public void KeepParts(List<VersionSummary[]> parts, Snapshot snapshot)
    {
        lock (_lock)
        {
            foreach (var revisions in parts)
            {
                _size += revisions.Length;
                if (_size > capacity)
                {
                    return;
                }

                _parts[revisions[0].MasterId] = (snapshot.OldestRunning, revisions);
            }
        }
    }

    public Dictionary<IterationId, Line[]> FindLines(IterationId[] ids)
    {
        var found = new Dictionary<IterationId, Line[]>(ids.Length);
        lock (_lock)
        {
            foreach (var id in ids)
            {
                if (_lines.TryGetValue(id, out var lines))
                {
                    found[id] = lines;
                }
            }
        }

        return found;
    }

    public void KeepLines(IEnumerable<KeyValuePair<IterationId, Line[]>> checkedIn)
    {
        lock (_lock)
        {
            foreach (var (id, lines) in checkedIn)
            {
                _size += lines.Length / LinesPerRevision;
                if (_size <= capacity)
                {
                    _lines[id] = lines;
                }
            }
        }
    }
}
