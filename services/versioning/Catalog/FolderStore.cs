using Plm.Versioning.Storage;
using Plm.Versioning.V1;

namespace Plm.Versioning.Catalog;

internal static class FolderStore
{
    /// <summary>Fetches folders by the paths given, and keeps them from changing until the transaction ends.</summary>
    public static async Task<Dictionary<string, FolderNode>> HoldAsync(Session session, IEnumerable<string> paths)
    {
        var wanted = paths.Distinct().ToList();
        var tree = new FolderTree(await session.QueryAsync(
            $"""
            SELECT * FROM folders WHERE path_key = ANY({wanted.Column(FolderTree.KeyOf)})
            ORDER BY length(path), id FOR SHARE
            """,
            Read));
        return wanted.ToDictionary(path => path, path => tree[path]);
    }

    public static async Task<FolderNode> GetAsync(Session session, string path) => new FolderTree(
        await session.QueryAsync($"SELECT * FROM folders WHERE path_key = {FolderTree.KeyOf(path)}", Read))[path];

    public static async Task<FolderTree> ReadTreeAsync(Session session) =>
        new(await session.QueryAsync($"SELECT * FROM folders ORDER BY length(path)", Read));

    /// <summary>Makes the writes to the tree take turns. It comes before any lock on an object.</summary>
    public static async Task<FolderTree> LockTreeAsync(Session session)
    {
        await session.LockAsync("folders", thenWaitAtMost: "50ms");
        return await ReadTreeAsync(session);
    }

    /// <summary>Waits for the writes that hold these folders, so that all their contents can then be seen.</summary>
    public static Task LockAsync(Session session, IEnumerable<FolderNode> changing) => session.ExecuteAsync($"""
        SELECT FROM folders WHERE id = ANY({changing.Column(folder => folder.Id)})
        ORDER BY length(path), id FOR NO KEY UPDATE
        """);

    public static async Task<FolderNode> InsertAsync(Session session, FolderNode folder) => folder with
    {
        Id = await session.ScalarAsync<long>($"""
            INSERT INTO folders (parent_id, path, path_key, kind, container, domain_id, inherits_domain, configured_as)
            VALUES ({folder.ParentId}, {folder.Path}, {FolderTree.KeyOf(folder.Path)}, {(int)folder.Kind},
              {folder.Container}, {folder.DomainId}, {folder.InheritsDomain}, {folder.ConfiguredAs})
            RETURNING id
            """),
    };

    public static Task SavePlacesAsync(Session session, IReadOnlyCollection<FolderNode> folders) =>
        session.ExecuteAsync($"""
            UPDATE folders SET parent_id = new.parent_id, path = new.path, path_key = new.key,
              container = new.container, configured_as = new.configured_as
            FROM unnest({folders.Column(f => f.Id)}, {folders.Column(f => f.ParentId)}, {folders.Column(f => f.Path)},
              {folders.Column(f => FolderTree.KeyOf(f.Path))}, {folders.Column(f => f.Container)},
              {folders.Column(f => f.ConfiguredAs)}) AS new (id, parent_id, path, key, container, configured_as)
            WHERE folders.id = new.id
            """);

    public static Task SetDomainsAsync(Session session, List<(long Id, DomainSetting Setting)> folders) =>
        session.ExecuteAsync($"""
            UPDATE folders SET domain_id = new.domain_id, inherits_domain = new.inherits
            FROM unnest({folders.Column(f => f.Id)}, {folders.Column(f => f.Setting.DomainId)},
              {folders.Column(f => f.Setting.Inherits)}) AS new (id, domain_id, inherits)
            WHERE folders.id = new.id
            """);

    public static Task DeleteAsync(Session session, FolderNode folder) =>
        session.ExecuteAsync($"DELETE FROM folders WHERE id = {folder.Id}");

    private static FolderNode Read(Row row) => new(
        row.Id("id"),
        row.Get<long?>("parent_id"),
        row.Text("path"),
        (FolderKind)row.Get<int>("kind"),
        row.Text("container"),
        row.Id("domain_id"),
        row.Flag("inherits_domain"))
    {
        ConfiguredAs = row.Text("configured_as"),
    };
}
