namespace Plm.Versioning.Storage;

/// <summary>
/// What iterations hold. Only working copies, and iterations in the transaction that makes them, are written.
/// </summary>
internal static class ContentStore
{
    public static async Task<Dictionary<IterationId, Content>> LoadAsync(Session session, IterationId[] ids)
    {
        var rest = await LoadWithoutLinesAsync(session, ids);
        var lines = await LineStore.LoadAsync(session, ids);
        return rest.ToDictionary(
            one => one.Key, one => new Content(one.Value.Attributes, one.Value.Files, one.Value.Links, lines[one.Key]));
    }

    public static async Task<Dictionary<IterationId, ContentWithoutLines>> LoadWithoutLinesAsync(
        Session session, IterationId[] ids)
    {
        var files = await FilesAsync(session, ids);
        var links = await LinksAsync(session, ids);
        var attributes = await AttributesAsync(session, ids);
        return attributes.ToDictionary(
            one => one.Key, one => new ContentWithoutLines(one.Value, [.. files[one.Key]], [.. links[one.Key]]));
    }

    public static async Task<Dictionary<IterationId, AttributeSet>> AttributesAsync(
        Session session, IEnumerable<IterationId> ids)
    {
        var rows = await session.QueryAsync(
            $"SELECT id, attributes FROM iterations WHERE id = ANY({ids.Values()})",
            row => (row.IterationId("id"), new AttributeSet(row.Text("attributes"))));
        return rows.ToDictionary();
    }

    /// <summary>Every value that an iteration of some objects has, or of their copies in sandboxes.</summary>
    public static async Task<ILookup<MasterId, (string Name, string Value)>> AttributeValuesEverAsync(
        Session session, IEnumerable<MasterId> masters)
    {
        var ids = masters.Values();
        var rows = await session.QueryAsync(
            $"""
            SELECT DISTINCT coalesce(nullif(original_master_id, 0), m.id) AS id, key, value
            FROM masters m JOIN versions v ON v.master_id = m.id JOIN iterations i ON i.version_id = v.id,
              json_each_text(i.attributes)
            WHERE m.id = ANY({ids}) OR (original_master_id = ANY({ids}) AND original_master_id <> 0)
            ORDER BY key, value
            """,
            row => (Id: row.MasterId("id"), Pair: (row.Text("key"), row.Text("value"))));
        return rows.ToLookup(row => row.Id, row => row.Pair);
    }

    public static async Task<ILookup<IterationId, StoredFile>> FilesAsync(Session session, IEnumerable<IterationId> ids)
    {
        var rows = await session.QueryAsync(
            $"SELECT * FROM files WHERE iteration_id = ANY({ids.Values()}) ORDER BY name",
            row => (
                Id: row.IterationId("iteration_id"),
                File: new StoredFile(row.Text("name"), row.Text("sha256"), row.Get<long>("size"))));
        return rows.ToLookup(row => row.Id, row => row.File);
    }

    public static async Task<ILookup<IterationId, DocumentLink>> LinksAsync(
        Session session, IEnumerable<IterationId> ids)
    {
        var rows = await session.QueryAsync(
            $"SELECT * FROM links WHERE iteration_id = ANY({ids.Values()}) ORDER BY kind, document_id",
            row => (
                Id: row.IterationId("iteration_id"),
                Link: new DocumentLink(
                    (LinkKind)row.Get<int>("kind"),
                    row.MasterId("document_id"),
                    VersionId.OrNone(row.Id("document_version_id")))));
        return rows.ToLookup(row => row.Id, row => row.Link);
    }

    /// <summary>The next hashes of stored files after one, each with a description of one file that has it.</summary>
    public static Task<List<(string Sha256, string Description)>> HashesAfterAsync(Session session, string sha256) =>
        session.QueryAsync(
            $"""
            SELECT DISTINCT ON (sha256) sha256, f.name || ' of ' || m.number AS name
            FROM files f JOIN iterations i ON i.id = f.iteration_id JOIN versions v ON v.id = i.version_id
              JOIN masters m ON m.id = v.master_id
            WHERE sha256 > {sha256} ORDER BY sha256 LIMIT 1000
            """,
            row => (row.Text("sha256"), row.Text("name")));

