using Plm.Versioning.Objects;

namespace Plm.Versioning.Structures;

/// <summary>
/// Keeps, between reads, what resolving needs to know of each part's revisions. Triggers note which transaction touched
/// which master. An entry serves a snapshot only if every such transaction had ended before both that snapshot and the
/// entry's own, so an answer is always the one that the database would give.
/// </summary>
internal sealed class RevisionCache(Limits limits)
{
    /// <summary>Touches are kept for longer than this, so none is missed between two looks.</summary>
    public static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(10);

    private Generation? _current;

    /// <summary>Learns what has been touched, as far as the session's snapshot sees.</summary>
    public async Task<Reader> OpenAsync(Session session, string viewer)
    {
        var now = (await session.QueryAsync(
            $"""
            SELECT pg_snapshot_xmin(pg_current_snapshot())::text::bigint AS oldest, now(),
              pg_postmaster_start_time() AS born
            """,
            row => (Oldest: row.Id("oldest"), Time: row.Get<DateTime>("now"), Born: row.Get<DateTime>("born"))))[0];
        var generation = _current;
        if (generation is null || generation.Born != now.Born || now.Time - generation.Seen > LongestPause
            || generation.Size > limits.CachedRevisions)
        {
            _current = generation = new(now.Born, now.Oldest) { Watermark = now.Oldest, Seen = now.Time };
        }

        var touches = await session.QueryAsync(
            $"SELECT * FROM touches WHERE xid >= {generation.Watermark}",
            row => (Xid: row.Id("xid"), Masters: row.Get<long[]>("master_ids")));
        lock (generation)
        {
            var touched = touches.SelectMany(touch => touch.Masters, (touch, master) => (touch.Xid, master));
            foreach (var (xid, master) in touched)
            {
                ref var last = ref System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrAddDefault(
                    generation.Touched, master, out var isKnown);
                (last, generation.Size) = (Math.Max(last, xid), generation.Size + (isKnown ? 0 : 1));
            }

            (generation.Watermark, generation.Seen) = (Math.Max(generation.Watermark, now.Oldest), now.Time);
        }

        var held = viewer.Length == 0
            ? []
            : await session.QueryAsync(
                $"SELECT master_id, working_iteration_id FROM versions WHERE checked_out_by = {viewer}",
                row => (row.Id("working_iteration_id"), row.Id("master_id")));

        // A snapshot from before the generation began could miss touches, so it works with one of its own.
        return new(
            session, now.Oldest >= generation.Start ? generation : new(now.Born, now.Oldest), now.Oldest,
            limits.CachedRevisions, held.ToDictionary());
    }

    internal sealed class Generation(DateTime born, long start)
    {
        public DateTime Born { get; } = born;

        public long Start { get; } = start;

        /// <summary>Every touch by a transaction before this one is known.</summary>
        public long Watermark { get; set; }

        public DateTime Seen { get; set; }

        public int Size { get; set; }

        public Dictionary<long, long> Touched { get; } = [];

        public Dictionary<long, (long Oldest, List<ObjectVersion> Revisions)> Parts { get; } = [];

        /// <summary>A checked-in iteration's lines never change.</summary>
        public Dictionary<long, BomLine[]> Lines { get; } = [];
    }

    /// <summary>The cache as one snapshot may use it. What it gives is shared, and must not be changed.</summary>
    internal sealed class Reader(
        Session session, Generation generation, long oldest, int capacity, Dictionary<long, long> mastersByWorkingCopy)
    {
        public async Task<List<List<ObjectVersion>>> LoadAsync(long[] masterIds, string viewer)
        {
            var (parts, missing) = (new List<List<ObjectVersion>>(masterIds.Length), new List<long>());
            lock (generation)
            {
                foreach (var id in masterIds)
                {
                    if (generation.Parts.TryGetValue(id, out var entry)
                        && generation.Touched.GetValueOrDefault(id) < Math.Min(oldest, entry.Oldest))
                    {
                        parts.Add(entry.Revisions);
                    }
                    else
                    {
                        missing.Add(id);
                    }
                }
            }

            var loaded = await RevisionStore.LoadAsync(session, missing);
            lock (generation)
            {
                foreach (var revisions in loaded.TakeWhile(one => (generation.Size += one.Count) <= capacity))
                {
                    generation.Parts[revisions[0].MasterId] = (oldest, revisions);
                }
            }

            parts.AddRange(loaded);
            return mastersByWorkingCopy.Count == 0 ? parts : await WithWorkingCopiesAsync(parts, viewer);
        }

        public async Task<Dictionary<long, BomLine[]>> LinesAsync(long[] iterationIds)
        {
            var (lines, missing) = (new Dictionary<long, BomLine[]>(iterationIds.Length), new List<long>());
            lock (generation)
            {
                foreach (var id in iterationIds)
                {
                    if (!mastersByWorkingCopy.ContainsKey(id) && generation.Lines.TryGetValue(id, out var known))
                    {
                        lines[id] = known;
                    }
                    else
                    {
                        missing.Add(id);
                    }
                }
            }

            var loaded = missing.Count > 0 ? await LineStore.LoadAsync(session, missing) : null;
            lock (generation)
            {
                foreach (var id in missing)
                {
                    lines[id] = [.. loaded![id]];
                    if (!mastersByWorkingCopy.ContainsKey(id) && (generation.Size += lines[id].Length / 4) <= capacity)
                    {
                        generation.Lines[id] = lines[id];
                    }
                }
            }

            return lines;
        }

        private async Task<List<List<ObjectVersion>>> WithWorkingCopiesAsync(
            List<List<ObjectVersion>> parts, string viewer)
        {
            var held = mastersByWorkingCopy.Values.ToHashSet();
            held.IntersectWith(parts.Select(part => part[0].MasterId));
            var own = held.Count > 0 ? await VersionStore.LoadAsync(session, held, viewer) : [];
            return
            [
                .. parts.Where(part => !held.Contains(part[0].MasterId)),
                .. own.GroupBy(one => one.MasterId).Select(all => all.ToList()),
            ];
        }
    }
}
