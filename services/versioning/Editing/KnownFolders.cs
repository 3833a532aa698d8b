using Plm.Versioning.Catalog;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>A caller knows of a folder when it is on the path of a folder or an object that they may read.</summary>
internal static class KnownFolders
{
    /// <summary>Refuses a folder that the caller does not know of as it does a missing one.</summary>
    public static async Task<FolderNode> GetAsync(Session session, AccessGate gate, FolderTree tree, string path)
    {
        var folder = tree[path];
        var within = tree.Within(folder).ToList();
        var isKnown = folder.IsRoot
            || session.Call.IsAdministrator
            || (await gate.ReadableAsync(session.Call, within, one => one.Governed.Target)).Count > 0
            || await HoldReadableObjectAsync(session, gate, within);
        return isKnown ? folder : throw Refuse.NotFound("folder", path);
    }

    /// <summary>For a write. Whoever has its permission on a folder may name that folder without reading it.</summary>
    public static async Task<FolderNode> GetForAsync(
        Session session, AccessGate gate, FolderTree tree, string path, params string[] permissions)
    {
        var folder = tree[path];
        foreach (var permission in permissions)
        {
            if (await gate.AllowsAsync(session.Call, permission, [folder.Governed]) is [true])
            {
                return folder;
            }
        }

        return await GetAsync(session, gate, tree, path);
    }

    private static async Task<bool> HoldReadableObjectAsync(Session session, AccessGate gate, List<FolderNode> folders)
    {
        var catalog = await TypeStore.LoadAsync(session);
        var anything = new SearchCriteria
        {
            Readability = await ReadableClasses.OfAsync(session, gate, catalog),
            Words = [],
            Types = catalog.All.Column(type => type.Name),
            State = null,
            CheckedOutBy = null,
            Indicator = null,
            Attributes = [],
            FolderIds = folders.Column(folder => folder.Id),
        };
        return (await SearchStore.ByNumberAsync(session, anything, new Page(1, ""))).Count > 0;
    }
}
