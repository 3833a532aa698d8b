using Plm.Versioning.Catalog;
using Plm.Versioning.V1;

namespace Plm.Versioning.Folders;

internal static class FolderMessages
{
    public static Folder ToMessage(this FolderNode folder) => new()
    {
        Path = folder.Path,
        Kind = folder.Kind,
        ContainerConfiguredAs = folder.ConfiguredAs,
        DomainId = folder.DomainId,
        InheritsDomain = folder.InheritsDomain,
    };
}
