namespace Plm.Versioning.Storage;

/// <summary>The rows of iterations, and which of them each version has as its latest and as its working copy.</summary>
internal static class IterationStore
{
    /// <summary>Stores the first iteration of each new object.</summary>
    public static Task InsertFirstAsync(Session session, List<Version> versions) => session.ExecuteAsync($"""
        INSERT INTO iterations
          (id, version_id, attributes, attribute_keys, search_key, number, ancestor_ids, author, check_in_time)
        SELECT id, version_id, attributes::json, string_to_array(keys, ' '), search, 1, ARRAY[]::bigint[],
          {session.Call.User}, {session.Now}
        FROM unnest({versions.IterationIds()}, {versions.VersionIds()},
          {ContentStore.AttributeColumns(versions.Select(version => version.Attributes))})
          AS new (id, version_id, attributes, keys, search)
        """);

    /// <summary>Stores the first iteration of each new version as a copy of its base.</summary>
    public static async Task InsertCopiedFirstAsync(Session session, List<Version> versions)
    {
        var bases = versions.Column(version => version.BaseIterationId.OrZero());
        await CopyAsync(session, bases, versions, $"1, {session.Now}, source");
    }

    /// <summary>Stores working copies of some iterations, and gives the caller the check-outs.</summary>
    public static async Task CheckOutAsync(Session session, List<Version> sources, List<Version> copies)
    {
        await CopyAsync(session, sources.IterationIds(), copies, $"NULL, NULL, base_iteration_id");
        await session.ExecuteAsync($"""
            UPDATE versions SET checked_out_by = {session.Call.User}, working_iteration_id = copy.id, etag = etag + 1
            FROM unnest({copies.IterationIds()}, {copies.VersionIds()}) AS copy (id, version_id)
            WHERE versions.id = copy.version_id
            """);
    }

    /// <summary>Gives another user the working copies as they are. Each user who has held one is its author.</summary>
    public static async Task PassCheckOutsAsync(Session session, List<Version> versions, string user)
    {
        var ids = versions.VersionIds();
        await session.ExecuteAsync($"""
            INSERT INTO co_authors SELECT working_iteration_id, checked_out_by FROM versions WHERE id = ANY({ids})
            ON CONFLICT DO NOTHING
            """);
        await session.ExecuteAsync($"""
            WITH passed AS (
              UPDATE versions SET checked_out_by = {user}, etag = etag + 1 WHERE id = ANY({ids})
              RETURNING working_iteration_id)
            UPDATE iterations SET author = {user} FROM passed WHERE id = working_iteration_id
            """);
    }

    public static async Task UndoCheckOutAsync(Session session, List<Version> versions)
    {
        var ids = versions.VersionIds();
        await session.ExecuteAsync($"DELETE FROM iterations WHERE version_id = ANY({ids}) AND number IS NULL");
        await session.ExecuteAsync($"""
            UPDATE versions SET checked_out_by = NULL, working_iteration_id = NULL, etag = etag + 1
            WHERE id = ANY({ids})
            """);
    }

    /// <summary>
    /// Each version's latest iteration, and the number of its next. A retired iteration's number is never used again.
    /// </summary>
    public static async Task<Dictionary<VersionId, (IterationId Latest, int NextNumber)>> SuccessionAsync(
        Session session, List<Version> versions)
    {
        var rows = await session.QueryAsync(
            $"""
            SELECT id, iteration_id, (SELECT max(number) + 1 FROM iterations WHERE version_id = versions.id) AS next
            FROM versions WHERE id = ANY({versions.VersionIds()})
            """,
            row => (row.VersionId("id"), (row.IterationId("iteration_id"), row.Get<int>("next"))));
        return rows.ToDictionary();
    }

    /// <summary>Makes working copies the latest iterations, each with the number that it shows.</summary>
    public static Task CheckInAsync(Session session, List<Version> numbered, string note) => session.ExecuteAsync($"""
        WITH kept AS (
          UPDATE versions SET iteration = next.number, iteration_id = working_iteration_id, etag = etag + 1,
            checked_out_by = NULL, working_iteration_id = NULL
          FROM unnest({numbered.VersionIds()}, {numbered.Column(copy => copy.Iteration)}) AS next (id, number)
          WHERE versions.id = next.id RETURNING iteration_id, iteration)
        UPDATE iterations SET number = kept.iteration, note = {note}, check_in_time = {session.Now}
        FROM kept WHERE iterations.id = kept.iteration_id
        """);

