using Plm.Platform.Text;
using Plm.Versioning.Catalog;
using Plm.Versioning.Editing;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Folders;

/// <summary>Says where objects and folders are.</summary>
internal sealed class Locator(FolderTree tree, HashSet<FolderNode> readable)
{
    public static async Task<List<Place>> LocateAsync(
        Session session, LocateRequest request, Finder finder, AccessGate gate)
    {
        var tree = await FolderStore.ReadTreeAsync(session);
        var locator = new Locator(tree, [.. await ReadableAsync(session.Call, gate, tree.All)]);
        var references = request.Entries.Select(entry => entry.Object).OfType<ObjectRef>().ToModel();
        var found = request.Secure
            ? await finder.FindAsync(session, references)
            : await finder.GetAsync(session, references);
        var objects = new RefIndex<Version>(found.Named);
        return
        [
            .. request.Entries
                .Select(entry => entry.Object is null
                    ? locator.OfFolder(entry, request.Secure)
                    : locator.OfObject(entry, objects.Find(entry.Object.ToModel()), request.Secure))
                .OfType<Place>()
                .Where(place => !request.OnlyPersonal || place.Cabinet.Kind == FolderKind.Personal),
        ];
    }

    public static Task<List<FolderNode>> ReadableAsync(Call call, AccessGate gate, IReadOnlyList<FolderNode> folders) =>
        gate.ReadableAsync(call, folders, folder => folder.Governed.Target);

    private Place? OfObject(DomainHolder entry, Version? version, bool secure) =>
        version is null ? null : In(tree[version.Filing.Folder], entry, version.Number.Text, secure);

    private Place? OfFolder(DomainHolder entry, bool secure)
    {
        if (tree.Find(entry.Folder) is not { } folder || !readable.Contains(folder))
        {
            return secure ? null : throw Refuse.NotFound("folder", entry.Folder);
        }

        return folder.IsCabinet
            ? new Place
            {
                Entry = entry,
                Path = folder.Path,
                Cabinet = folder.ToMessage(),
                Container = folder.Container,
            }
            : In(tree[Names.ParentOf(folder.Path)], entry, Names.LastOf(folder.Path), secure);
    }

    private Place? In(FolderNode folder, DomainHolder entry, string name, bool secure)
    {
        // A path starts at its cabinet, as far as access goes.
        var cabinet = tree.Chain(folder).First(step => step.IsCabinet);
        var isOpen = tree.Chain(folder).TakeWhile(step => step != cabinet).Append(cabinet).All(readable.Contains);
        return secure && !isOpen ? null : new Place
        {
            Entry = entry,
            Folder = folder.ToMessage(),
            Location = isOpen ? folder.Path : "",
            Path = Names.Join(folder.Path, name),
            Cabinet = cabinet.ToMessage(),
            Container = folder.Container,
        };
    }
}
