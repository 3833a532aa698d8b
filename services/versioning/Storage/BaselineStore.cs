using Google.Protobuf;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Storage;

/// <summary>A baseline. Its domain is that of its top.</summary>
internal sealed record BaselineRecord(
    string Name, MasterId TopId, long DomainId, bool IsLocked, string Owner, DateTimeOffset CreateTime)
{
    public const string Type = "baseline";

    /// <summary>The lot that it was captured for, if any, as effectivity wrote it.</summary>
    public EffectivityStamp? Lot { get; init; }

    /// <summary>For access rules, a locked baseline is a released one.</summary>
    public Governed Governed => Governed.Of(Type, Name, DomainId, IsLocked ? "released" : "in-work", Owner);
}

/// <summary>A baseline that has been stored.</summary>
internal sealed record StoredBaseline(long Id, string Etag, BaselineRecord Record);

/// <summary>Baselines and their members. What is shared with a sandbox is kept as the members of one too.</summary>
internal static class BaselineStore
{
    /// <summary>It comes before any lock on an object.</summary>
    public static Task LockAsync(Session session, string name) => session.LockAsync($"baseline:{NameKey.Of(name)}");

    public static Task<List<StoredBaseline>> AllAsync(Session session) => ListAsync(session, $"name_key IS NOT NULL");

    public static Task<List<StoredBaseline>> NamedAsync(Session session, IEnumerable<string> names) =>
        ListAsync(session, $"name_key = ANY({names.Column(NameKey.Of)})");

    /// <summary>Those that had some names at an instant, whether or not they have been deleted since.</summary>
    public static async Task<List<StoredBaseline>> NamedAtAsync(
        Session session, IEnumerable<string> names, DateTimeOffset time)
    {
        var keys = names.Column(NameKey.Of);
        var all = await ListAsync(session, $"""
            name_key = ANY({keys}) OR (former_name_key = ANY({keys}) AND b.delete_time > {time})
            ORDER BY b.delete_time NULLS LAST
            """);
        return [.. all.DistinctBy(baseline => NameKey.Of(baseline.Record.Name))];
    }

    public static async Task<StoredBaseline?> FindAsync(Session session, string name) =>
        (await ListAsync(session, $"name_key = {NameKey.Of(name)}")).SingleOrDefault();

    /// <summary>The one that had a name at an instant, and has been deleted since.</summary>
    public static async Task<StoredBaseline?> FindDeletedAsync(Session session, string name, DateTimeOffset time) =>
        (await ListAsync(
            session, $"former_name_key = {NameKey.Of(name)} AND b.delete_time > {time} ORDER BY b.delete_time LIMIT 1"))
        .SingleOrDefault();

    /// <summary>Those that hold an iteration of one of some masters, by name.</summary>
    public static Task<List<StoredBaseline>> HoldingAsync(Session session, IEnumerable<MasterId> masters) =>
        ListAsync(session, $"b.id IN {IdsHolding(masters)} ORDER BY name_key");

    public static Sql IdsHolding(IEnumerable<MasterId> masters) =>
        $"(SELECT baseline_id FROM baseline_members WHERE master_id = ANY({masters.Values()}) AND until IS NULL)";

    /// <summary>Returns its id.</summary>
    public static async Task<long> InsertAsync(Session session, BaselineRecord baseline)
    {
        var id = await session.ScalarAsync<long>($"""
            INSERT INTO baselines (name, name_key, top_id, locked, owner, create_time, lot)
            VALUES ({baseline.Name}, {NameKey.Of(baseline.Name)}, {baseline.TopId.Value}, false, {baseline.Owner},
              {baseline.CreateTime}, {baseline.Lot?.ToByteArray()}::bytea)
            ON CONFLICT DO NOTHING RETURNING id
            """);
        return id != 0 ? id : throw Refuse.Exists("baseline", baseline.Name);
    }

    /// <summary>The unlocked ones that a user owns, by name.</summary>
    public static Task<List<StoredBaseline>> OwnedByAsync(Session session, string user) =>
        ListAsync(session, $"owner = {user} AND NOT locked AND name_key IS NOT NULL ORDER BY name_key");

    public static Task SetOwnerAsync(Session session, long id, string user) =>
        session.ExecuteAsync($"UPDATE baselines SET owner = {user}, etag = etag + 1 WHERE id = {id}");

