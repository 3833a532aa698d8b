namespace Plm.Versioning.Storage;

/// <summary>
/// Loads summaries of versions. It reads by position and shares equal values, since it may read a million rows.
/// </summary>
internal static class SummaryStore
{
    /// <summary>Each part's live revisions outside sandboxes, as they are checked in, the latest last.</summary>
    public static async Task<List<VersionSummary[]>> LoadAsync(Session session, List<MasterId> masterIds)
    {
        if (masterIds.Count == 0)
        {
            return [];
        }

        var masters = await MastersAsync(session, masterIds);
        var ranges = new Dictionary<VersionId, List<RangeStamp>>();
        var versions = await VersionsAsync(session, masters, ranges);
        await AddRangesAsync(session, ranges);

        var parts = versions.GroupBy(version => version.MasterId).Select(revisions => revisions.ToArray()).ToList();
        parts.ForEach(revisions => Array.Sort(revisions, (left, right) => left.Rank.CompareTo(right.Rank)));
        return parts;
    }

    private static async Task<Dictionary<long, Master>> MastersAsync(Session session, List<MasterId> masterIds)
    {
        var paths = await session.QueryAsync(
            $"SELECT path FROM types", row => new TypePath(row.Get<string[]>("path")));
        var types = paths.ToDictionary(type => type.Name);
        var ids = masterIds.Values();
        Array.Sort(ids);
        var masters = await session.QueryAsync(
            $"SELECT id, number, name, type, domain_id FROM masters WHERE id = ANY({ids}) AND sandbox = ''",
            row => new Master(
                new MasterId(row.At<long>(0)),
                new PartNumber(row.At<string>(1)),
                Name: row.At<string>(2),
                types[row.At<string>(3)],
                DomainId: row.At<long>(4)));
        return masters.ToDictionary(master => master.Id.Value);
    }

    /// <summary>
    /// Each version gets an empty list of ranges, which is also entered in the dictionary to be filled.
    /// </summary>
    private static Task<List<VersionSummary>> VersionsAsync(
        Session session, Dictionary<long, Master> masters, Dictionary<VersionId, List<RangeStamp>> ranges)
    {
        var stamps = new StampDecoder();
        var texts = new Dictionary<string, string>();
        string Shared(string text) => texts.TryAdd(text, text) ? text : texts[text];

        VersionSummary Read(Row row)
        {
            var id = new VersionId(row.At<long>(0));
            var ownRanges = new List<RangeStamp>();
            ranges.Add(id, ownRanges);
            return new VersionSummary
            {
                Id = id,
                Master = masters[row.At<long>(1)],
                Revision = new(Shared(row.At<string>(2))),
                RevisionOrder = row.At<int>(3),
                OneOffOf = VersionId.OrNone(row.At<long>(4)),
                View = ViewName.OrNone(Shared(row.At<string>(5))),
                UpstreamId = VersionId.OrNone(row.At<long>(6)),
                Owner = Shared(row.At<string>(7)),
                Iteration = row.At<int>(8),
                IterationId = new(row.At<long>(9)),
                Lifecycle = stamps.Lifecycle(row.At<byte[]>(10)),
                Indicators = row.At<string>(11).Split(' ', StringSplitOptions.RemoveEmptyEntries),
                IsOutOfDate = row.At<bool>(12),
                NoticeId = VersionId.OrNone(row.At<long>(13)),
                IsSetAside = row.At<bool>(14),
                Ranges = ownRanges,
            };
        }

        return session.QueryAsync(
            $"""
            SELECT id, master_id, revision, revision_order, one_off_of, view, upstream_id, owner, iteration,
              iteration_id, lifecycle, array_to_string(indicators, ' '),
              CASE WHEN upstream_id = 0 THEN false ELSE coalesce({VersionQuery.CurrentUpstream}
                <> (SELECT upstream_iteration_id FROM iterations WHERE id = v.iteration_id), false) END,
              change_id, set_aside
            FROM versions v WHERE master_id = ANY({masters.Keys.ToArray()}) AND delete_time IS NULL
            """,
            Read);
    }

    private static async Task AddRangesAsync(Session session, Dictionary<VersionId, List<RangeStamp>> ranges)
    {
        var stamps = new StampDecoder();
        var rows = await session.QueryAsync(
            $"""
            SELECT version_id, stamp FROM effectivities
            WHERE version_id = ANY({ranges.Keys.Values()}) AND until IS NULL
            """,
            row => (Version: new VersionId(row.At<long>(0)), Stamp: stamps.Ranges(row.At<byte[]>(1))));
        foreach (var (version, stamp) in rows)
        {
            // Most versions have one stamp, for which a list would make room for four.
            var own = ranges[version];
            own.Capacity = own.Count + 1;
            own.Add(stamp);
        }
    }
}
