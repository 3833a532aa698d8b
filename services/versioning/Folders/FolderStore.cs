using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Versioning.Folders;

internal sealed record FolderNode(long Id, long ParentId, string Path, long DomainId, bool InheritsDomain)
{
    public const string Type = "folder";

    /// <summary>The facts on which access decides. Its id is 0, since ad hoc entries are only on versions.</summary>
    public ObjectVersion AsObject() => new() { Number = Path, Type = Type, TypePath = { Type }, DomainId = DomainId };

    public Folder ToMessage() => new() { Path = Path, DomainId = DomainId, InheritsDomain = InheritsDomain };
}

internal static class FolderStore
{
    public static string KeyOf(string path) => VersionIndex.KeyOf(Names.Path("the folder", path));

    /// <summary>Fetches a folder, and keeps its domain from changing until the transaction ends.</summary>
    public static async Task<FolderNode> HoldAsync(Session session, string path) =>
        (await session.QueryAsync($"SELECT * FROM folders WHERE path_key = {KeyOf(path)} FOR SHARE", Read))
        .FirstOrDefault() ?? throw Refuse.NotFound("folder", path);

    /// <summary>All folders, each after its parent.</summary>
    public static Task<List<FolderNode>> ListAsync(Session session) =>
        session.QueryAsync($"SELECT * FROM folders ORDER BY length(path)", Read);

    /// <summary>The same, for a write to the tree. It comes before any lock on an object.</summary>
    public static async Task<List<FolderNode>> LockAllAsync(Session session)
    {
        await session.LockAsync("folders");
        return await session.QueryAsync($"SELECT * FROM folders ORDER BY length(path) FOR NO KEY UPDATE", Read);
    }

    public static async Task<FolderNode> InsertAsync(Session session, FolderNode folder) => folder with
    {
        Id = await session.ScalarAsync<long>($"""
            INSERT INTO folders (parent_id, path, path_key, domain_id, inherits_domain)
            VALUES ({folder.ParentId}, {folder.Path}, {KeyOf(folder.Path)}, {folder.DomainId}, {folder.InheritsDomain})
            RETURNING id
            """),
    };

    private static FolderNode Read(Row row) =>
        new(row.Id("id"), row.Id("parent_id"), row.Text("path"), row.Id("domain_id"), row.Flag("inherits_domain"));
}
