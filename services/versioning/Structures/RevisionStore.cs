using Google.Protobuf;
using Plm.Versioning.Objects;

namespace Plm.Versioning.Structures;

/// <summary>
/// Loads of each revision only what picking it, checking access to it and showing it in a BOM need. It reads by
/// position and shares equal values, since it may read a million rows.
/// </summary>
internal static class RevisionStore
{
    /// <summary>Each part's live revisions outside sandboxes, the latest last.</summary>
    public static async Task<List<List<ObjectVersion>>> LoadAsync(Session session, List<long> masterIds)
    {
        if (masterIds.Count == 0)
        {
            return [];
        }

        var (ids, texts) = (masterIds.Order().ToArray(), new Dictionary<string, string>());
        string Shared(string text) => texts.TryAdd(text, text) ? text : texts[text];
        var paths = (await session.QueryAsync(
            $"SELECT name, path FROM types", row => (row.Text("name"), row.Get<string[]>("path")))).ToDictionary();
        var masters = (await session.QueryAsync(
            $"SELECT id, number, name, type, domain_id FROM masters WHERE id = ANY({ids}) AND sandbox = ''",
            row =>
                (
                    row.At<long>(0),
                    (
                        Number: row.At<string>(1), Name: row.At<string>(2), Type: Shared(row.At<string>(3)),
                        Domain: row.At<long>(4), Revisions: new List<ObjectVersion>(1))))).ToDictionary();
        var (stamps, byId) = (new Parsed<LifecycleStamp>(LifecycleStamp.Parser), new Dictionary<long, ObjectVersion>());
        await session.QueryAsync(
            $"""
            SELECT id, master_id, revision, revision_order, one_off_of, view, upstream_id, owner, iteration,
              iteration_id,  lifecycle, array_to_string(indicators, ' '),
              CASE WHEN upstream_id = 0 THEN false ELSE coalesce({VersionStore.CurrentUpstream}
                <> (SELECT upstream_iteration_id FROM iterations WHERE id = v.iteration_id), false) END
            FROM versions v WHERE master_id = ANY({masters.Keys.ToArray()}) AND delete_time IS NULL
            """,
            row =>
            {
                var (master, stamp) = (masters[row.At<long>(1)], stamps.Of(row.At<byte[]>(10)));
                var version = byId[row.At<long>(0)] = new()
                {
                    Id = row.At<long>(0),
                    MasterId = row.At<long>(1),
                    Number = master.Number,
                    Name = master.Name,
                    Type = master.Type,
                    DomainId = master.Domain,
                    Revision = Shared(row.At<string>(2)),
                    RevisionOrder = row.At<int>(3),
                    OneOffOf = row.At<long>(4),
                    View = Shared(row.At<string>(5)),
                    UpstreamId = row.At<long>(6),
                    Owner = Shared(row.At<string>(7)),
                    Iteration = row.At<int>(8),
                    IterationId = row.At<long>(9),
                    Lifecycle = stamp,
                    State = stamp.State,
                    OutOfDate = row.At<bool>(12),
                };
                version.TypePath.Capacity = paths[master.Type].Length;
                version.TypePath.Add(paths[master.Type]);
                version.Indicators.Add(row.At<string>(11).Split(' ', StringSplitOptions.RemoveEmptyEntries));
                master.Revisions.Add(version);
                return true;
            });
        await AddRangesAsync(session, byId);
        var parts = masters.Values.Select(master => master.Revisions).Where(revisions => revisions.Count > 0).ToList();
        parts.ForEach(revisions =>
            revisions.Sort((left, right) =>
                (left.UpstreamId == 0, left.RevisionOrder)
                    .CompareTo((right.UpstreamId == 0, right.RevisionOrder))));
        return parts;
    }

    private static Task<List<bool>> AddRangesAsync(Session session, Dictionary<long, ObjectVersion> versions)
    {
        var stamps = new Parsed<EffectivityStamp>(EffectivityStamp.Parser);
        return session.QueryAsync(
            $"""
            SELECT version_id, stamp FROM effectivities WHERE version_id = ANY({versions.Keys.ToArray()}) AND until IS
            NULL
            """,
            row =>
        {
            var ranges = versions[row.At<long>(0)].Effectivities;
            ranges.Capacity = ranges.Count + 1;
            ranges.Add(stamps.Of(row.At<byte[]>(1)));
            return true;
        });
    }

    /// <summary>What was released together has the same stamp, which is parsed once.</summary>
    private sealed class Parsed<T>(MessageParser<T> parser) : IEqualityComparer<byte[]>
        where T : IMessage<T>
    {
        private Dictionary<byte[], T> Known => field ??= new(this);

        public T Of(byte[] bytes) =>
            Known.TryGetValue(bytes, out var known) ? known : Known[bytes] = parser.ParseFrom(bytes);

        public bool Equals(byte[]? x, byte[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(byte[] obj)
        {
            var hash = default(HashCode);
            hash.AddBytes(obj);
            return hash.ToHashCode();
        }
    }
}
