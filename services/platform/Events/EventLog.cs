using System.Buffers.Binary;
using System.Security.Cryptography;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Plm.Platform.Telemetry;

namespace Plm.Platform.Events;

/// <summary>A service's log: written with the change that it tells of, then numbered, chained and sealed.</summary>
public static class EventLog
{
    private const int SubjectsPerEvent = 1000;
    private const int SequenceBatch = 500;

    /// <summary>Logs one event for each type among the subjects, and nothing when there are none.</summary>
    public static async Task LogAsync(
        this Session session, string name, IEnumerable<Subject> subjects, IDictionary<string, string>? details = null)
    {
        var events = subjects.GroupBy(subject => subject.Type)
            .SelectMany(type => type.Chunk(SubjectsPerEvent))
            .Select(chunk => new Event
            {
                Name = name,
                ObjectType = chunk[0].Type,
                Time = session.Now.ToTimestamp(),
                Actor = session.Call.User,
                TraceParent = Tracing.Current,
                CorrelationId = Correlations.Format(session.Call.Correlation),
                Subjects = { chunk },
                Details = { details ?? new Dictionary<string, string>() },
            })
            .Column(logged => (Body: logged.ToByteArray(), VersionIds: VersionIdsOf(logged)));
        if (events.Length > 0)
        {
            var bodies = events.Column(one => one.Body);
            var seals = bodies.Column(session.Seals.OfBody);
            await session.ExecuteAsync($"""
                INSERT INTO events (body, seal, version_ids, correlation)
                SELECT body, seal, ids::bigint[], nullif({Correlations.Format(session.Call.Correlation)}, '')::uuid
                FROM unnest({bodies}, {seals}, {events.Column(one => one.VersionIds)}) AS new (body, seal, ids)
                """);
            session.HasLoggedEvents = true;
        }
    }

    /// <summary>Logs an event about one thing that is not a version.</summary>
    public static Task LogAsync(this Session session, string name, string type, string subject) =>
        session.LogAsync(name, [new Subject { Type = type, Number = subject }]);

    /// <summary>Gives a position and a hash to every event that has committed.</summary>
    internal static async Task SequenceAsync(Database database, Call call)
    {
        var waiting = await database.QueryAsync(
            call, $"SELECT max(id) AS id FROM events WHERE position IS NULL", row => row.Id("id"));
        var more = waiting[0] > 0;
        while (more)
        {
            more = await database.WriteAsync(call, session => SequenceBatchAsync(session, waiting[0]));
        }
    }

    /// <summary>The position of the last event that has committed.</summary>
    internal static async Task<long> EndAsync(Database database, Call call)
    {
        await SequenceAsync(database, call);
        return await LastPositionAsync(database, call);
    }

    /// <summary>The last position that has been given. Later events may be waiting for theirs.</summary>
    internal static async Task<long> LastPositionAsync(Database database, Call call) =>
        (await database.QueryAsync(call, $"SELECT max(position) AS last FROM events", row => row.Id("last")))[0];

    internal static Task<List<Event>> ReadAsync(
        Session session, string service, long after, int count, bool backwards = false)
    {
        if (!backwards)
        {
            return session.QueryAsync(
                $"SELECT position, body, hash FROM events WHERE position > {after} ORDER BY position LIMIT {count}",
                row => Read(row, service));
        }

        var before = after > 0 ? after : long.MaxValue;
        return session.QueryAsync(
            $"SELECT position, body, hash FROM events WHERE position < {before} ORDER BY position DESC LIMIT {count}",
            row => Read(row, service));
    }

    /// <summary>As an array's text, since unnest would flatten an array of arrays.</summary>
    private static string VersionIdsOf(Event logged) =>
        $"{{{string.Join(',', logged.Subjects.Where(one => one.Revision.Length > 0).Select(one => one.Id))}}}";

    private static Event Read(Row row, string service)
    {
        var logged = row.Message("body", Event.Parser);
        logged.Service = service;
        logged.Key = $"{service}.{logged.Name}.{logged.ObjectType}";
        logged.Position = row.Id("position");
        logged.Hash = Convert.ToHexStringLower(row.Get<byte[]>("hash"));
        return logged;
    }

    private static async Task<bool> SequenceBatchAsync(Session session, long upToId)
    {
        await session.LockAsync("sequence-events");
        var last = await session.QueryAsync(
            $"SELECT position, hash FROM events WHERE position IS NOT NULL ORDER BY position DESC LIMIT 1",
            row => (Position: row.Id("position"), Hash: row.Get<byte[]>("hash")));
        var (position, hash) = last.Count > 0 ? last[0] : (0, []);

        // Each body is hashed as it is read, since a batch of large events would fill tens of megabytes.
        (long Id, long Position, byte[] Hash, byte[] Seal) ChainNext(Row row)
        {
            var body = row.Get<byte[]>("body");
            position++;
            hash = Link(hash, position, body);

            // A row that we did not write takes its place with no seal, so that verifying finds it.
            var isOurs = AuditSeals.AreEqual(session.Seals.OfBody(body), SealOf(row));
            return (row.Id("id"), position, hash, isOurs ? session.Seals.OfLink(hash) : []);
        }

        var links = await session.QueryAsync(
            $"""
            SELECT id, body, seal FROM events WHERE position IS NULL AND id <= {upToId}
            ORDER BY id LIMIT {SequenceBatch}
            """,
            ChainNext);
        await session.ExecuteAsync($"""
            UPDATE events SET position = link.position, hash = link.hash, seal = nullif(link.seal, '')
            FROM unnest({links.Column(l => l.Id)}, {links.Column(l => l.Position)}, {links.Column(l => l.Hash)},
              {links.Column(l => l.Seal)}) AS link (id, position, hash, seal)
            WHERE events.id = link.id
            """);
        return links.Count == SequenceBatch;
    }

    internal static byte[]? SealOf(Row row) => row.IsNull("seal") ? null : row.Get<byte[]>("seal");

    internal static byte[] Link(byte[] previous, long position, byte[] body)
    {
        var number = new byte[sizeof(long)];
        BinaryPrimitives.WriteInt64BigEndian(number, position);
        return SHA256.HashData([.. previous, .. number, .. body]);
    }
}
