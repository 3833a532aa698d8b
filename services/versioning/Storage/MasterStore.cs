namespace Plm.Versioning.Storage;

/// <summary>A write to any version of an object first locks its master's row.</summary>
internal static class MasterStore
{
    /// <summary>The masters that references name.</summary>
    public static Task<List<MasterId>> FindAsync(Session session, IReadOnlyCollection<VersionRef> references) =>
        session.QueryAsync($"SELECT id FROM masters WHERE {NamedBy(references)} ORDER BY id", ReadId);

    /// <summary>Locks the masters that references name. It goes in id order, so that writes cannot deadlock.</summary>
    public static Task<List<MasterId>> LockAsync(Session session, IReadOnlyCollection<VersionRef> references) =>
        session.QueryAsync($"SELECT id FROM masters WHERE {NamedBy(references)} ORDER BY id FOR NO KEY UPDATE", ReadId);

    public static Task<List<MasterId>> LockAsync(Session session, IEnumerable<MasterId> ids) =>
        LockAsync(session, ids.Column(VersionRef.To));

    /// <summary>Which of some number keys belong to a master.</summary>
    public static async Task<HashSet<string>> TakenKeysAsync(Session session, string[] keys) =>
    [
        .. await session.QueryAsync(
            $"SELECT number_key FROM masters WHERE number_key = ANY({keys})", row => row.Text("number_key")),
    ];

    /// <summary>Refuses numbers that two of these masters, or one of these and any other, would have.</summary>
    public static async Task RequireFreeNumbersAsync(Session session, IReadOnlyList<Master> masters)
    {
        var keys = masters.Column(master => master.NumberKey);
        var others = await session.QueryAsync(
            $"""
            SELECT number_key FROM masters WHERE number_key = ANY({keys})
              AND id NOT IN (SELECT unnest({masters.Column(master => master.Id.Value)}))
            """,
            row => row.Text("number_key"));
        var taken = others.ToHashSet();
        foreach (var (master, key) in masters.Zip(keys))
        {
            if (!taken.Add(key))
            {
                throw Refuse.Exists("number", master.Number.Text);
            }
        }
    }

    public static async Task InsertAsync(Session session, List<VersionDraft> drafts)
    {
        var masters = drafts.ConvertAll(draft => draft.Master);
        await RequireFreeNumbersAsync(session, masters);
        await session.ExecuteAsync($"""
            INSERT INTO masters (id, number, number_key, name, search_key, type, domain_id, sandbox, original_master_id,
              folder_id, inherits_domain)
            SELECT new.id, number, key, name, search, type, new.domain_id, sandbox, original, folders.id, original = 0
            FROM unnest({IdentityColumns(masters)}, {masters.Column(m => m.Type.Name)},
              {masters.Column(m => m.DomainId)}, {masters.Column(m => m.Sandbox?.Text ?? "")},
              {masters.Column(m => m.OriginalId.OrZero())}, {drafts.Column(d => d.Filing.Folder)})
              AS new (id, number, key, name, search, type, domain_id, sandbox, original, path)
            JOIN folders USING (path)
            """);
    }

    /// <summary>Gives masters these numbers and names, and their copies in sandboxes too.</summary>
    public static async Task RenameAsync(Session session, List<Master> renamed)
    {
        var ids = renamed.Column(master => master.Id.Value);
        await RequireFreeNumbersAsync(session, renamed);
        await KeepFormerIdentitiesAsync(session, ids);
        await session.ExecuteAsync($"""
            UPDATE masters SET number = new.number, number_key = new.key, name = new.name, search_key = new.search
            FROM unnest({IdentityColumns(renamed)}) AS new (id, number, key, name, search)
            WHERE masters.id = new.id
            """);
        await session.ExecuteAsync($"""
            UPDATE masters copy SET number = m.number, name = m.name,
              number_key = split_part(copy.number_key, chr(10), 1) || chr(10) || m.number_key
            FROM masters m WHERE m.id = ANY({ids}) AND copy.original_master_id = m.id AND copy.original_master_id <> 0
            """);
    }

    /// <summary>Gives masters a type, and their copies in sandboxes too.</summary>
    public static Task SetTypeAsync(Session session, IEnumerable<MasterId> masters, string type)
    {
        var ids = masters.Values();
        return session.ExecuteAsync($"""
            UPDATE masters SET type = {type}
            WHERE id = ANY({ids}) OR (original_master_id = ANY({ids}) AND original_master_id <> 0)
            """);
    }

    /// <summary>Frees the numbers of masters that have no version left. Their rows stay, for the past.</summary>
    public static async Task DeleteAsync(Session session, IEnumerable<MasterId> masters)
    {
        var ids = masters.Values();
        await KeepFormerIdentitiesAsync(session, ids);
        await session.ExecuteAsync($"UPDATE masters SET number_key = NULL WHERE id = ANY({ids})");
        await session.ExecuteAsync($"DELETE FROM reservations WHERE master_id = ANY({ids})");
    }

    private static Task<int> KeepFormerIdentitiesAsync(Session session, long[] ids) => session.ExecuteAsync($"""
        INSERT INTO former_identities
        SELECT id, number, number_key, name, {session.Now} FROM masters WHERE id = ANY({ids})
        """);

    private static MasterId ReadId(Row row) => row.MasterId("id");

    private static Sql IdentityColumns(List<Master> masters) => $"""
        {masters.Column(m => m.Id.Value)}, {masters.Column(m => m.Number.Text)}, {masters.Column(m => m.NumberKey)},
        {masters.Column(m => m.Name)}, {masters.Column(SearchKeys.OfIdentity)}
        """;

    /// <summary>The two usual cases get a simple condition, whose plan PostgreSQL can keep.</summary>
    private static Sql NamedBy(IReadOnlyCollection<VersionRef> references)
    {
        var keys = references.SelectMany(NumberKeysOf).Distinct().ToArray();
        var versionIds = references.Select(reference => reference.Id).OfType<VersionId>().Values();
        var masterIds = references.Select(reference => reference.MasterId).OfType<MasterId>().Values();
        return (keys, versionIds, masterIds) switch
        {
            (_, [], []) => Sql.Of($"number_key = {Sql.AnyOf(keys)}"),
            ([], [var only], []) => Sql.Of($"id = (SELECT master_id FROM versions WHERE id = {only})"),
            _ => Sql.Of($"""
                id IN (
                  SELECT id FROM masters WHERE number_key = ANY({keys})
                  UNION ALL SELECT unnest({masterIds})
                  UNION ALL SELECT master_id FROM versions WHERE id = ANY({versionIds}))
                """),
        };
    }

    private static string[] NumberKeysOf(VersionRef reference) =>
        reference.Number is { } number ? [number.Key, NameKey.Of(number.Text, reference.Sandbox)] : [];
}