    /// <summary>Adds a file, or replaces the one with its name.</summary>
    public static Task PutFileAsync(Session session, IterationId id, StoredFile file) => session.ExecuteAsync($"""
        INSERT INTO files VALUES ({id.Value}, {file.Name}, {file.Sha256}, {file.Size})
        ON CONFLICT (iteration_id, name) DO UPDATE SET sha256 = excluded.sha256, size = excluded.size
        """);

    /// <summary>Gives each version's iteration the content at the same place in the other list.</summary>
    public static async Task ReplaceAsync(
        Session session, IReadOnlyList<Version> versions, IReadOnlyList<Content> contents)
    {
        await ReplaceAsync(session, versions, contents.Column(content => content.WithoutLines));
        await LineStore.ReplaceAsync(session, versions, contents.Column(content => content.Lines));
    }

    /// <summary>The same, leaving the lines alone.</summary>
    public static async Task ReplaceAsync(
        Session session, IReadOnlyList<Version> versions, IReadOnlyList<ContentWithoutLines> contents)
    {
        var ids = versions.IterationIds();
        var owned = ids.Zip(contents, (id, content) => (Id: id, Content: content)).ToList();
        var files = owned.SelectMany(one => one.Content.Files, (one, file) => (one.Id, File: file)).ToList();
        var links = owned.SelectMany(one => one.Content.Links, (one, link) => (one.Id, Link: link)).ToList();
        await session.ExecuteAsync($"""
            WITH no_files AS (DELETE FROM files WHERE iteration_id = ANY({ids})),
              no_links AS (DELETE FROM links WHERE iteration_id = ANY({ids}))
            UPDATE iterations
            SET attributes = new.attributes::json, attribute_keys = string_to_array(keys, ' '), search_key = search
            FROM unnest({ids}, {AttributeColumns(contents.Select(content => content.Attributes))})
              AS new (id, attributes, keys, search)
            WHERE iterations.id = new.id
            """);
        await session.ExecuteAsync($"""
            WITH new_files AS (
              INSERT INTO files SELECT * FROM unnest({files.Column(f => f.Id)}, {files.Column(f => f.File.Name)},
                {files.Column(f => f.File.Sha256)}, {files.Column(f => f.File.Size)}))
            INSERT INTO links SELECT * FROM unnest({links.Column(l => l.Id)}, {links.Column(l => (int)l.Link.Kind)},
              {links.Column(l => l.Link.DocumentId.Value)}, {links.Column(l => l.Link.VersionId.OrZero())})
            """);
    }

    /// <summary>Copies files, links and lines to iterations that have none.</summary>
    public static async Task CopyAsync(Session session, long[] sourceIds, long[] targetIds)
    {
        Sql copy = $"unnest({sourceIds}, {targetIds}) AS copy (source, target)";
        await session.ExecuteAsync($"""
            WITH copied_files AS (
              INSERT INTO files SELECT target, name, sha256, size FROM {copy} JOIN files ON iteration_id = source)
            INSERT INTO links
            SELECT target, kind, document_id, document_version_id FROM {copy} JOIN links ON iteration_id = source
            """);
        await LineStore.CopyAsync(session, sourceIds, targetIds);
    }

    /// <summary>
    /// Three arrays: the attributes, their keys for searching by value, and their text for searching.
    /// </summary>
    public static Sql AttributeColumns(IEnumerable<AttributeSet> sets)
    {
        var rows = sets.Column(set => (set.Json, Values: set.ToDictionary()));
        return $"""
            {rows.Column(row => row.Json)},
            {rows.Column(row => string.Join(' ', row.Values.Select(v => SearchKeys.OfAttribute(v.Key, v.Value))))},
            {rows.Column(row => NameKey.Of(string.Join(' ', row.Values.Values)))}
            """;
    }
}
