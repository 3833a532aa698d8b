using Plm.Change.Notices;
using Plm.Change.V1;
using Plm.Lifecycle.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>
/// A notice's way into review and out of it. Each step is one commit for the notice and all its results.
/// </summary>
internal sealed class Review(
    Database database,
    VersioningPeer versioning,
    AccessGate gate,
    Peers peers,
    NoticeReader notices,
    ReleasePlanner planner)
{
    public async Task<ObjectVersion> SubmitAsync(Session session, SubmitNoticeRequest request)
    {
        var commitId = VersioningPeer.StepId("submit-notice", request.RequestId);
        var committed = await versioning.CommitOnceAsync(
            session.Call, commitId, () => PrepareSubmitAsync(session, request));
        return committed[0];
    }

    public async Task<CommitRequest> PrepareReleaseAsync(Session session, ObjectVersion notice)
    {
        var plan = await planner.PlanAsync(session, notice);
        return plan.Blockers() is { Count: > 0 } blockers
            ? throw Blocked($"{notice.Number} was not released.", blockers, _ => false)
            : new CommitRequest
            {
                Changes = { await planner.StampsAsync(session.Call, plan, dryRun: false), plan.Witnesses() },
            };
    }

    public async Task<CommitRequest> PrepareReworkAsync(Session session, ObjectVersion notice, string reason)
    {
        var plan = await planner.PlanAsync(session, notice);
        var held = plan.Results.Where(
            result => result.Lifecycle.Locked && result.Lifecycle.Phase == notice.Lifecycle.Phase);
        var changes = await planner.TransitionAsync(
            session.Call, new() { Objects = { notice, held }, Transition = "restore" });
        await database.WriteAsync(
            session.Call, inert => NoticeStore.PutReworkAsync(inert, changes[0].Lifecycle.Phase, reason));
        return new CommitRequest { Changes = { changes } };
    }

    /// <summary>
    /// Waits for lifecycle to follow the commit, so that the caller finds the tasks and history that it led to.
    /// </summary>
    public async Task FollowAsync(Call call) =>
        await new EventService.EventServiceClient(peers.AsSystem(call, "lifecycle")).CatchUpAsync(new());

    private static RefusalException Blocked(
        string message, List<Blocker> blockers, Func<ObjectVersion, bool> mayName) =>
        new(ErrorReason.ReleaseBlocked, message)
        {
            Problems = blockers.ConvertAll(blocker => blocker.Describe(mayName)),
        };

    private async Task<CommitRequest> PrepareSubmitAsync(Session session, SubmitNoticeRequest request)
    {
        var call = session.Call;
        var notice = await notices.LockAsync(session, request.Notice);
        await notices.RequireOpenAsync(call, notice, "submit");
        var plan = await planner.PlanAsync(session, notice);
        await RequireReadyAsync(call, plan);
        if (request.Approvers.Select(name => name.Trim().ToLowerInvariant()).ToHashSet().SetEquals([call.User])
            && (await gate.AllowsAsync(call, Permissions.SetState, plan.Results)).Contains(false))
        {
            throw new RefusalException(
                ErrorReason.NotAuthorized, "You cannot be the only approver of your own submission.");
        }

        var transition = new PrepareTransitionRequest
        {
            Objects = { notice, plan.Results },
            Transition = "lock",
            Team = { await TeamAsync(call, [.. request.Approvers]) },
        };
        var changes = await planner.TransitionAsync(call, transition);
        await database.WriteAsync(
            call, inert => NoticeStore.SubmitAsync(inert, changes[0].Lifecycle.Phase, plan.Results));
        return new CommitRequest
        {
            Changes = { changes },
            Details = { ["cause"] = "change.submit", ["notice"] = notice.Number },
        };
    }

    private async Task RequireReadyAsync(Call call, ReleasePlan plan)
    {
        var refusal = $"Cannot submit {plan.Notice.Number}";
        if (plan.Results.Count == 0)
        {
            throw new RefusalException(ErrorReason.WrongState, $"{refusal}: it changes nothing.")
            {
                Remedy = "Add a part to it.",
            };
        }

        if ((await gate.AllowsAsync(call, Permissions.Read, plan.Results)).Contains(false))
        {
            throw new RefusalException(ErrorReason.NotAuthorized, $"{refusal}: it has results that you may not read.");
        }

        if (plan.Blockers().FindAll(blocker => blocker.Child is null) is { Count: > 0 } blockers)
        {
            throw Blocked($"{refusal}: it could not be released.", blockers, _ => true);
        }

        await gate.RequireAsync(call, Permissions.Modify, plan.Results);
    }

    private async Task<Role[]> TeamAsync(Call call, List<string> approvers)
    {
        if (approvers.Count == 0)
        {
            return [];
        }

        var names = await peers.RequireUsersAsync(call, approvers);
        return [new() { Name = "approver", Members = { names.Select(name => $"user:{name}") } }];
    }
}
