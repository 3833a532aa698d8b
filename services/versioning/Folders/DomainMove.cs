using Plm.Hooks.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Versioning.Objects;
using Plm.Versioning.Reservations;
using Plm.Versioning.V1;

namespace Plm.Versioning.Folders;

/// <summary>The domain that something is to have. With no id, it is to follow its folder's.</summary>
internal readonly record struct Placement(long? DomainId, bool Inherits);

/// <summary>One change of domain for some objects and folders, and for all that follows those folders.</summary>
internal sealed class DomainMove(
    Session session,
    FolderTree tree,
    DomainPaths domains,
    AccessGate gate,
    Guards guards,
    Finder finder,
    Enforcement reservations)
{
    private readonly List<Step> _steps = [];

    /// <summary>The followers that have been deleted, whose past can still be asked for.</summary>
    private readonly List<(long Id, long DomainId)> _deleted = [];

    public FolderTree Tree { get; } = tree;

    /// <summary>Moves what is named, for a caller who must have a permission on it.</summary>
    public async Task<List<DomainChange>> RunAsync(
        List<(DomainHolder Target, Placement Placement)> moves, string permission)
    {
        var folderMoves = Unambiguous(
            moves.Where(move => move.Target.Object is null), target => Tree[target.Folder].Id);
        var newDomains = PlanFolders(folderMoves);
        await PlanObjectsAsync(moves.FindAll(move => move.Target.Object is not null), newDomains);

        var named = _steps.FindAll(step => step.IsNamed);
        await gate.RequireAsync(session.Call, permission, [.. named.SelectMany(step => step.Revisions)]);

        await gate.RequireAsync(session.Call, Permissions.CreateByMove, Arrivals(named));

        var following = _steps.FindAll(step => !step.IsNamed && step.Moves);
        List<ObjectVersion> followers = [.. following.SelectMany(step => step.Revisions)];
        await RequireOnContentsAsync(permission, followers);
        await RequireOnContentsAsync(Permissions.CreateByMove, Arrivals(following));
        await reservations.RequireUnreservedAsync(session, followers);
        var changed = _steps.FindAll(step => step.Moves || step.Inherits != step.Latest.InheritsDomain);
        var readable = await gate.AllowsAsync(session.Call, Permissions.Read, changed.ConvertAll(step => step.Latest));
        var guarded = changed.ConvertAll(step => new GuardedObject
        {
            Subject = DomainEvents.Describe(
                step.Latest.ToSubject(), domains[step.Latest.DomainId], domains[step.DomainId]),
            TypePath = { step.Latest.TypePath },
        });
        await guards.AskAsync(session, DomainEvents.Before, guarded);
        await SaveAsync(changed);
        await guards.AskAsync(session, DomainEvents.After, guarded);
        await session.LogAsync("domain-changed", guarded.Select(one => one.Subject));
        return [.. changed.Where((_, index) => readable[index]).Select(ToMessage)];
    }

    /// <summary>Without its id, an object's own ad hoc entries cannot open the new domain to it.</summary>
    private static List<ObjectVersion> Arrivals(List<Step> steps) =>
    [
        .. steps.Where(step => step.Moves).SelectMany(
            step => step.Revisions, (step, version) => new ObjectVersion(version) { Id = 0, DomainId = step.DomainId }),
    ];

    private static Dictionary<long, Placement> Unambiguous(
        IEnumerable<(DomainHolder Target, Placement Placement)> moves, Func<DomainHolder, long> idOf) => moves
        .GroupBy(move => idOf(move.Target), move => move.Placement)
        .ToDictionary(same => same.Key, same => same.Distinct().Count() == 1
            ? same.First()
            : throw Refuse.Invalid("A target is listed twice, with different domains."));

    /// <summary>The refusal names nothing, since the caller may not be able to read it.</summary>
    private async Task RequireOnContentsAsync(string permission, List<ObjectVersion> contents)
    {
        if ((await gate.AllowsAsync(session.Call, permission, contents)).Contains(false))
        {
            throw new RefusalException(ErrorReason.NotAuthorized, $"You lack {permission} on something in the folder.");
        }
    }

    /// <summary>Returns the domain that each folder will have.</summary>
    private Dictionary<long, long> PlanFolders(Dictionary<long, Placement> moves)
    {
        var oldDomains = Tree.All.ToDictionary(folder => folder.Id, folder => folder.DomainId);
        var newDomains = new Dictionary<long, long>(oldDomains);
        foreach (var folder in Tree.All)
        {
            var isNamed = moves.TryGetValue(folder.Id, out var placement);
            var follows = folder.InheritsDomain && folder.DomainId == oldDomains[folder.ParentId];
            if (!isNamed && !(follows && newDomains[folder.ParentId] != folder.DomainId))
            {
                continue;
            }

            newDomains[folder.Id] = placement.DomainId ?? (folder.ParentId != 0
                ? newDomains[folder.ParentId]
                : throw Refuse.Invalid("The root folder has no parent to follow."));
            var facts = new ObjectVersion(folder.AsObject()) { InheritsDomain = folder.InheritsDomain };
            var inherits = folder.ParentId != 0 && (!isNamed || placement.Inherits);
            _steps.Add(new Step(folder.Id, [facts], newDomains[folder.Id], inherits, isNamed));
        }

        return newDomains;
    }

    private async Task PlanObjectsAsync(
        List<(DomainHolder Target, Placement Placement)> moves, Dictionary<long, long> newDomains)
    {
        var references = moves.ConvertAll(move => move.Target.Object);
        var index = new VersionIndex(moves.Count > 0 ? (await finder.LockAsync(session, references)).Named : []);
        var placements = Unambiguous(moves, target => index.Find(target.Object)!.MasterId);

        // What was given another domain than its folder's stays there: the caller may have no rights in that one.
        var moved = _steps.FindAll(step => step.Moves);
        var followers = await session.QueryAsync(
            $"""
            SELECT id, folder_id FROM masters WHERE inherits_domain AND (folder_id, domain_id) IN
              (SELECT * FROM unnest({moved.Column(s => s.Id)}, {moved.Column(s => s.Latest.DomainId)}))
            ORDER BY id FOR NO KEY UPDATE
            """,
            row => (Id: row.Id("id"), DomainId: newDomains[row.Id("folder_id")]));
        var versions = await VersionStore.LoadAsync(
            session, followers.Select(one => one.Id).Union(placements.Keys), viewer: "");
        _deleted.AddRange(followers.ExceptBy(versions.Select(version => version.MasterId), one => one.Id));
        foreach (var revisions in versions.GroupBy(version => version.MasterId))
        {
            var isNamed = placements.TryGetValue(revisions.Key, out var placement);
            var domainId = placement.DomainId ?? newDomains[Tree[revisions.First().Folder].Id];
            _steps.Add(new Step(revisions.Key, [.. revisions], domainId, !isNamed || placement.Inherits, isNamed));
        }
    }

    private async Task SaveAsync(List<Step> changed)
    {
        foreach (var steps in changed.GroupBy(step => step.Latest.Type == FolderNode.Type))
        {
            await session.ExecuteAsync($"""
                UPDATE {(steps.Key ? Sql.Of($"folders") : Sql.Of($"masters"))} AS holder
                SET domain_id = step.domain_id, inherits_domain = step.inherits
                FROM unnest({steps.Column(s => s.Id)}, {steps.Column(s => s.DomainId)}, {steps.Column(s => s.Inherits)})
                  AS step (id, domain_id, inherits)
                WHERE holder.id = step.id
                """);
        }

        await session.ExecuteAsync($"""
            UPDATE masters SET domain_id = deleted.domain_id
            FROM unnest({_deleted.Column(one => one.Id)}, {_deleted.Column(one => one.DomainId)})
              AS deleted (id, domain_id)
            WHERE masters.id = deleted.id
            """);

        // A decision that was allowed in the old domain must not commit in the new one.
        await VersionStore.TouchAsync(session, changed.SelectMany(step => step.Revisions));
    }

    private DomainChange ToMessage(Step step) => new()
    {
        Name = step.Latest.Number,
        Type = step.Latest.Type,
        PreviousDomain = domains[step.Latest.DomainId],
        Domain = domains[step.DomainId],
        InheritsDomain = step.Inherits,
    };

    /// <summary>What becomes of one folder or master.</summary>
    private sealed record Step(long Id, List<ObjectVersion> Revisions, long DomainId, bool Inherits, bool IsNamed)
    {
        public ObjectVersion Latest => Revisions[^1];

        public bool Moves => DomainId != Latest.DomainId;
    }
}