    public static Task SetLockedAsync(Session session, long id, bool isLocked) =>
        session.ExecuteAsync($"UPDATE baselines SET locked = {isLocked} WHERE id = {id}");

    /// <summary>The rows stay, for questions about the past.</summary>
    public static Task DeleteAsync(Session session, long id) => session.ExecuteAsync($"""
        WITH emptied AS (UPDATE baseline_members SET until = {session.Now} WHERE baseline_id = {id} AND until IS NULL)
        UPDATE baselines SET former_name_key = name_key, name_key = NULL, delete_time = {session.Now} WHERE id = {id}
        """);

    /// <summary>What it holds, now or at an instant.</summary>
    public static async Task<Dictionary<MasterId, Member>> MembersAsync(
        Session session, long id, DateTimeOffset? time = null)
    {
        var when = time is null
            ? Sql.Of($"until IS NULL")
            : Sql.Of($"since <= {time} AND (until IS NULL OR until > {time})");
        var rows = await session.QueryAsync(
            $"""
            SELECT master_id, member.version_id, iteration_id, number
            FROM baseline_members member JOIN iterations ON id = iteration_id
            WHERE baseline_id = {id} AND {when}
            """,
            row => (
                row.MasterId("master_id"),
                new Member(row.VersionId("version_id"), row.IterationId("iteration_id"), row.Get<int>("number"))));
        return rows.ToDictionary();
    }

    /// <summary>Ends the membership of some masters, and then adds iterations. Their masters are locked.</summary>
    public static async Task ReplaceMembersAsync(
        Session session, long id, IEnumerable<MasterId> leaving, IReadOnlyList<VersionSummary> joining)
    {
        foreach (var iteration in joining)
        {
            iteration.RequireOutsideSandbox("baseline");
        }

        await session.ExecuteAsync($"""
            WITH touched AS (UPDATE baselines SET etag = etag + 1 WHERE id = {id})
            UPDATE baseline_members SET until = {session.Now}
            WHERE baseline_id = {id} AND master_id = ANY({leaving.Values()}) AND until IS NULL
            """);
        var added = await session.ExecuteAsync($"""
            INSERT INTO baseline_members (baseline_id, master_id, version_id, iteration_id, since)
            SELECT {id}, master_id, v.id, i.id, {session.Now} FROM iterations i JOIN versions v ON v.id = version_id
            WHERE i.id = ANY({joining.IterationIds()}) AND retired IS NULL AND delete_time IS NULL
            """);
        if (added < joining.Count)
        {
            throw new RefusalException(ErrorReason.Stale, "One of the iterations has been retired or deleted.");
        }
    }

    /// <summary>Refuses when a baseline or a sandbox holds any iteration of these versions.</summary>
    public static Task RequireVersionsUnheldAsync(Session session, List<Version> versions) =>
        RequireUnheldAsync(session, $"i.version_id = ANY({versions.VersionIds()})");

    public static Task RequireIterationsUnheldAsync(Session session, List<Version> iterations) =>
        RequireUnheldAsync(session, $"i.id = ANY({iterations.IterationIds()})");

    private static async Task RequireUnheldAsync(Session session, Sql condition)
    {
        var label = await session.ScalarAsync<string>($"""
            SELECT m.number || ' ' || v.revision || '.' || i.number FROM baseline_members member
            JOIN iterations i ON i.id = member.iteration_id JOIN versions v ON v.id = i.version_id
            JOIN masters m ON m.id = v.master_id WHERE member.until IS NULL AND {condition} LIMIT 1
            """);
        if (label is not null)
        {
            throw new RefusalException(ErrorReason.InUse, $"A baseline or a sandbox holds {label}, so it must stay.")
            {
                Subject = label,
            };
        }
    }

    private static Task<List<StoredBaseline>> ListAsync(Session session, Sql condition) => session.QueryAsync(
        $"SELECT b.*, domain_id FROM baselines b JOIN masters ON masters.id = top_id WHERE {condition}",
        row => new StoredBaseline(row.Id("id"), $"{row.Get<long>("etag")}", Read(row)));

    private static BaselineRecord Read(Row row) => new(
        row.Text("name"),
        row.MasterId("top_id"),
        row.Id("domain_id"),
        row.Flag("locked"),
        row.Text("owner"),
        row.Get<DateTimeOffset>("create_time"))
    {
        Lot = row.IsNull("lot") ? null : row.Message("lot", EffectivityStamp.Parser),
    };
}
