using Plm.Platform.Events;
using Plm.Versioning.Structures;

namespace Plm.Versioning.Objects;

/// <summary>Makes, keeps and discards the working copies of versions that are locked and have been checked.</summary>
internal static class CheckOuts
{
    public static async Task OpenAsync(Session session, List<ObjectVersion> versions)
    {
        var copies = await DraftIterationsAsync(session, versions);
        await LineStore.CopyAsync(session, versions.Column(version => version.IterationId), copies);
        await session.LogAsync("checked-out", versions.Select(version => version.ToSubject()));
    }

    /// <summary>Gives each version a working copy with no lines, and returns their ids.</summary>
    public static async Task<long[]> DraftIterationsAsync(Session session, List<ObjectVersion> versions)
    {
        var copies = (await Ids.DrawAsync(session, versions.Count)).ToArray();
        await session.ExecuteAsync($"""
            WITH copy AS (
              INSERT INTO iterations (id, version_id, author, note)
              SELECT *, {session.Call.User}, '' FROM unnest({copies}, {versions.Column(version => version.Id)})
              RETURNING id, version_id, author)
            UPDATE versions SET checked_out_by = copy.author, working_iteration_id = copy.id, etag = etag + 1
            FROM copy WHERE versions.id = copy.version_id
            """);
        return copies;
    }

    public static async Task KeepAsync(Session session, List<ObjectVersion> versions, string note)
    {
        await session.ExecuteAsync($"""
            WITH kept AS (
              UPDATE versions SET iteration = iteration + 1, iteration_id = working_iteration_id, etag = etag + 1,
                checked_out_by = NULL, working_iteration_id = NULL
              WHERE id = ANY({versions.Column(version => version.Id)})
              RETURNING iteration_id, iteration)
            UPDATE iterations SET number = kept.iteration, note = {note}, check_in_time = {session.Now}
            FROM kept WHERE iterations.id = kept.iteration_id
            """);
        await session.LogAsync(
            "checked-in",
            versions.Select(version => new Subject(version.ToSubject()) { Iteration = version.Iteration + 1 }));
    }

    public static async Task DiscardAsync(Session session, List<ObjectVersion> versions)
    {
        var ids = versions.Column(version => version.Id);
        await session.ExecuteAsync($"DELETE FROM iterations WHERE version_id = ANY({ids}) AND number IS NULL");
        await session.ExecuteAsync($"""
            UPDATE versions SET checked_out_by = NULL, working_iteration_id = NULL, etag = etag + 1
            WHERE id = ANY({ids})
            """);
        await session.LogAsync("check-out-undone", versions.Select(version => version.ToSubject()));
    }
}
