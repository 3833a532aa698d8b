using Plm.Change.V1;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.Phases;
using Plm.Lifecycle.Signatures;
using Plm.Lifecycle.Storage;
using Plm.Platform.Text;
using Plm.Versioning.V1;
using Plm.Workflow.V1;

namespace Plm.Lifecycle.Operations;

/// <summary>The versions that a command has moved, and its warnings. A dry run has the whole preview.</summary>
internal sealed record Moved(IEnumerable<ObjectVersion> Versions, PreviewReleaseResponse Preview);

/// <summary>Carries out a command on all its versions in one commit, or on none.</summary>
internal sealed class Transitions(
    CatalogStore store,
    PhasePreparation phases,
    VersioningPeer versioning,
    AccessGate gate,
    MoveGuards guards,
    ReviewStaffing staffing,
    MoveTargets targets,
    ReleaseCheck releases,
    Peers peers)
{
    public async Task<Moved> CommitAsync(
        Session session, string commitId, IList<ObjectRef> objects, LifecycleCommand command)
    {
        var warnings = new PreviewReleaseResponse();
        var changed = await versioning.CommitOnceAsync(session.Call, commitId, async () =>
        {
            (var commit, warnings) = await PrepareCommandAsync(session, objects, command);
            return commit;
        });

        // A release also changes the ranges of earlier revisions, which stay in their phases and may be unreadable.
        var moved = changed.Where(one => command.KeepsPhases || one.Lifecycle.Phase == changed[0].Lifecycle.Phase);
        return new(moved, warnings);
    }

    /// <summary>Refuses as the command would, but for the causes that its preview lists. Moves nothing.</summary>
    public async Task<Moved> TryAsync(Session session, IList<ObjectRef> objects, LifecycleCommand command)
    {
        var call = session.Call;
        var catalog = await store.LoadAsync(session);
        var (found, moves) = await PlanAsync(session, catalog, objects, command);
        Names.Prose("the comment", command.Comment ?? "");
        await guards.TryAsync(call, catalog, moves, command.Operation);
        var preview = command.Operation == CommitCauses.Submit
            ? await releases.PreviewAsync(call, catalog, PastTheGate(catalog, moves), CommitCauses.Promote)
            : await releases.PreviewAsync(call, catalog, moves, command.Operation);
        return new(Versions: [], found.AddWarningsTo(preview));
    }

    /// <summary>Asks the guards about the moves, and prepares their stamps.</summary>
    public async Task<CommitRequest> PrepareAsync(
        Session session, Catalog catalog, List<Move> moves, string cause, long? processId = null)
    {
        await guards.AskAsync(session, catalog, moves, cause);
        var commit = new CommitRequest
        {
            Changes = { await phases.PrepareAsync(session.Call, catalog, moves) },
            Origin = new() { Cause = cause },
        };
        if (processId is { } id)
        {
            commit.Origin.ProcessId = id;
        }

        return commit;
    }

    /// <summary>
    /// An administrator may set any state. What is only reached on the way down keeps to the transitions unless it is
    /// released, so that nothing obsolete is revived unseen.
    /// </summary>
    private static Move SetState(Moves moves, ObjectVersion version, string state, bool byAdministrator, bool isNamed)
    {
        var mayIgnoreTransitions = byAdministrator && (isNamed || version.Lifecycle.Released);
        return mayIgnoreTransitions || version.State == state
            ? moves.ToAnyState(version, state)
            : moves.Along(version, TransitionKinds.SetState, state);
    }

    private static List<Move> Reassign(
        Catalog catalog, LifecycleCommand command, List<ObjectVersion> versions, string user)
    {
        if (command is { PreserveState: true, State: not null })
        {
            throw Refuse.Invalid("Either preserve the state, or give one.");
        }

        var template = catalog.Assignable(command.Lifecycle, command.WorkingCopy, user);
        return versions.ConvertAll(version => Moves.Reassign(version, template, command.State, command.PreserveState));
    }

    /// <summary>Where the review of some submissions would lead.</summary>
    private static List<Move> PastTheGate(Catalog catalog, List<Move> submissions) =>
        submissions.ConvertAll(move => new Moves(catalog).Along(move.Version, TransitionKinds.Promote));

    /// <summary>Administrators may go around a gate, but not through one whose criteria are not met.</summary>
    private static async Task RequireGatesPassedAsync(
        Session session, Catalog catalog, string operation, List<Move> moves)
    {
        if (operation is not (CommitCauses.Promote or CommitCauses.SetState or CommitCauses.Demote))
        {
            return;
        }

        var versions = moves.ConvertAll(move => move.Version);
        var votes = await Voting.VotesOnCriteriaAsync(session, catalog, versions);
        if (operation == CommitCauses.Promote)
        {
            Criteria.RequireMet(catalog, versions, votes);
        }

        if (session.Call.IsAdministrator)
        {
            return;
        }

        var bound = await WithoutResumingAsync(session, moves);
        if (operation == CommitCauses.SetState)
        {
            Gates.RequireReviewed(catalog, bound, votes);
            return;
        }

        // The state before one for work on hold may lie past a gate.
        var onward = bound.Where(move => !move.Version.Lifecycle.Sealed)
            .Where(move => operation == CommitCauses.Promote || move.To.Released || IsFromHold(move));
        Gates.RequireReviewed(catalog, [.. onward], votes, operation);
    }

    private static bool IsFromHold(Move move) =>
        move.Template.Find(move.Version.State) is { } from && Gates.IsAside(move.Template, from);

    /// <summary>Work that goes back to the unfrozen state that it was put on hold from has passed its gates.</summary>
    private static async Task<List<Move>> WithoutResumingAsync(Session session, List<Move> moves)
    {
        var held = moves.FindAll(move => IsFromHold(move) && !move.To.Frozen);
        if (held.Count == 0)
        {
            return moves;
        }

        var left = await HistoryStore.StatesLeftAsync(session, held.ConvertAll(move => move.Version));
        return moves.FindAll(move => left.GetValueOrDefault(move.Version.Id) != move.To.Key);
    }

    private async Task<(CommitRequest Commit, PreviewReleaseResponse Warnings)> PrepareCommandAsync(
        Session session, IList<ObjectRef> objects, LifecycleCommand command)
    {
        var catalog = await store.LoadAsync(session);
        var (found, moves) = await PlanAsync(session, catalog, objects, command);
        var commit = await PrepareAsync(session, catalog, moves, command.Operation, command.ProcessId);
        commit.Origin.TerminateProcesses = command.TerminateProcesses;
        commit.Origin.KeepProcesses = command.KeepProcesses;
        if (command.Comment is not null)
        {
            commit.Origin.Comment = Names.Prose("the comment", command.Comment);
        }

        var warnings = command.Operation == CommitCauses.Submit
            ? await releases.RequirePossibleAsync(
                session.Call, catalog, PastTheGate(catalog, moves), byRobot: command.ProcessId is not null)
            : await releases.CompleteAsync(session.Call, commit, moves);
        return (commit, found.AddWarningsTo(warnings));
    }

    private async Task<(Targets Found, List<Move> Moves)> PlanAsync(
        Session session, Catalog catalog, IList<ObjectRef> objects, LifecycleCommand command)
    {
        var call = session.Call;
        var needsState = command.State is not null || command.Operation == CommitCauses.SetState;
        if (needsState && !catalog.States.Contains(command.State))
        {
            throw catalog.UnknownState(command.State ?? "");
        }

        if (objects.Count == 0)
        {
            throw Refuse.Invalid("Name at least one object.");
        }

        if (command is { KeepProcesses: true, TerminateProcesses: true })
        {
            throw Refuse.Invalid("Either keep the processes, or terminate them.");
        }

        var found = await targets.FindAsync(call, catalog, objects, command.Recursive, command.State);
        found.Versions.ForEach(version => Moves.RequirePhase(version, command.ProcessPhase));
        var versions = found.Versions.FindAll(version => !command.LeavesAsItIs(version));
        await gate.RequireAsync(call, command.Permission, versions);
        if (command.KeepProcesses)
        {
            versions.ForEach(new Moves(catalog).RequireNoOwnReview);
        }

        var moves = await MovesAsync(call, catalog, command, versions, found.NamedIds);
        await RequireGatesPassedAsync(session, catalog, command.Operation, moves);
        return (found, moves);
    }

    private async Task<List<Move>> MovesAsync(
        Call call, Catalog catalog, LifecycleCommand command, List<ObjectVersion> versions, HashSet<long> namedIds)
    {
        var moves = new Moves(catalog);
        return command.Operation switch
        {
            CommitCauses.SetState => versions.ConvertAll(
                one => SetState(moves, one, command.State!, call.IsAdministrator, namedIds.Contains(one.Id))),
            CommitCauses.Submit => await staffing.StaffGatesAsync(call, catalog, versions.ConvertAll(moves.Submit)),
            CommitCauses.Promote => versions.ConvertAll(one => moves.Promote(one, command.State)),
            CommitCauses.Demote => versions.ConvertAll(one => moves.Demote(one, evenIfFrozen: call.IsAdministrator)),
            CommitCauses.Deny => versions.ConvertAll(moves.Deny),
            CommitCauses.Drop => versions.ConvertAll(Moves.Drop),
            CommitCauses.Restore => versions.ConvertAll(moves.Restore),
            CommitCauses.Reassign => Reassign(catalog, command, versions, call.User),
            CommitCauses.Augment => await AugmentAsync(call, moves, command.Role, versions),
            CommitCauses.Reteam => await ReteamAsync(call, moves, command, versions),
            _ => throw Refuse.NotFound("action", command.Operation),
        };
    }

    private async Task<List<Move>> ReteamAsync(
        Call call, Moves moves, LifecycleCommand command, List<ObjectVersion> versions)
    {
        var fresh = versions.ConvertAll(version => moves.Reteam(version, command.Team));
        if (!command.AddProcessRoles)
        {
            return fresh;
        }

        var answer = await new ProcessService.ProcessServiceClient(peers.AsSystem(call))
            .ListProcessRolesAsync(new() { VersionIds = { versions.Select(version => version.Id) } });
        var roles = answer.Roles.ToLookup(one => one.VersionId, one => one.Role);
        return fresh.ConvertAll(move => moves.FillEmptyRoles(move, roles[move.Version.Id]));
    }

    private async Task<List<Move>> AugmentAsync(Call call, Moves moves, Role given, List<ObjectVersion> versions)
    {
        var added = new Role
        {
            Name = Names.Key("the role", given.Name),
            Members = { await peers.RequirePrincipalsAsync(call, given.Members) },
        };
        if (added.Members.Count == 0)
        {
            throw Refuse.Invalid("Name at least one member.");
        }

        return versions.ConvertAll(version => moves.Augment(version, added));
    }
}
