using Plm.Hooks.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Platform.Text;
using Plm.Versioning.Objects;
using Plm.Versioning.Types;

namespace Plm.Versioning.Iterations;

/// <summary>
/// Every new iteration starts as a working copy, if only for a moment. The versions here are locked and checked.
/// </summary>
internal sealed class WorkingCopies(Guards guards, AccessGate gate)
{
    /// <summary>Copies the iteration that each version shows, and returns the working copies.</summary>
    public static async Task<List<ObjectVersion>> OpenAsync(Session session, List<ObjectVersion> sources)
    {
        var ids = await Ids.DrawAsync(session, sources.Count);
        var copies = sources.ConvertAll(source => new ObjectVersion(source) { IterationId = ids.Dequeue() });
        await ContentStore.CopyAsync(session, sources.Column(source => source.IterationId), copies, isFirst: false);
        await session.ExecuteAsync($"""
            UPDATE versions SET checked_out_by = {session.Call.User}, working_iteration_id = copy.id, etag = etag + 1
            FROM unnest({copies.Column(c => c.IterationId)}, {copies.Column(c => c.Id)}) AS copy (id, version_id)
            WHERE versions.id = copy.version_id
            """);
        return copies;
    }

    /// <summary>The same, with other contents.</summary>
    public static async Task<List<ObjectVersion>> OpenAsync(
        Session session, List<ObjectVersion> sources, IEnumerable<Content> contents)
    {
        var copies = await OpenAsync(session, sources);
        await ContentStore.ReplaceAsync(session, copies.Select(copy => copy.IterationId).Zip(contents).ToDictionary());
        return copies;
    }

    /// <summary>Edits working copies, and sandboxes' copies in place. The edit gets them in the same order.</summary>
    public async Task EditAsync(Session session, List<ObjectVersion> versions, Func<List<ObjectVersion>, Task> edit)
    {
        var inPlace = versions.FindAll(version => version.IsEditedInPlace());
        var opened = (inPlace.Count > 0 ? await OpenAsync(session, inPlace) : []).ToDictionary(copy => copy.Id);
        await edit(versions.ConvertAll(version => opened.GetValueOrDefault(version.Id, version)));
        await VersionStore.TouchAsync(session, versions);
        await session.LogAsync("modified", versions.Select(version => version.ToSubject()));
        if (inPlace.Count > 0)
        {
            await KeepAsync(session, inPlace, "", "checked-in");
        }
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

    /// <summary>
    /// What keeping the caller's working copies would do. A retired iteration's number is never used again.
    /// </summary>
    public static async Task<List<GuardedObject>> DescribeAsync(Session session, List<ObjectVersion> versions)
    {
        var copies = await VersionStore.ReloadAsync(session, versions, session.Call.User);
        var rows = await session.QueryAsync(
            $"""
            SELECT id, iteration_id, (SELECT max(number) + 1 FROM iterations WHERE version_id = versions.id) AS next
            FROM versions WHERE id = ANY({versions.Column(version => version.Id)})
            """,
            row => (row.Id("id"), (Superseded: row.Id("iteration_id"), Next: row.Get<int>("next"))));
        var facts = rows.ToDictionary();
        return copies.ConvertAll(copy => new ObjectVersion(copy) { Iteration = facts[copy.Id].Next }.ToGuarded(
            new() { Superseded = new(copy.ToIterationRef()) { Id = facts[copy.Id].Superseded } }));
    }

    public async Task KeepAsync(Session session, List<ObjectVersion> versions, string note, string eventName) =>
        await KeepAsync(session, await DescribeAsync(session, versions), note, eventName);

    /// <summary>For working copies whose files came from elsewhere: changing any needs modify-content.</summary>
    public async Task AuthorizeFilesAsync(Session session, List<ObjectVersion> latest, List<ObjectVersion> copies)
    {
        var files = await ContentStore.FilesAsync(session, latest.Concat(copies).Column(one => one.IterationId));
        var changed = latest.Where(
            (one, index) => !files[one.IterationId].SequenceEqual(files[copies[index].IterationId]));
        await gate.RequireAsync(session.Call, Permissions.ModifyContent, [.. changed]);
    }

    /// <summary>Makes working copies the latest iterations.</summary>
    public async Task KeepAsync(Session session, List<GuardedObject> kept, string note, string eventName)
    {
        var catalog = await TypeCatalog.LoadAsync(session);
        kept.ForEach(one => catalog[one.Subject.Type]
            .RequireComplete(new() { Number = one.Subject.Number, Attributes = { one.Attributes } }));
        await guards.AskAsync(session, VersionEvents.PreSupersede, kept);
        await session.ExecuteAsync($"""
            WITH kept AS (
              UPDATE versions SET iteration = next.number, iteration_id = working_iteration_id, etag = etag + 1,
                checked_out_by = NULL, working_iteration_id = NULL
              FROM unnest({kept.Column(k => k.Subject.Id)}, {kept.Column(k => k.Subject.Iteration)}) AS next (id,
                number)
              WHERE versions.id = next.id RETURNING iteration_id, iteration)
            UPDATE iterations
            SET number = kept.iteration, note = {Names.Prose("the note", note)}, check_in_time = {session.Now}
            FROM kept WHERE iterations.id = kept.iteration_id
            """);
        await guards.AskAsync(session, VersionEvents.NewIteration, kept);
        await guards.AskAsync(session, VersionEvents.PostSupersede, kept);
        await session.LogAsync(eventName, kept.Select(one => one.Subject));
    }
}