    /// <summary>Gives first iterations a note, in the transaction that makes them.</summary>
    public static Task SetNoteAsync(Session session, List<Version> firsts, string note) =>
        session.ExecuteAsync($"UPDATE iterations SET note = {note} WHERE id = ANY({firsts.IterationIds()})");

    public static Task RetireAsync(Session session, List<Version> iterations, Retired how) => session.ExecuteAsync($"""
        UPDATE iterations SET retired = {how.Text}, retire_time = {session.Now}
        WHERE id = ANY({iterations.IterationIds()})
        """);

    /// <summary>Makes earlier iterations the latest of their versions again.</summary>
    public static Task GoBackToAsync(Session session, List<Version> iterations) => session.ExecuteAsync($"""
        UPDATE versions SET iteration_id = i.id, iteration = i.number, etag = etag + 1
        FROM iterations i WHERE i.id = ANY({iterations.IterationIds()}) AND versions.id = version_id
        """);

    /// <summary>A user's working copies, each with its master.</summary>
    public static async Task<Dictionary<IterationId, MasterId>> WorkingCopiesOfAsync(Session session, string user)
    {
        var rows = await session.QueryAsync(
            $"SELECT master_id, working_iteration_id FROM versions WHERE checked_out_by = {user}",
            row => (row.IterationId("working_iteration_id"), row.MasterId("master_id")));
        return rows.ToDictionary();
    }

    /// <summary>
    /// The checked-in ones among some iterations, each with all who have worked on its version up to it.
    /// </summary>
    public static Task<List<Authorship>> AuthorshipAsync(Session session, IEnumerable<IterationId> ids) =>
        session.QueryAsync(
            $"""
            SELECT i.id, master_id, coalesce(hashed_revision, revision) AS revision, number,
              ARRAY(
                SELECT DISTINCT unnest(ARRAY(SELECT author FROM co_authors WHERE iteration_id = made.id) || made.author)
                FROM (
                  SELECT id, author FROM iterations WHERE version_id = v.id AND number <= i.number
                  UNION ALL SELECT work.id, author FROM sandbox_copies
                    JOIN iterations work USING (version_id) JOIN versions copy ON copy.id = version_id
                  WHERE checked_in_version_id = v.id AND checked_in_iteration_id <= i.id
                    AND (work.number > 1 OR copy.original_id = 0)) AS made) AS authors
            FROM iterations i JOIN versions v ON v.id = version_id WHERE i.id = ANY({ids.Values()}) AND number > 0
            """,
            row => new Authorship(
                row.IterationId("id"),
                row.MasterId("master_id"),
                new RevisionLabel(row.Text("revision")),
                row.Get<int>("number"),
                row.Get<string[]>("authors")));

    /// <param name="session">The session.</param>
    /// <param name="sourceIds">The iterations to copy.</param>
    /// <param name="targets">For each, the version and the iteration id of its copy.</param>
    /// <param name="standing">The copies' number, check-in time and base iteration.</param>
    private static async Task CopyAsync(Session session, long[] sourceIds, List<Version> targets, Sql standing)
    {
        await session.ExecuteAsync($"""
            INSERT INTO iterations (id, version_id, ancestor_ids, attributes, attribute_keys, search_key, author,
              upstream_iteration_id, number, check_in_time, base_iteration_id)
            SELECT target, version, ARRAY[source], attributes, attribute_keys, search_key, {session.Call.User},
              upstream_iteration_id, {standing}
            FROM unnest({sourceIds}, {targets.IterationIds()}, {targets.VersionIds()}) AS copy (source, target, version)
            JOIN iterations ON id = source
            """);
        await ContentStore.CopyAsync(session, sourceIds, targets.IterationIds());
    }
}

internal sealed record Authorship(
    IterationId IterationId, MasterId MasterId, RevisionLabel Revision, int Iteration, string[] Authors);
