using Plm.Platform.Text;
using Plm.Versioning.Baselines;
using Plm.Versioning.Objects;
using Plm.Versioning.Structures;
using Plm.Versioning.V1;

namespace Plm.Versioning.Sandboxes;

/// <summary>A sandbox. Its id is that of its baseline, which holds what is shared.</summary>
internal sealed record SandboxRecord(long Id, string Name, string Owner, string[] Members)
{
    public const string Type = "sandbox";

    public Sandbox ToMessage() => new() { Name = Name, Owner = Owner, Members = { Members } };
}

internal static class SandboxStore
{
    /// <summary>Whether the caller may see the work in the sandbox <c>s</c>.</summary>
    public static Sql Admits(Call call) => $"({call.IsAdministrator} OR {call.User} = ANY(s.members))";

    public static Task<List<SandboxRecord>> ListAsync(Session session, Sql condition) => session.QueryAsync(
        $"SELECT * FROM sandboxes s WHERE {Admits(session.Call)} AND {condition}",
        row => new SandboxRecord(row.Id("id"), row.Text("name"), row.Text("owner"), row.Get<string[]>("members")));

    /// <summary>Refuses a missing sandbox and another's alike.</summary>
    public static async Task<SandboxRecord> GetAsync(Session session, string name) =>
        await ListAsync(session, $"name_key = {VersionIndex.KeyOf(name)}") is [var sandbox]
            ? sandbox
            : throw Refuse.NotFound("sandbox of yours called", name);

    /// <summary>For a write. Writes to sandboxes take turns with all others that change structure.</summary>
    public static async Task<SandboxRecord> LockAsync(Session session, string name)
    {
        await CycleCheck.TakeTurnAsync(session);
        return await GetAsync(session, name);
    }

    public static async Task<SandboxRecord> InsertAsync(Session session, string name, string[] members)
    {
        var id = await session.ScalarAsync<long>($"""
            WITH baseline AS (
                INSERT INTO baselines (name, locked, owner, create_time)
                VALUES ({name}, false, {session.Call.User}, {session.Now}) RETURNING id)
            INSERT INTO sandboxes SELECT id, {name}, {VersionIndex.KeyOf(name)}, {session.Call.User}, {members}
            FROM baseline
            ON CONFLICT DO NOTHING RETURNING id
            """);
        return id != 0 ? new(id, name, session.Call.User, members) : throw Refuse.Exists("sandbox", name);
    }

    /// <summary>Its old copies get a name that no sandbox can have, or a later one's members would see them.</summary>
    public static async Task DeleteAsync(Session session, SandboxRecord sandbox)
    {
        await BaselineStore.ReplaceAsync(
            session, sandbox.Id, [.. (await BaselineStore.MembersAsync(session, sandbox.Id, null)).Keys], []);
        await session.ExecuteAsync($"""
            WITH gone AS (DELETE FROM sandboxes WHERE id = {sandbox.Id})
            UPDATE masters SET sandbox = sandbox || chr(10) WHERE sandbox = {sandbox.Name}
            """);
    }

    /// <summary>The masters of the copies and new objects that are being worked on, now or at an instant.</summary>
    public static Task<List<long>> ActiveIdsAsync(Session session, SandboxRecord sandbox, DateTimeOffset? time = null)
    {
        var when = time is null
            ? Sql.Of($"number_key IS NOT NULL")
            : Sql.Of($"create_time <= {time} AND coalesce(end_time, delete_time, 'infinity') > {time}");
        return session.QueryAsync(
            $"SELECT m.id FROM masters m JOIN versions ON master_id = m.id WHERE sandbox = {sandbox.Name} AND {when}",
            row => row.Id("id"));
    }

    public static async Task<List<ObjectVersion>> ActiveAsync(Session session, SandboxRecord sandbox) =>
        await VersionStore.LoadAsync(session, await ActiveIdsAsync(session, sandbox), viewer: "");

    /// <summary>The iterations that are shared.</summary>
    public static async Task<List<ObjectVersion>> SharedAsync(Session session, SandboxRecord sandbox)
    {
        var members = await BaselineStore.MembersAsync(session, sandbox.Id, null);
        return await VersionStore.IterationsAsync(
            session, $"i.id = ANY({members.Values.Column(one => one.IterationId)})");
    }

    public static Task ShareAsync(Session session, SandboxRecord sandbox, List<ObjectVersion> iterations) =>
        BaselineStore.ReplaceAsync(session, sandbox.Id, iterations.Column(one => one.MasterId), iterations);

    public static Task RecordCopiesAsync(Session session, List<ObjectVersion> copies, string folder, string note) =>
        session.ExecuteAsync($"""
            INSERT INTO sandbox_copies (version_id, folder, note)
            SELECT unnest({copies.Column(copy => copy.Id)}), {Names.Path("the folder", folder)},
              {Names.Prose("the note", note)}
            """);

    /// <summary>Makes copies terminal, each with the iteration that its work went into.</summary>
    public static Task EndAsync(Session session, List<ObjectVersion> copies, List<ObjectVersion> results) =>
        session.ExecuteAsync($"""
            WITH ended AS (
                UPDATE versions SET end_time = {session.Now}, etag = etag + 1
                WHERE id = ANY({copies.Column(c => c.Id)})),
            freed AS (UPDATE masters SET number_key = NULL WHERE id = ANY({copies.Column(c => c.MasterId)}))
            UPDATE sandbox_copies SET checked_in_version_id = result.version, checked_in_iteration_id = result.iteration
            FROM unnest({copies.Column(c => c.Id)}, {results.Column(r => r.Id)}, {results.Column(r => r.IterationId)})
                AS result (copy, version, iteration)
            WHERE version_id = result.copy
            """);
}
