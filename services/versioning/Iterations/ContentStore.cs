using Plm.Platform.Text;
using Plm.Versioning.Objects;
using Plm.Versioning.Search;
using Plm.Versioning.Structures;
using Plm.Versioning.V1;

namespace Plm.Versioning.Iterations;

internal static class ContentStore
{
    public static async Task<Dictionary<long, Content>> LoadAsync(Session session, long[] iterationIds, bool withLines)
    {
        var files = await FilesAsync(session, iterationIds);
        var links = (await session.QueryAsync(
            $"SELECT * FROM links WHERE iteration_id = ANY({iterationIds}) ORDER BY kind, document_id",
            row => (Id: row.Id("iteration_id"), Link: new DocumentLink(
                (LinkKind)row.Get<int>("kind"), row.Id("document_id"), row.Id("document_version_id")))))
            .ToLookup(row => row.Id, row => row.Link);
        var lines = withLines ? await LineStore.LoadAsync(session, iterationIds) : null;
        return (await AttributesAsync(session, iterationIds)).ToDictionary(
            one => one.Key,
            one => new Content(one.Value, [.. files[one.Key]], [.. links[one.Key]], lines?[one.Key].ToList()));
    }

    public static async Task<Dictionary<long, AttributeSet>> AttributesAsync(Session session, long[] iterationIds) =>
        (await session.QueryAsync(
            $"SELECT id, attributes FROM iterations WHERE id = ANY({iterationIds})",
            row => (row.Id("id"), new AttributeSet(row.Text("attributes"))))).ToDictionary();

    public static async Task<ILookup<long, AttachedFile>> FilesAsync(Session session, long[] iterationIds)
    {
        var rows = await session.QueryAsync(
            $"SELECT * FROM files WHERE iteration_id = ANY({iterationIds}) ORDER BY name",
            row => (Id: row.Id("iteration_id"), File: new AttachedFile
            {
                Name = row.Text("name"),
                Sha256 = row.Text("sha256"),
                Size = row.Id("size"),
            }));
        return rows.ToLookup(row => row.Id, row => row.File);
    }

    /// <summary>Stores the first iteration of each new object.</summary>
    public static Task InsertFirstAsync(Session session, List<ObjectVersion> drafts) => session.ExecuteAsync($"""
        INSERT INTO iterations
          (id, version_id, attributes, attribute_keys, search_key, number, ancestor_ids, author, check_in_time)
        SELECT id, version_id, attributes::json, string_to_array(keys, ' '), search, 1, ARRAY[]::bigint[],
          {session.Call.User}, {session.Now}
        FROM unnest({drafts.Column(d => d.IterationId)}, {drafts.Column(d => d.Id)},
          {AttributeColumns(drafts.Select(draft => AttributeSet.Of(draft.Attributes)))})
          AS new (id, version_id, attributes, keys, search)
        """);

    /// <summary>
    /// Copies each source to the iteration id that its target names: a first iteration, or a working copy.
    /// </summary>
    public static async Task CopyAsync(Session session, long[] sourceIds, List<ObjectVersion> targets, bool isFirst)
    {
        Sql copy = $"""
            unnest({sourceIds}, {targets.Column(t => t.IterationId)}, {targets.Column(t => t.Id)})
              AS copy (source, target, version)
            """;
        await session.ExecuteAsync($"""
            INSERT INTO iterations
              (id, version_id, ancestor_ids, attributes, attribute_keys, search_key, author, number, check_in_time,
                upstream_iteration_id, base_iteration_id)
            SELECT target, version, ARRAY[source], attributes, attribute_keys, search_key, {session.Call.User},
              CASE WHEN {isFirst} THEN 1 END, CASE WHEN {isFirst} THEN {session.Now} END,
              upstream_iteration_id, CASE WHEN {isFirst} THEN source ELSE base_iteration_id END
            FROM {copy} JOIN iterations ON id = source
            """);
        await session.ExecuteAsync($"""
            WITH copied_files AS (
              INSERT INTO files SELECT target, name, sha256, size FROM {copy} JOIN files ON iteration_id = source)
            INSERT INTO links
            SELECT target, kind, document_id, document_version_id FROM {copy} JOIN links ON iteration_id = source
            """);
        await LineStore.CopyAsync(session, sourceIds, targets.Column(target => target.IterationId));
    }

    /// <summary>Gives first iterations a note, in the transaction that makes them.</summary>
    public static Task NoteAsync(Session session, List<ObjectVersion> firsts, string note) => session.ExecuteAsync($"""
        UPDATE iterations SET note = {Names.Prose("the note", note)} WHERE id = ANY({firsts.Column(f => f.IterationId)})
        """);

    /// <summary>Replaces the content of working copies.</summary>
    public static async Task ReplaceAsync(Session session, Dictionary<long, Content> contents)
    {
        var ids = contents.Keys.ToArray();
        var files = contents.SelectMany(one => one.Value.Files, (one, file) => (Id: one.Key, file)).ToList();
        var links = contents.SelectMany(one => one.Value.Links, (one, link) => (Id: one.Key, link)).ToList();
        await session.ExecuteAsync($"""
            WITH no_files AS (DELETE FROM files WHERE iteration_id = ANY({ids})),
              no_links AS (DELETE FROM links WHERE iteration_id = ANY({ids}))
            UPDATE iterations
            SET attributes = new.attributes::json, attribute_keys = string_to_array(keys, ' '), search_key = search
            FROM unnest({ids}, {AttributeColumns(contents.Values.Select(content => content.Attributes))})
              AS new (id, attributes, keys, search)
            WHERE iterations.id = new.id
            """);
        await session.ExecuteAsync($"""
            WITH new_files AS (
              INSERT INTO files SELECT * FROM unnest({files.Column(f => f.Id)}, {files.Column(f => f.file.Name)},
                {files.Column(f => f.file.Sha256)}, {files.Column(f => f.file.Size)}))
            INSERT INTO links SELECT * FROM unnest({links.Column(l => l.Id)}, {links.Column(l => (int)l.link.Kind)},
              {links.Column(l => l.link.DocumentId)}, {links.Column(l => l.link.VersionId)})
            """);
        await LineStore.ReplaceAsync(
            session,
            [.. contents.Where(one => one.Value.Lines is not null).Select(one => (one.Key, one.Value.Lines!))]);
    }

    private static Sql AttributeColumns(IEnumerable<AttributeSet> sets)
    {
        var rows = sets.Column(set => (set.Json, Values: set.ToDictionary()));
        return $"""
            {rows.Column(row => row.Json)},
            {rows.Column(row => string.Join(' ', row.Values.Select(v => SearchKeys.OfAttribute(v.Key, v.Value))))},
            {rows.Column(row => VersionIndex.KeyOf(string.Join(' ', row.Values.Values)))}
            """;
    }
}
