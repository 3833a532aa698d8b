using Plm.Access.Model;
using Plm.Access.V1;

namespace Plm.Access.Storage;

/// <summary>Each write returns the ids of the versions whose entries it changed.</summary>
internal static class EntryStore
{
    /// <summary>The entries that count while each version is in the given phase.</summary>
    public static async Task<ILookup<long, Entry>> LoadAsync(Session session, IReadOnlyList<ObjectFacts> versions)
    {
        var own = versions.Select(version => (version.Id, Holder: version.Id, version.Phase));
        var fromOriginals = versions
            .Where(version => version.OriginalId != 0)
            .Select(version => (version.Id, Holder: version.OriginalId, Phase: ""));
        var sources = own.Concat(fromOriginals).ToList();
        var rows = await session.QueryAsync(
            $"""
            SELECT version.id AS object_id, principal, owner_key, owner_id, array_agg(permission) AS permissions
            FROM unnest({sources.Column(s => s.Id)}, {sources.Column(s => s.Holder)}, {sources.Column(s => s.Phase)})
              AS version (id, holder, phase)
            JOIN ad_hoc_entries entry ON object_id = holder AND entry.phase IN ('', version.phase)
            GROUP BY 1, 2, 3, 4 ORDER BY 2, 3, 4
            """,
            row => (Id: row.Id("object_id"), Entry: new Entry(
                new Principal(row.Text("principal")),
                PermissionSet.ParseMany(row.Get<string[]>("permissions")),
                row.Text("owner_key"),
                row.Text("owner_id"))));
        return rows.ToLookup(row => row.Id, row => row.Entry);
    }

    /// <summary>The versions on which any of the principals has the permission, each with its entry's phase.</summary>
    public static Task<List<ObjectFacts>> GrantsAsync(
        Session session, IEnumerable<Principal> principals, PermissionSet permission) =>
        session.QueryAsync(
            $"""
            SELECT DISTINCT object_id, phase FROM ad_hoc_entries
            WHERE principal = ANY({principals.Column(one => one.Text)}) AND permission = {permission.ToString()}
            """,
            row => new ObjectFacts { Id = row.Id("object_id"), Phase = row.Text("phase") });

    public static Task<List<long>> AddAsync(Session session, long[] ids, IEnumerable<Entry> entries, string phase) =>
        ChangedAsync(session, $"""
            INSERT INTO ad_hoc_entries
            SELECT id, principal, owner_key, owner_id, {phase}, permission FROM unnest({ids}) AS id, {Grants(entries)}
            ON CONFLICT DO NOTHING
            """);

    /// <summary>
    /// Takes these permissions from these principals, in the entries of one owner or of all with its key.
    /// </summary>
    public static Task<List<long>> RemoveAsync(
        Session session, long[] ids, IEnumerable<Entry> entries, bool everyOwnerId) =>
        ChangedAsync(session, $"""
            DELETE FROM ad_hoc_entries entry USING {Grants(entries)}
            WHERE object_id = ANY({ids}) AND entry.principal = given.principal AND entry.permission = given.permission
              AND entry.owner_key = given.owner_key AND ({everyOwnerId} OR entry.owner_id = given.owner_id)
            """);

    /// <summary>Removes all that an owner has granted, but for what is to be kept.</summary>
    public static Task<List<long>> ClearAsync(Session session, long[] ids, Grantor owner, IEnumerable<Entry> keep) =>
        ChangedAsync(session, $"""
            DELETE FROM ad_hoc_entries
            WHERE object_id = ANY({ids}) AND owner_key = {owner.Key} AND {owner.Id} IN ('', owner_id)
              AND (principal, owner_key, owner_id, permission) NOT IN (SELECT * FROM {Grants(keep)})
            """);

    /// <summary>Removes one owner's entries from some versions, or from all.</summary>
    public static Task<List<long>> ClearAsync(Session session, Grantor owner, long[]? ids) =>
        ChangedAsync(session, $"""
            DELETE FROM ad_hoc_entries WHERE owner_key = {owner.Key} AND owner_id = {owner.Id}
              AND ({ids is null} OR object_id = ANY({ids ?? []}))
            """);

    private static Task<List<long>> ChangedAsync(Session session, Sql write) => session.QueryAsync(
        $"WITH changed AS ({write} RETURNING object_id) SELECT DISTINCT object_id FROM changed",
        row => row.Id("object_id"));

    private static Sql Grants(IEnumerable<Entry> entries)
    {
        var rows = entries.SelectMany(entry => entry.Permissions.Each(), (entry, name) => (entry, name)).ToList();
        return $"""
            unnest({rows.Column(r => r.entry.Principal.Text)}, {rows.Column(r => r.entry.OwnerKey)},
              {rows.Column(r => r.entry.OwnerId)}, {rows.Column(r => r.name)})
              AS given (principal, owner_key, owner_id, permission)
            """;
    }
}
