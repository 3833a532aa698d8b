using Plm.Access.V1;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.V1;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Operations;

/// <summary>Says what a user may do with folders. What they may create rests on a new object's first state.</summary>
internal sealed class FolderOffers(VersioningPeer versioning, AccessGate gate, Peers peers)
{
    private const string FolderType = "folder";
    private const string SandboxType = "sandbox";

    public async Task<ListActionsResponse> ListAsync(Call call, Catalog catalog, ListActionsRequest request)
    {
        var answer = new ListActionsResponse();
        var paths = request.Folders.Column(path => Names.Path("a folder", path));
        if (paths.Length == 0 && !request.FindFolders)
        {
            return answer;
        }

        var readable = await Pages.CollectAsync(
            new ListFoldersRequest(),
            new FolderService.FolderServiceClient(peers.As(call)).ListFoldersAsync,
            page => page.Folders);
        var byPath = readable.ToDictionary(folder => NameKey.Of(folder.Path));
        var asked = paths.Select(path => byPath.GetValueOrDefault(NameKey.Of(path))).ToList();
        var creatable =
            await CreatableAsync(call, catalog, request.FindFolders ? readable : [.. asked.OfType<Folder>()]);
        foreach (var (given, folder) in request.Folders.Zip(asked))
        {
            answer.Folders.Add(folder is null ? new FolderActions { Path = given } : new()
            {
                Path = given,
                Actions = { await ActionsAsync(call, folder) },
                CreatableTypes = { creatable[folder.Path].Distinct() },
            });
        }

        if (request.FindFolders)
        {
            // A personal cabinet sorts early, and is the last place to look.
            foreach (var folder in readable.OrderBy(one => one.Path.StartsWith("/@", StringComparison.Ordinal)))
            {
                creatable[folder.Path].ToList().ForEach(type => answer.FirstFolders.TryAdd(type, folder.Path));
            }
        }

        return answer;
    }

    private static string FirstState(Catalog catalog, string[] typePath, Folder folder)
    {
        var container = Optional.Text(folder.ContainerConfiguredAs) ?? folder.Path.Split('/')[1];
        return catalog.Offered(catalog.RuleFor(typePath, container)?.Lifecycle)?.States[0].Key ?? "";
    }

    /// <summary>The types by the paths of the folders.</summary>
    private async Task<ILookup<string, string>> CreatableAsync(Call call, Catalog catalog, List<Folder> folders)
    {
        var types = (await versioning.TypePathsAsync(call)).Values
            .Where(path => path is ["part" or "document", ..] or ["change-item", _, ..])
            .ToList();
        var wanted = new List<(string Path, ObjectClass Class)>();
        foreach (var folder in folders)
        {
            void Want(string[] typePath, string state) =>
                wanted.Add((folder.Path, new() { DomainId = folder.DomainId, TypePath = { typePath }, State = state }));

            types.ForEach(type => Want(type, FirstState(catalog, type, folder)));
            Want([FolderType], "");
            if (folder.Path == "/")
            {
                Want([SandboxType], "");
            }
        }

        var classes = wanted.Select(one => one.Class).Distinct().ToList();
        var verdicts = classes.Zip(await gate.DecideAsync(call, Permissions.Create, classes)).ToDictionary();
        return wanted.Where(one => IsAllowed(one.Class, verdicts[one.Class]))
            .ToLookup(one => one.Path, one => one.Class.TypePath[^1]);

        // Whoever creates an object owns it. A folder and a sandbox are judged with no owner.
        static bool IsAllowed(ObjectClass created, ClassVerdict verdict) => verdict == ClassVerdict.Allowed
            || (verdict == ClassVerdict.IfOwnedOrGranted && created.TypePath[0] is not (FolderType or SandboxType));
    }

    private async Task<List<string>> ActionsAsync(Call call, Folder folder)
    {
        var isContainer = folder.Kind is FolderKind.Product or FolderKind.Library;
        var isFixed = folder.Path == "/" || folder.Kind == FolderKind.Personal;
        (string Action, string Permission, bool IsPossible)[] needs =
        [
            (ActionNames.Rename, isContainer ? Permissions.Administer : Permissions.ModifyIdentity, !isFixed),
            (ActionNames.Move, Permissions.ChangeContext, !isFixed && !isContainer),
            (ActionNames.Delete, Permissions.Delete, folder.Path != "/"),
            (ActionNames.ChangeDomain, Permissions.ChangeDomain, !isFixed),
            (ActionNames.Administer, Permissions.Administer, true),
        ];
        var actions = new List<string>();
        foreach (var (action, permission, _) in needs.Where(need => need.IsPossible))
        {
            var folderClass = new ObjectClass { DomainId = folder.DomainId, TypePath = { FolderType } };
            if (await gate.DecideAsync(call, permission, [folderClass]) is [ClassVerdict.Allowed])
            {
                actions.Add(action);
            }
        }

        return actions;
    }
}
