using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Platform.Remote;

/// <summary>
/// The products and libraries, for turning the names that people use into <see cref="ContainerKeys"/> and back. What is
/// configured for a container that does not exist goes by its key.
/// </summary>
public sealed class Containers(IReadOnlyList<(string Name, string Key)> existing)
{
    public IEnumerable<string> AllNames => existing.Select(container => container.Name);

    public static async Task<Containers> FetchAsync(Peers peers, Call call)
    {
        var folders = await Pages.CollectAsync(
            new ListFoldersRequest { Parent = "/" },
            new FolderService.FolderServiceClient(peers.AsSystem(call)).ListFoldersAsync,
            page => page.Folders);
        var containers =
            from folder in folders
            where folder.Kind is FolderKind.Product or FolderKind.Library
            let name = Names.LastOf(folder.Path)
            select (name, Optional.Text(folder.ContainerConfiguredAs) ?? name);
        return new([.. containers]);
    }

    /// <summary>Null for a name that no container has, and whose key belongs to one that was renamed.</summary>
    public string? KeyOf(string name) => FindKey(name) ?? (FindName(name) is null ? name : null);

    /// <summary>Null for the key of a container that is gone, if another has been given that name.</summary>
    public string? NameOf(string key) => FindName(key) ?? (FindKey(key) is null ? key : null);

    private string? FindKey(string name) =>
        existing.Where(one => NameKey.Same(one.Name, name)).Select(one => one.Key).FirstOrDefault();

    private string? FindName(string key) =>
        existing.Where(one => NameKey.Same(one.Key, key)).Select(one => one.Name).FirstOrDefault();
}
