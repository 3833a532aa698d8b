using Plm.Change.Impacts;
using Plm.Change.Items;
using Plm.Change.Links;
using Plm.Change.V1;
using Plm.Lifecycle.V1;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>
/// An item's way into review and out of it. Each step is one commit for the item and all its results.
/// </summary>
internal sealed class Review(
    Database database, VersioningPeer versioning, AccessGate gate, Peers peers, ItemReader items,
    ReleasePlanner planner)
{
    public const string Release = "change.release";
    public const string Rework = "change.rework";

    public async Task<ObjectVersion> SubmitAsync(Session session, SubmitChangeRequest request)
    {
        var step = VersioningPeer.StepId("submit-change", request.RequestId);
        return (await versioning.CommitOnceAsync(session.Call, step, () => PrepareSubmitAsync(session, request)))[0];
    }

    public async Task<CommitRequest> PrepareReleaseAsync(Session session, ObjectVersion notice)
    {
        var plan = await planner.PlanAsync(session, notice, dryRun: false);
        if (plan.Blockers() is [_, ..] blockers)
        {
            throw Blocked(
                $"{notice.Number} was not released.", blockers,
                version => version.Kind() != ItemKind.Other || plan.Links.Contains(version.Id));
        }

        await database.WriteAsync(
            session.Call, inert => ImpactStore.KeepEditsAsync(inert, notice.Id, plan.Impacts.Effects));
        return new()
        {
            Changes = { plan.Changes, plan.Witnesses() },
            BaselineEdits = { plan.Impacts.Edits },
            Origin = new() { Cause = CommitCauses.ReleaseChange },
        };
    }

    public async Task<CommitRequest> PrepareReworkAsync(Session session, ObjectVersion item, string reason)
    {
        var linked = await versioning.FindAsync(
            session.Call,
            (await LinkStore.WithTasksAsync(session, item.Id)).Where(link => link.Kind == ChangeLinkKind.Resulting)
                .Select(link => link.VersionId));
        var changes = (await planner.TransitionAsync(
            session.Call,
            new()
            {
                Objects = { item, linked.Where(one => one.Lifecycle.LeadId == item.Id) },
                Transition = "restore",
            })).Changes;
        await database.WriteAsync(
            session.Call,
            inert => inert.ExecuteAsync($"INSERT INTO reworks VALUES ({changes[0].Lifecycle.Phase}, {reason})"));
        return new() { Changes = { changes }, Origin = new() { Cause = CommitCauses.ReworkChange, Comment = reason } };
    }

    private static RefusalException Blocked(
        string message, List<Blocker> blockers, Func<ObjectVersion, bool> mayName) =>
        new(ErrorReason.ReleaseBlocked, message)
        {
            Problems = blockers.ConvertAll(blocker => blocker.Describe(mayName)),
        };

    private async Task<CommitRequest> PrepareSubmitAsync(Session session, SubmitChangeRequest request)
    {
        var (call, (item, _)) = (session.Call, await items.LockOpenAsync(session, request.Change, "submit"));
        var results = item.Kind() == ItemKind.Notice ? await ReadyResultsAsync(session, item) : [];
        if (item is { State: not "open" } && item.Kind() == ItemKind.Task)
        {
            throw Refuse.Cannot(ErrorReason.WrongState, "submit", item, $"it is {item.State}");
        }

        var transition = new PrepareTransitionRequest
        {
            Objects = { item, results.Where(result => !result.Lifecycle.Frozen) },
            Companions = { results.Where(result => result.Lifecycle.Frozen) },
            Transition = item.Kind() == ItemKind.Task ? "promote" : "lock",
            Roles = { await TeamAsync(call, request, results.Count > 0 ? results : [item]) },
        };
        await RequireRolesAsync(call, transition, [.. request.Roles]);
        var changes = (await planner.TransitionAsync(call, transition)).Changes;
        await database.WriteAsync(call, inert => inert.ExecuteAsync($"""
            INSERT INTO submissions SELECT {changes[0].Lifecycle.Phase}, *
            FROM unnest({results.Column(v => v.Id)}, {results.Column(v => v.IterationId)})
            """));
        return new()
        {
            Changes = { changes },
            Origin = new() { Cause = CommitCauses.SubmitChange, LeadNumber = item.Number },
        };
    }

    private async Task<List<ObjectVersion>> ReadyResultsAsync(Session session, ObjectVersion notice)
    {
        var call = session.Call;
        var plan = await planner.PlanAsync(session, notice, dryRun: true);
        var refusal = $"Cannot submit {notice.Number}";
        if (plan.Results.Count == 0
            && !(await LinkStore.WithTasksAsync(session, notice.Id))
                .Exists(link => link.Kind == ChangeLinkKind.Hanging))
        {
            throw new RefusalException(
                ErrorReason.WrongState, $"{refusal}: it changes nothing.")
            { Remedy = "Add a part to it." };
        }

        if ((await gate.AllowsAsync(call, Permissions.Read, plan.Results)).Contains(false))
        {
            throw new RefusalException(ErrorReason.NotAuthorized, $"{refusal}: it has results that you may not read.");
        }

        if (plan.Blockers().FindAll(blocker => blocker.Child is null) is [_, ..] blockers)
        {
            throw Blocked($"{refusal}: it could not be released.", blockers, _ => true);
        }

        await gate.RequireAsync(call, Permissions.Modify, plan.Results.FindAll(result => !result.Lifecycle.Frozen));
        return plan.Results;
    }

    /// <summary>A misspelt role would leave the review with other people than those who were named.</summary>
    private async Task RequireRolesAsync(Call call, PrepareTransitionRequest transition, List<Role> given)
    {
        if (given.Count == 0)
        {
            return;
        }

        var usual = await planner.TransitionAsync(
            call, new() { Objects = { transition.Objects[0] }, Transition = transition.Transition, DryRun = true });
        var roles = usual.Changes[0].Lifecycle.Roles.Column(role => role.Name);
        if (given.Select(role => Names.Key("the role", role.Name)).Except(roles).FirstOrDefault() is { } unknown)
        {
            throw Refuse.Field("the role", $"one of {string.Join(", ", roles)}", unknown);
        }
    }

    private async Task<List<Role>> TeamAsync(Call call, SubmitChangeRequest request, List<ObjectVersion> atStake)
    {
        var team = new List<Role>();
        var approvers = new Role
        {
            Name = "approver",
            Members = { (await peers.RequireUsersAsync(call, request.Approvers)).Select(name => $"user:{name}") },
        };
        foreach (var role in request.Roles.Append(approvers).Where(role => role.Members.Count > 0)
            .GroupBy(role => role.Name))
        {
            team.Add(new()
            {
                Name = Names.Key("the role", role.Key),
                Members = { await peers.RequirePrincipalsAsync(call, role.SelectMany(one => one.Members)) },
            });
        }

        var deciding = await peers.ExpandAsync(call, team.Where(role => role.Name is "approver" or "board"));
        return deciding.Any(role => role.Members.SequenceEqual([call.User]))
            && (await gate.AllowsAsync(call, Permissions.SetState, atStake)).Contains(false)
            ? throw new RefusalException(
                ErrorReason.NotAuthorized, "You cannot be the only approver of your own submission.")
            : team;
    }
}
