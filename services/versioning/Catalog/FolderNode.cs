using Plm.Platform.Text;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Catalog;

/// <summary>A folder, cabinet or container. Only the root has no parent.</summary>
internal sealed record FolderNode(
    long Id, long? ParentId, string Path, FolderKind Kind, string Container, long DomainId, bool InheritsDomain)
{
    public const string Type = "folder";

    /// <summary>Its container's key in <see cref="ContainerKeys"/>. Empty while that is the container's name.</summary>
    public string ConfiguredAs { get; init; } = "";

    public string ContainerKey => Optional.Text(ConfiguredAs) ?? Container;

    public bool IsRoot => ParentId is null;

    public bool IsCabinet => Kind != FolderKind.Unspecified;

    public bool IsContainer => Kind is FolderKind.Product or FolderKind.Library;

    public Governed Governed => Governed.Of(Type, Path, DomainId);

    /// <summary>The same folder under a parent and a name, if its kind may lie there.</summary>
    public FolderNode PlacedIn(FolderNode parent, string name)
    {
        var fitsParent = !IsCabinet || parent.IsRoot || (Kind == FolderKind.Cabinet && parent.IsContainer);
        var fitsName = !parent.IsRoot || name.StartsWith('@') == (Kind == FolderKind.Personal);
        if (!fitsParent || !fitsName)
        {
            throw Refuse.Invalid(
                "A container lies directly in /, and a cabinet in / or a container. Only a personal "
                + "cabinet is called /@NAME.");
        }

        var path = Names.Path("the folder", Names.Join(parent.Path, name));
        var placed = this with { ParentId = parent.Id, Path = path };
        return IsContainer
            ? (placed with { Container = name }).WithKey(Optional.Text(ContainerKey) ?? name)
            : placed with { Container = parent.Container, ConfiguredAs = parent.ConfiguredAs };
    }

    public FolderNode WithKey(string key) => this with { ConfiguredAs = key == Container ? "" : key };
}
