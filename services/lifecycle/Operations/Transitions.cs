using Google.Protobuf;
using Plm.Lifecycle.Gates;
using Plm.Lifecycle.Phases;
using Plm.Lifecycle.Templates;
using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Operations;

/// <summary>Carries out an order on all its versions in one commit, or on none.</summary>
internal sealed class Transitions(
    Database database,
    CatalogStore store,
    PhasePreparation phases,
    VersioningPeer versioning,
    AccessGate gate,
    MoveGuards guards,
    Followers followers,
    Peers peers)
{
    public async Task<T> RunAsync<T>(
        Call call, IMessage request, IList<ObjectRef> objects, Order order,
        Func<IEnumerable<ObjectVersion>, T> answer) where T : IMessage<T>,
    new()
    {
        var commitId = VersioningPeer.StepId(
            order.Operation, (string)request.Descriptor.FindFieldByName("request_id").Accessor.GetValue(request));
        var given = await database.CoordinateOnceAsync(
            call, request, async session => answer(await CommitAsync(session, commitId, objects, order)));
        await followers.CatchUpAsync(call);
        return given;
    }

    public Task<IReadOnlyList<ObjectVersion>> CommitAsync(
        Session session, string commitId, IList<ObjectRef> objects, Order order) =>
        versioning.CommitOnceAsync(session.Call, commitId, () => PrepareAsync(session, objects, order));

    /// <summary>Asks the guards about the versions whose state would change, and prepares the stamps.</summary>
    public async Task<CommitRequest> PrepareAsync(
        Session session, Catalog catalog, List<Move> moves, string cause, long processId)
    {
        await guards.AskAsync(session, catalog, moves, cause);
        var commit = new CommitRequest
        {
            Changes = { await phases.PrepareAsync(session.Call, catalog, moves) },
            Origin = new() { Cause = cause },
        };
        if (processId != 0)
        {
            commit.Origin.ProcessId = processId;
        }

        return commit;
    }

    public static void RequirePhase(ObjectVersion version, string phase)
    {
        if (phase.Length > 0 && version.Lifecycle.Phase != phase)
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState, "move", version, "it has left the phase that this process belongs to");
        }
    }

    private async Task<CommitRequest> PrepareAsync(Session session, IList<ObjectRef> objects, Order order)
    {
        var (call, catalog) = (session.Call, await store.LoadAsync(session));
        if (order is { State.Length: > 0 } or { Operation: "set-state" } && !catalog.States.Contains(order.State))
        {
            throw Refuse.Field("the state", $"one of {string.Join(", ", catalog.States)}", order.State);
        }

        var versions = objects.Count > 0
            ? await versioning.GetCurrentAsync(
                call, new GetObjectsRequest { Objects = { objects }, Recursive = order.Recursive })
            : throw Refuse.Invalid("Name at least one object.");
        versions.ForEach(version => RequirePhase(version, order.Process.Phase));
        var index = new VersionLookup(versions);
        var named = objects.Select(reference => index.Find(reference)!.Id).ToHashSet();
        versions.RemoveAll(version =>
            order is { Operation: "set-state", TerminateProcesses: false } && version.State == order.State
                && !version.Lifecycle.AtGate);
        await gate.RequireAsync(call, order.Permission, versions);
        var moves = versions.ConvertAll((await RuleAsync(call, catalog, order, named)).Invoke);
        if (order.Operation == "promote")
        {
            await Criteria.RequireMetAsync(session, catalog, versions);
        }

        var commit = await PrepareAsync(session, catalog, moves, order.Operation, order.Process.Id);
        if (order.Comment.Length > 0)
        {
            commit.Origin.Comment = Names.Prose("the comment", order.Comment);
        }

        commit.Origin.TerminateProcesses = order.TerminateProcesses;
        return commit;
    }

    private async Task<Func<ObjectVersion, Move>> RuleAsync(
        Call call, Catalog catalog, Order order, HashSet<long> named)
    {
        var moves = new Moves(catalog);
        var added = order.Operation != "augment"
            ? null
            : new Role
            {
                Name = Names.Key("the role", order.Role.Name),
                Members = { await peers.RequirePrincipalsAsync(call, order.Role.Members) },
            };
        return order.Operation switch
        {
            // What is only reached on the way down keeps to the transitions, so that nothing obsolete is revived
            // unseen.
            "set-state" =>
                one =>
                    moves.Along(
                        one, Kinds.SetState, order.State,
                        unbound: one.State == order.State
                            || (call.IsAdministrator && (named.Contains(one.Id) || one.Lifecycle.Released))),
            "submit" => moves.Submit,
            "promote" => one => moves.Promote(one, order.State),
            "demote" => one => moves.Demote(one, call.IsAdministrator),
            "deny" => moves.Deny,
            "drop" => Moves.Drop,
            "restore" => moves.Restore,
            "reassign" when order.PreserveState && order.State.Length > 0 =>
                throw Refuse.Invalid("Either preserve the state, or give one."),
            "reassign" =>
                one =>
                    Moves.Reassign(
                        one, catalog.Assignable(order.Lifecycle.Trim(), order.WorkingCopy, call.User), order.State,
                        order.PreserveState),
            "augment" when added!.Members.Count == 0 => throw Refuse.Invalid("Name at least one member."),
            "augment" => one => moves.Augment(one, added),
            "reteam" => one => moves.Reteam(one, order.Team.Trim()),
            _ => throw Refuse.NotFound("action", order.Operation),
        };
    }
}
