using Plm.Platform.Text;

namespace Plm.Versioning.Catalog;

/// <summary>All folders, each after its parent.</summary>
internal sealed class FolderTree(List<FolderNode> folders)
{
    private readonly Dictionary<string, FolderNode> _byKey = folders.ToDictionary(folder => KeyOf(folder.Path));
    private readonly Dictionary<long, FolderNode> _byId = folders.ToDictionary(folder => folder.Id);

    public IReadOnlyList<FolderNode> All { get; } = folders;

    public FolderNode this[string path] => Find(path) ?? throw Refuse.NotFound("folder", path);

    public static string KeyOf(string path) => NameKey.Of(Names.Path("the folder", path));

    public FolderNode? Find(string path) => _byKey.GetValueOrDefault(KeyOf(path));

    public FolderNode? ParentOf(FolderNode folder) => folder.ParentId is { } id ? _byId.GetValueOrDefault(id) : null;

    /// <summary>A key for a new container. No name has a slash, so no later container is named as this key.</summary>
    public string FreeContainerKey(string name)
    {
        var taken = All.Select(folder => NameKey.Of(folder.ContainerKey)).ToHashSet();
        var key = name;
        for (var count = 2; taken.Contains(NameKey.Of(key)); count++)
        {
            key = $"{name}/{count}";
        }

        return key;
    }

    /// <summary>The folder and then those above it.</summary>
    public IEnumerable<FolderNode> Chain(FolderNode folder)
    {
        for (var step = folder; step is not null; step = ParentOf(step))
        {
            yield return step;
        }
    }

    /// <summary>The folder and all below it.</summary>
    public IEnumerable<FolderNode> Within(FolderNode top) => All.Where(folder => Chain(folder).Contains(top));
}
