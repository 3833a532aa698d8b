namespace Plm.Versioning.Storage;

/// <summary>A sandbox's copy or new object, with the iterations that it came from, has now, and went into.</summary>
internal sealed record CopyRecord(VersionId Id, IterationId? Original, IterationId Working, IterationId? CheckedIn)
{
    public required SandboxName Sandbox { get; init; }

    public required string User { get; init; }

    public required bool IsTerminal { get; init; }

    /// <summary>Empty unless the sandbox admits the caller.</summary>
    public required string Folder { get; init; }

    /// <inheritdoc cref="Folder"/>
    public required string Note { get; init; }
}

/// <summary>Which copies to list. With no versions named, those in the sandboxes that admit the caller.</summary>
internal sealed record CopyFilter(VersionId[] Originals, VersionId[] Working, VersionId[] CheckedIn)
{
    public required bool NamesVersions { get; init; }

    /// <summary>Empty for any.</summary>
    public required string Sandbox { get; init; }

    /// <summary>Empty for anyone.</summary>
    public required string User { get; init; }

    public required bool IncludeTerminal { get; init; }

    public required bool ExcludeCheckedOut { get; init; }
}

/// <summary>The work in sandboxes.</summary>
internal static class CopyStore
{
    public static Task InsertAsync(Session session, List<Version> copies, string folder, string note) =>
        session.ExecuteAsync($"""
            INSERT INTO sandbox_copies (version_id, folder, note) SELECT unnest({copies.VersionIds()}), {folder}, {note}
            """);

    /// <summary>Makes copies terminal, each with the iteration that its work went into.</summary>
    public static Task EndAsync(Session session, List<Version> copies, List<Version> results) =>
        session.ExecuteAsync($"""
            WITH ended AS (
              UPDATE versions SET end_time = {session.Now}, etag = etag + 1 WHERE id = ANY({copies.VersionIds()})),
            freed AS (UPDATE masters SET number_key = NULL WHERE id = ANY({copies.MasterIds()}))
            UPDATE sandbox_copies SET checked_in_version_id = result.version, checked_in_iteration_id = result.iteration
            FROM unnest({copies.VersionIds()}, {results.VersionIds()}, {results.IterationIds()})
              AS result (copy, version, iteration)
            WHERE version_id = result.copy
            """);

    /// <summary>One more than the page holds, if there are as many.</summary>
    public static Task<List<CopyRecord>> ListAsync(Session session, CopyFilter filter, Page page)
    {
        // Whoever may read an original may learn which sandbox holds it, and nothing of the work.
        var about = !filter.NamesVersions ? SandboxStore.Admits(session.Call) : Sql.Of($"""
            (v.original_id = ANY({filter.Originals.Values()}) OR v.id = ANY({filter.Working.Values()})
              OR checked_in_version_id = ANY({filter.CheckedIn.Values()}))
            """);
        return session.QueryAsync(
            $"""
            SELECT c.*, s.name, v.owner, v.iteration_id, base_iteration_id, v.end_time,
              {SandboxStore.Admits(session.Call)} AS open
            FROM sandbox_copies c JOIN versions v ON v.id = c.version_id JOIN iterations i ON i.id = v.iteration_id
              JOIN masters m ON m.id = v.master_id JOIN sandboxes s ON s.name = m.sandbox
            WHERE v.delete_time IS NULL AND v.id > {page.AfterId} AND {about}
              AND {NameKey.Of(filter.Sandbox)} IN ('', s.name_key) AND {filter.User} IN ('', v.owner)
              AND ({filter.IncludeTerminal} OR v.end_time IS NULL)
              AND NOT ({filter.ExcludeCheckedOut} AND v.checked_out_by IS NOT DISTINCT FROM v.owner)
            ORDER BY v.id LIMIT {page.Size + 1}
            """,
            Read);
    }

    private static CopyRecord Read(Row row) => new(
        row.VersionId("version_id"),
        Original: IterationId.OrNone(row.Id("base_iteration_id")),
        Working: row.IterationId("iteration_id"),
        CheckedIn: IterationId.OrNone(row.Id("checked_in_iteration_id")))
    {
        Sandbox = new(row.Text("name")),
        User = row.Text("owner"),
        IsTerminal = !row.IsNull("end_time"),
        Folder = row.Flag("open") ? row.Text("folder") : "",
        Note = row.Flag("open") ? row.Text("note") : "",
    };
}
