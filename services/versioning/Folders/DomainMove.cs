using Plm.Hooks.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Versioning.Catalog;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Folders;

/// <summary>The domain that something is to have. With no id, it is to follow its folder's.</summary>
internal readonly record struct Placement(long? DomainId, bool Inherits)
{
    /// <summary>What inherits its domain takes that of its new folder, and anything else keeps its own.</summary>
    public static Placement After(DomainSetting present, FolderNode movedInto) =>
        new(present.Inherits ? movedInto.DomainId : present.DomainId, present.Inherits);
}

/// <summary>One change of domain for some objects and folders, and for all that follows those folders.</summary>
internal sealed class DomainMove(
    Session session,
    FolderTree tree,
    DomainPaths domains,
    AccessGate gate,
    Guards guards,
    Locker locker,
    ReservationCheck reservations)
{
    private readonly List<DomainStep> _steps = [];

    /// <summary>The followers that have been deleted, whose past can still be asked for.</summary>
    private readonly List<(MasterId Id, DomainSetting Setting)> _deleted = [];

    public FolderTree Tree { get; } = tree;

    public DomainPaths Domains { get; } = domains;

    /// <summary>Moves what is named, for a caller who must have a permission on it.</summary>
    public async Task<List<DomainChange>> RunAsync(
        List<(DomainHolder Target, Placement Placement)> moves, string permission)
    {
        var folderMoves = moves.Where(move => move.Target.Object is null);
        var newDomains = PlanFolders(Unambiguous(folderMoves, target => Tree[target.Folder].Id));
        await FolderStore.LockAsync(session, _steps.Select(step => step.Folder!));
        await PlanObjectsAsync(moves.FindAll(move => move.Target.Object is not null), newDomains);
        await AuthorizeAsync(permission);
        await RequireNoneAtGateAsync(_steps.Where(step => step.IsNamed || step.Moves).SelectMany(one => one.Revisions));

        var changed = _steps.FindAll(step => step.From != step.To);
        var readable = await gate.ReadableAsync(session.Call, changed, step => step.Latest.Target);
        var guarded = changed.ConvertAll(step => new GuardedObject
        {
            Subject = DomainEvents.Describe(
                step.Latest.Subject.Clone(), Domains[step.From.DomainId], Domains[step.To.DomainId]),
            TypePath = { step.Latest.Target.TypePath },
        });
        await guards.AskAsync(session, DomainEvents.Before, guarded);
        await SaveAsync(changed);
        await guards.AskAsync(session, DomainEvents.After, guarded);
        await session.LogAsync("domain-changed", guarded.Select(one => one.Subject));
        return readable.ConvertAll(MessageOf);
    }

    /// <summary>
    /// What is at a gate keeps the rules and teams that it was submitted under. The refusal names it only to a caller
    /// who may read it.
    /// </summary>
    public async Task RequireNoneAtGateAsync(IEnumerable<Version> moving)
    {
        var atGates = moving.Where(version => version.Lifecycle.IsAtGate).ToList();
        if (atGates.Count == 0)
        {
            return;
        }

        (await gate.ReadableAsync(session.Call, atGates)).ForEach(version => version.RequireNotAtGate("move"));
        throw new RefusalException(ErrorReason.Locked, "Something that would move is at a gate.")
        {
            Remedy = EditRules.AwaitReview,
        };
    }

    private static Dictionary<TId, Placement> Unambiguous<TId>(
        IEnumerable<(DomainHolder Target, Placement Placement)> moves, Func<DomainHolder, TId> idOf)
        where TId : notnull
    {
        var placements = new Dictionary<TId, Placement>();
        foreach (var (id, placement) in moves.Column(move => (idOf(move.Target), move.Placement)))
        {
            if (!placements.TryAdd(id, placement) && placements[id] != placement)
            {
                throw Refuse.Invalid("A target is listed twice, with different domains.");
            }
        }

        return placements;
    }

    /// <summary>Returns the domain that each folder will have.</summary>
    private Dictionary<long, long> PlanFolders(Dictionary<long, Placement> placements)
    {
        var newDomains = Tree.All.ToDictionary(folder => folder.Id, folder => folder.DomainId);
        foreach (var folder in Tree.All)
        {
            var parent = Tree.ParentOf(folder);
            long? parentsDomain = parent is null ? null : newDomains[parent.Id];
            var isNamed = placements.TryGetValue(folder.Id, out var placement);
            var follows = folder.InheritsDomain && folder.DomainId == parent?.DomainId;
            if (!isNamed && !(follows && parentsDomain != folder.DomainId))
            {
                continue;
            }

            newDomains[folder.Id] = placement.DomainId
                ?? parentsDomain
                ?? throw Refuse.Invalid("The root folder has no parent to follow.");
            var inherits = !folder.IsRoot && (!isNamed || placement.Inherits);
            _steps.Add(DomainStep.Of(folder, new(newDomains[folder.Id], inherits), isNamed));
        }

        return newDomains;
    }

    private async Task PlanObjectsAsync(
        List<(DomainHolder Target, Placement Placement)> moves, Dictionary<long, long> newDomains)
    {
        var placements = new Dictionary<MasterId, Placement>();
        if (moves.Count > 0)
        {
            var found = await locker.LockObjectsAsync(session, moves.Column(move => move.Target.Object.ToModel()));
            placements = Unambiguous(moves, target => found[target.Object.ToModel()].MasterId);
        }

        // What was given another domain than its folder's stays there: the caller may have no rights in that one.
        var movedFolders = _steps.Where(step => step.Moves).Select(step => (step.Folder!.Id, step.From.DomainId));
        var followers = await FilingStore.LockFollowersAsync(session, [.. movedFolders]);
        var versions = await VersionStore.LoadAsync(session, followers.Select(one => one.Id).Union(placements.Keys));
        _deleted.AddRange(followers
            .ExceptBy(versions.Select(version => version.MasterId), one => one.Id)
            .Select(one => (one.Id, new DomainSetting(newDomains[one.FolderId], Inherits: true))));
        foreach (var revisions in versions.GroupBy(version => version.MasterId))
        {
            var isNamed = placements.TryGetValue(revisions.Key, out var placement);
            var domainId = placement.DomainId ?? newDomains[Tree[revisions.First().Filing.Folder].Id];
            _steps.Add(DomainStep.Of([.. revisions], new(domainId, !isNamed || placement.Inherits), isNamed));
        }
    }

    private async Task AuthorizeAsync(string permission)
    {
        var named = _steps.FindAll(step => step.IsNamed);
        await gate.RequireAsync(session.Call, permission, named.SelectMany(step => step.Governed).ToList());
        await gate.RequireAsync(
            session.Call, Permissions.CreateByMove, named.SelectMany(step => step.Arrivals).ToList());

        var following = _steps.FindAll(step => !step.IsNamed && step.Moves);
        await RequireOnContentsAsync(permission, following.SelectMany(step => step.Governed));
        await RequireOnContentsAsync(Permissions.CreateByMove, following.SelectMany(step => step.Arrivals));
        await reservations.RequireUnreservedAsync(session, [.. following.SelectMany(step => step.Revisions)]);
    }

    /// <summary>The refusal names nothing, since the caller may not be able to read it.</summary>
    private async Task RequireOnContentsAsync(string permission, IEnumerable<Governed> contents)
    {
        if ((await gate.AllowsAsync(session.Call, permission, contents.ToList())).Contains(false))
        {
            throw new RefusalException(ErrorReason.NotAuthorized, $"You lack {permission} on something in the folder.");
        }
    }

    private async Task SaveAsync(List<DomainStep> changed)
    {
        var folders = changed.Where(step => step.Folder is not null).Select(step => (step.Folder!.Id, step.To));
        var masters = changed.Where(step => step.Folder is null).Select(step => (step.Revisions[0].MasterId, step.To));
        await FolderStore.SetDomainsAsync(session, [.. folders]);
        await FilingStore.SetDomainsAsync(session, [.. masters, .. _deleted]);

        // A decision that was allowed in the old domain must not commit in the new one.
        await VersionStore.TouchAsync(session, changed.SelectMany(step => step.Revisions));
    }

    private DomainChange MessageOf(DomainStep step) => new()
    {
        Name = step.Latest.Subject.Number,
        Type = step.Latest.Subject.Type,
        PreviousDomain = Domains[step.From.DomainId],
        Domain = Domains[step.To.DomainId],
        InheritsDomain = step.To.Inherits,
    };
}
