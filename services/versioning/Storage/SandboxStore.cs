namespace Plm.Versioning.Storage;

/// <summary>A sandbox. Its id is that of its baseline, which holds what is shared.</summary>
internal sealed record SandboxRecord(long Id, SandboxName Name, string Owner, string[] Members)
{
    public const string Type = "sandbox";
}

internal static class SandboxStore
{
    /// <summary>Whether the caller may see the work in the sandbox <c>s</c>.</summary>
    public static Sql Admits(Call call) => $"({call.IsAdministrator} OR {call.User} = ANY(s.members))";

    /// <summary>Those that admit the caller.</summary>
    public static Task<List<SandboxRecord>> AllAsync(Session session) => ListAsync(session, $"true");

    /// <summary>Refuses a missing sandbox and another's alike.</summary>
    public static async Task<SandboxRecord> GetAsync(Session session, string name) =>
        await ListAsync(session, $"name_key = {NameKey.Of(name)}") is [var sandbox]
            ? sandbox
            : throw Refuse.NotFound("sandbox of yours called", name);

    /// <summary>For a write. Writes to sandboxes take turns with all others that change structure.</summary>
    public static async Task<SandboxRecord> LockAsync(Session session, string name)
    {
        await StructureLock.TakeAsync(session);
        return await GetAsync(session, name);
    }

    /// <summary>
    /// Those that share or work on one of some masters, by name, whether they admit the caller or not.
    /// </summary>
    public static Task<List<(SandboxName Name, bool AdmitsCaller)>> HoldingAsync(Session session, MasterId[] masters) =>
        session.QueryAsync(
            $"""
            SELECT name, {Admits(session.Call)} AS admitted FROM sandboxes s
            WHERE id IN {BaselineStore.IdsHolding(masters)} OR name IN (
              SELECT sandbox FROM masters
              WHERE original_master_id = ANY({masters.Values()}) AND original_master_id <> 0 AND number_key IS NOT NULL)
            ORDER BY name_key
            """,
            row => (new SandboxName(row.Text("name")), row.Flag("admitted")));

    public static async Task<SandboxRecord> InsertAsync(Session session, string name, string[] members)
    {
        var id = await session.ScalarAsync<long>($"""
            WITH baseline AS (
              INSERT INTO baselines (name, locked, owner, create_time)
              VALUES ({name}, false, {session.Call.User}, {session.Now}) RETURNING id)
            INSERT INTO sandboxes SELECT id, {name}, {NameKey.Of(name)}, {session.Call.User}, {members} FROM baseline
            ON CONFLICT DO NOTHING RETURNING id
            """);
        return id != 0 ? new(id, new(name), session.Call.User, members) : throw Refuse.Exists("sandbox", name);
    }

    public static Task SaveMembersAsync(Session session, SandboxRecord sandbox) =>
        session.ExecuteAsync($"UPDATE sandboxes SET members = {sandbox.Members} WHERE id = {sandbox.Id}");

    /// <summary>Puts a successor in a user's place as its owner, as a member and as the owner of work in it.</summary>
    public static async Task HandOverAsync(Session session, SandboxRecord sandbox, string user, string successor)
    {
        string[] members = [.. sandbox.Members.Select(member => member == user ? successor : member).Distinct()];
        var owner = sandbox.Owner == user ? successor : sandbox.Owner;
        await session.ExecuteAsync(
            $"UPDATE sandboxes SET owner = {owner}, members = {members} WHERE id = {sandbox.Id}");
        await session.ExecuteAsync($"""
            UPDATE versions SET owner = {successor}, etag = etag + 1 FROM masters m
            WHERE m.id = master_id AND sandbox = {sandbox.Name.Text} AND number_key IS NOT NULL AND owner = {user}
            """);
    }

    /// <summary>Its old copies get a name that no sandbox can have, or a later one's members would see them.</summary>
    public static async Task DeleteAsync(Session session, SandboxRecord sandbox)
    {
        var shared = await BaselineStore.MembersAsync(session, sandbox.Id);
        await BaselineStore.ReplaceMembersAsync(session, sandbox.Id, shared.Keys, joining: []);
        await session.ExecuteAsync($"""
            WITH gone AS (DELETE FROM sandboxes WHERE id = {sandbox.Id})
            UPDATE masters SET sandbox = sandbox || chr(10) WHERE sandbox = {sandbox.Name.Text}
            """);
    }

    /// <summary>The masters of the copies and new objects that are being worked on, now or at an instant.</summary>
    public static Task<List<MasterId>> WorkIdsAsync(Session session, SandboxRecord sandbox, DateTimeOffset? time = null)
    {
        var when = time is null
            ? Sql.Of($"number_key IS NOT NULL")
            : Sql.Of($"create_time <= {time} AND coalesce(end_time, delete_time, 'infinity') > {time}");
        return session.QueryAsync(
            $"""
            SELECT m.id FROM masters m JOIN versions ON master_id = m.id WHERE sandbox = {sandbox.Name.Text} AND {when}
            """,
            row => row.MasterId("id"));
    }

    /// <summary>The copies and new objects that are being worked on.</summary>
    public static async Task<List<Version>> WorkAsync(Session session, SandboxRecord sandbox) =>
        await VersionStore.LoadAsync(session, await WorkIdsAsync(session, sandbox));

    /// <summary>The iterations that are shared.</summary>
    public static async Task<List<Version>> SharedAsync(Session session, SandboxRecord sandbox)
    {
        var members = await BaselineStore.MembersAsync(session, sandbox.Id);
        return await VersionStore.AtIterationsAsync(session, members.Values.Select(member => member.IterationId));
    }

    public static Task ShareAsync(Session session, SandboxRecord sandbox, List<Version> iterations) =>
        BaselineStore.ReplaceMembersAsync(session, sandbox.Id, iterations.Select(one => one.MasterId), iterations);

    private static Task<List<SandboxRecord>> ListAsync(Session session, Sql condition) => session.QueryAsync(
        $"SELECT * FROM sandboxes s WHERE {Admits(session.Call)} AND {condition}",
        row => new SandboxRecord(row.Id("id"), new(row.Text("name")), row.Text("owner"), row.Get<string[]>("members")));
}
