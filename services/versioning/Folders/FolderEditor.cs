using Grpc.Core;
using Plm.Access.V1;
using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Versioning.Catalog;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;

namespace Plm.Versioning.Folders;

/// <summary>Creates, moves and deletes folders, cabinets and containers.</summary>
internal sealed class FolderEditor(AccessGate gate, Peers peers)
{
    public async Task<FolderNode> CreateAsync(Session session, CreateFolderRequest request)
    {
        var tree = await FolderStore.LockTreeAsync(session);
        var isPersonal = request.Kind == FolderKind.Personal;
        var path = isPersonal ? $"/@{session.Call.User}" : Names.Path("the folder", request.Path);
        if (tree.Find(path) is not null)
        {
            throw Refuse.Exists("folder", path);
        }

        if (!Enum.IsDefined(request.Kind))
        {
            throw Refuse.Invalid("That is no kind of folder.");
        }

        var parent = tree.Find(Names.ParentOf(path))
            ?? await CreateAsync(session, new() { Path = Names.ParentOf(path) });
        var folder = new FolderNode(0, parent.Id, path, request.Kind, "", parent.DomainId, InheritsDomain: true)
            .PlacedIn(parent, Names.LastOf(path));
        if (folder.IsContainer)
        {
            folder = folder.WithKey(tree.FreeContainerKey(folder.Container));
        }

        if (isPersonal)
        {
            folder = folder with { DomainId = await PrivateDomainAsync(session.Call), InheritsDomain = false };
        }
        else
        {
            await gate.RequireAsync(session.Call, Permissions.Create, [parent.Governed]);
            if (request.Domain.Length > 0)
            {
                var own = (await DomainPaths.FetchAsync(peers, session.Call)).Get(request.Domain);
                folder = folder with { DomainId = own.Id, InheritsDomain = false };
                await gate.RequireAsync(session.Call, Permissions.Administer, [folder.Governed]);
            }
        }

        await session.LogAsync("created", FolderNode.Type, folder.Path);
        return await FolderStore.InsertAsync(session, folder);
    }

    public async Task<List<DomainChange>> MoveAsync(Session session, MoveFolderRequest request, DomainMove move)
    {
        var tree = move.Tree;
        var path = Names.Path("the new path", request.NewPath);
        var folder = await KnownFolders.GetForAsync(
            session, gate, tree, request.Path,
            Permissions.Administer, Permissions.ModifyIdentity, Permissions.ChangeContext);
        var parent = tree[Names.ParentOf(path)];
        if (parent.Id != folder.ParentId)
        {
            await KnownFolders.GetForAsync(session, gate, tree, Names.ParentOf(path), Permissions.CreateByMove);
        }

        RequireMovable(tree, folder, parent, path);
        await FolderStore.LockAsync(session, tree.Within(folder));
        var changes = new List<DomainChange>();
        if (Names.LastOf(path) != Names.LastOf(folder.Path))
        {
            // Administrators' configuration files name a container.
            var permission = folder.IsContainer ? Permissions.Administer : Permissions.ModifyIdentity;
            await gate.RequireAsync(session.Call, permission, [folder.Governed]);
        }

        if (parent.Id != folder.ParentId)
        {
            await gate.RequireAsync(session.Call, Permissions.CreateByMove, [parent.Governed]);
            var placement = Placement.After(new(folder.DomainId, folder.InheritsDomain), movedInto: parent);
            changes = await move.RunAsync(
                [(new DomainHolder { Folder = folder.Path }, placement)], Permissions.ChangeContext);
            if (!folder.IsContainer && parent.Container != folder.Container)
            {
                var contents = await FilingStore.ContentsAsync(session, [.. tree.Within(folder).Select(one => one.Id)]);
                await move.RequireNoneAtGateAsync(await VersionStore.LoadAsync(session, contents));
            }
        }

        var placed = new Dictionary<long, FolderNode> { [folder.Id] = folder.PlacedIn(parent, Names.LastOf(path)) };
        foreach (var below in tree.Within(folder).Skip(1))
        {
            placed[below.Id] = below.PlacedIn(placed[below.ParentId!.Value], Names.LastOf(below.Path));
        }

        await FolderStore.SavePlacesAsync(session, placed.Values);
        await session.LogAsync(
            "moved",
            [new Subject { Type = FolderNode.Type, Number = path, Details = { ["previous_path"] = folder.Path } }]);
        return changes;
    }

    public async Task DeleteAsync(Session session, string path)
    {
        var tree = await FolderStore.LockTreeAsync(session);
        var folder = await KnownFolders.GetForAsync(session, gate, tree, path, Permissions.Delete);
        await gate.RequireAsync(session.Call, Permissions.Delete, [folder.Governed]);
        await FolderStore.LockAsync(session, [folder]);
        if (folder.ParentId is not { } parentId
            || tree.Within(folder).Count() > 1
            || await FilingStore.HasLiveObjectsAsync(session, folder.Id))
        {
            throw new RefusalException(
                ErrorReason.InUse, $"Cannot delete {folder.Path}: it is the root, or not empty.");
        }

        // Deleted objects keep their rows, and so need a folder.
        await FilingStore.MoveAllAsync(session, folder.Id, parentId);
        await FolderStore.DeleteAsync(session, folder);
        await session.LogAsync("deleted", FolderNode.Type, folder.Path);
    }

    private static void RequireMovable(FolderTree tree, FolderNode folder, FolderNode parent, string path)
    {
        if (tree.Chain(parent).Contains(folder))
        {
            throw new RefusalException(ErrorReason.Cycle, $"Cannot move {folder.Path} into itself.");
        }

        if (tree.Find(path) is { } rival && rival != folder)
        {
            throw Refuse.Exists("folder", path);
        }

        if (folder.Kind == FolderKind.Personal)
        {
            throw Refuse.Invalid("A personal cabinet keeps its place and name.");
        }
    }

    /// <summary>
    /// A domain that denies everyone else as a group, and lets its user move things and share them. It grants nothing
    /// more, so a viewer can create no more there than elsewhere.
    /// </summary>
    private async Task<long> PrivateDomainAsync(Call call)
    {
        var access = peers.AsSystem(call);
        var path = PersonalCabinets.DomainOf(call.User);
        var domains = new DomainService.DomainServiceClient(access);
        try
        {
            await domains.CreateDomainAsync(new() { Path = path });
        }
        catch (RpcException refusal) when (refusal.Reason() == ErrorReason.AlreadyExists)
        {
            // An earlier attempt, or an earlier cabinet, left it.
        }

        Rule[] rules =
        [
            new() { Key = new() { Domain = path, Principal = $"everyone-except:user:{call.User}" }, Deny = { "all" } },
            new()
            {
                Key = new() { Domain = path, Principal = $"user:{call.User}" },
                Grant = { "read, change-context, change-permissions" },
            },
        ];
        foreach (var rule in rules)
        {
            await new PolicyService.PolicyServiceClient(access).CreateRuleAsync(new() { Rule = rule, Merge = true });
        }

        return (await domains.GetDomainAsync(new() { Path = path })).Domain.Id;
    }
}
