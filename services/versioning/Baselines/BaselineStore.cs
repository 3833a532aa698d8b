using Google.Protobuf;
using Plm.Versioning.Objects;

namespace Plm.Versioning.Baselines;

internal sealed record Member(long VersionId, long IterationId, int Iteration);

internal sealed record BaselineRecord(
    long Id, string Name, long TopId, long DomainId, bool Locked, string Owner, DateTimeOffset CreateTime)
{
    public const string Type = "baseline";

    public EffectivityStamp? Lot { get; init; }

    public string Etag { get; init; } = "";

    /// <summary>The facts on which access decides.</summary>
    public ObjectVersion AsObject() => new()
    {
        Number = Name,
        Type = Type,
        TypePath = { Type },
        DomainId = DomainId,
        State = Locked ? "released" : "in-work",
        Owner = Owner,
    };
}

internal static class BaselineStore
{
    public static Task<List<BaselineRecord>> ListAsync(Session session, Sql condition) => session.QueryAsync(
        $"SELECT b.*, domain_id FROM baselines b JOIN masters ON masters.id = top_id WHERE {condition}",
        row => new BaselineRecord(
            row.Id("id"),
            row.Text("name"),
            row.Id("top_id"),
            row.Id("domain_id"),
            row.Flag("locked"),
            row.Text("owner"),
            row.Get<DateTimeOffset>("create_time"))
        {
            Lot = row.IsNull("lot") ? null : row.Message("lot", EffectivityStamp.Parser),
            Etag = $"{row.Id("etag")}",
        });

    public static Task TakeTurnAsync(Session session, string name) =>
        session.LockAsync($"baseline:{VersionIndex.KeyOf(name)}");

    /// <summary>Refuses a missing and an unreadable baseline alike.</summary>
    public static async Task<BaselineRecord> GetAsync(Session session, AccessGate gate, string name) =>
        await ListAsync(session, $"name_key = {VersionIndex.KeyOf(name)}") is [var baseline]
        && (await gate.AllowsAsync(session.Call, Permissions.Read, [baseline.AsObject()]))[0]
            ? baseline
            : throw Refuse.NotFound("baseline", name);

    /// <summary>Returns 0 when the name is taken.</summary>
    public static Task<long> InsertAsync(Session session, BaselineRecord baseline) => session.ScalarAsync<long>($"""
        INSERT INTO baselines (name, name_key, top_id, locked, owner, create_time, lot)
        VALUES ({baseline.Name}, {VersionIndex.KeyOf(baseline.Name)}, {baseline.TopId}, false, {baseline.Owner},
          {baseline.CreateTime}, {baseline.Lot?.ToByteArray()}::bytea)
        ON CONFLICT DO NOTHING RETURNING id
        """);

    /// <summary>What it holds, now or at an instant, by master id.</summary>
    public static async Task<Dictionary<long, Member>> MembersAsync(
        Session session, long id, DateTimeOffset? time)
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
            row => (row.Id("master_id"), new Member(
                row.Id("version_id"), row.Id("iteration_id"), row.Get<int>("number"))));
        return rows.ToDictionary();
    }

    /// <summary>Ends the membership of some masters, and then adds iterations. Their masters are locked.</summary>
    public static async Task ReplaceAsync(Session session, long id, long[] masterIds, List<ObjectVersion> iterations)
    {
        iterations.ForEach(iteration => iteration.RequireOutsideSandbox("baseline"));
        await session.ExecuteAsync($"""
            WITH touched AS (UPDATE baselines SET etag = etag + 1 WHERE id = {id})
            UPDATE baseline_members SET until = {session.Now}
            WHERE baseline_id = {id} AND master_id = ANY({masterIds}) AND until IS NULL
            """);
        var added = await session.ExecuteAsync($"""
            INSERT INTO baseline_members (baseline_id, master_id, version_id, iteration_id, since)
            SELECT {id}, master_id, v.id, i.id, {session.Now} FROM iterations i JOIN versions v ON v.id = version_id
            WHERE i.id = ANY({iterations.Column(one => one.IterationId)}) AND retired IS NULL AND delete_time IS NULL
            """);
        if (added < iterations.Count)
        {
            throw new RefusalException(ErrorReason.Stale, "One of the iterations has been retired or deleted.");
        }
    }

    /// <summary>Refuses when a baseline holds an iteration <c>i</c> that meets a condition.</summary>
    public static async Task RequireUnheldAsync(Session session, Sql condition)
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
}
