using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Versioning.Folders;

internal sealed record FolderNode(
    long Id, long ParentId, string Path, FolderKind Kind, string Container, long DomainId, bool InheritsDomain)
{
    public const string Type = "folder";

    public bool IsCabinet => Kind != FolderKind.Unspecified;

    public bool IsContainer => Kind is FolderKind.Product or FolderKind.Library;

    /// <summary>The facts on which access decides. Its id is 0, since ad hoc entries are only on versions.</summary>
    public ObjectVersion AsObject() => new() { Number = Path, Type = Type, TypePath = { Type }, DomainId = DomainId };

    public Folder ToMessage() =>
        new() { Path = Path, Kind = Kind, DomainId = DomainId, InheritsDomain = InheritsDomain };

    /// <summary>The same folder under a parent and a name, if its kind may lie there.</summary>
    public FolderNode PlacedIn(FolderNode parent, string name)
    {
        var isTop = parent.ParentId == 0;
        if ((IsCabinet && !isTop && !(Kind == FolderKind.Cabinet && parent.IsContainer))
            || (isTop && name.StartsWith('@') != (Kind == FolderKind.Personal)))
        {
            throw Refuse.Invalid(
                "A container lies directly in /, and a cabinet in / or a container. Only a personal "
                + "cabinet is called /@NAME.");
        }

        var path = Names.Path("the folder", Names.Join(parent.Path, name));
        return this with { ParentId = parent.Id, Path = path, Container = IsContainer ? name : parent.Container };
    }
}

/// <summary>All folders, each after its parent.</summary>
internal sealed class FolderTree(List<FolderNode> folders)
{
    private readonly Dictionary<string, FolderNode> _byKey = folders.ToDictionary(folder => KeyOf(folder.Path));
    private readonly Dictionary<long, FolderNode> _byId = folders.ToDictionary(folder => folder.Id);

    public IReadOnlyList<FolderNode> All { get; } = folders;

    public FolderNode this[string path] => Find(path) ?? throw Refuse.NotFound("folder", path);

    public static string KeyOf(string path) => VersionIndex.KeyOf(Names.Path("the folder", path));

    public FolderNode? Find(string path) => _byKey.GetValueOrDefault(KeyOf(path));

    /// <summary>The folder and then those above it.</summary>
    public IEnumerable<FolderNode> Chain(FolderNode folder)
    {
        for (var step = folder; step is not null; step = _byId.GetValueOrDefault(step.ParentId))
        {
            yield return step;
        }
    }

    /// <summary>The folder and all below it.</summary>
    public IEnumerable<FolderNode> Within(FolderNode top) => All.Where(folder => Chain(folder).Contains(top));
}
