using Grpc.Core;
using Plm.Change.Items;
using Plm.Change.Model;
using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Lifecycle.V1;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Change.Releases;

/// <summary>An item's way into review: one commit locks the item and all its results.</summary>
internal sealed class Submission(
    Database database,
    VersioningPeer versioning,
    LifecyclePeer lifecycle,
    AccessGate gate,
    Peers peers,
    ItemReader items,
    FixedTracks tracks,
    ReleaseJudge judge,
    DraftPeer drafts,
    VariancePolicy variances,
    EndItemReader endItems,
    TaskApprovals taskApprovals,
    ReleasePlanner planner)
{
    public async Task<ObjectVersion> SubmitAsync(Session session, SubmitChangeRequest request)
    {
        var commitId = VersioningPeer.StepId("submit-change", request.RequestId);
        return (await versioning.CommitOnceAsync(session.Call, commitId, () => PrepareAsync(session, request)))[0];
    }

    /// <summary>
    /// Starts a notice's review again, on behalf of its last submitter and with the same people. The notice must have
    /// been sent back first. It needs no user's token, and happens once for a commit id. It refuses as a submission
    /// does, and what lifecycle refuses comes as an RpcException.
    /// </summary>
    public async Task<ObjectVersion> ResubmitAsync(Session session, ObjectVersion notice, string commitId)
    {
        var last = await lifecycle.LastSubmissionAsync(session.Call, notice)
            ?? throw Refuse.Cannot(ErrorReason.WrongState, "resubmit", notice, "it has never been submitted");
        var caller = session.Call.User;
        var request = new SubmitChangeRequest { Change = ObjectRef.ToVersion(notice.Id) };
        try
        {
            var call = session.OnBehalfOf(last.Actor).Call;
            return (await versioning.CommitOnceAsync(call, commitId, () => PrepareAsync(session, request)))[0];
        }
        finally
        {
            session.OnBehalfOf(caller);
        }
    }

    private static async Task<bool> LeavesChangesHangingAsync(Session session, ObjectVersion notice) =>
        (await LinkStore.WithTasksAsync(session, notice.Id)).Exists(link => link.Kind == ChangeLinkKind.Hanging);

    private async Task<CommitRequest> PrepareAsync(Session session, SubmitChangeRequest request)
    {
        var call = session.Call;
        var (item, _) = await items.LockOpenAsync(session, request.Change, "submit");
        item = await tracks.ApplyAsync(session, item);
        var isTask = item.Kind() == ItemKind.Task;
        if (isTask && item.State != ItemStates.Open)
        {
            throw Refuse.Cannot(ErrorReason.WrongState, "submit", item, $"it is {item.State}");
        }

        if (item.Kind() == ItemKind.Variance && await variances.BlockersAsync(session, item) is [_, ..] refused)
        {
            throw Blocker.Refusal($"Cannot submit {item.Number}.", refused, mayName: _ => true);
        }

        var plan = item.Kind() == ItemKind.Notice ? await RequireReleasableAsync(session, item) : null;
        var results = plan?.Results ?? [];
        var team = await TeamAsync(call, request);
        var transition = isTask ? LifecyclePeer.Promote : LifecyclePeer.Lock;
        await RequireKnownRolesAsync(call, item, transition, [.. request.Roles]);

        // A result that is frozen, or that only gets new ranges, needs no lock. It goes along, and is signed too.
        var locked = results.FindAll(result => !result.Lifecycle.Frozen && !plan!.OnlyCorrects(result));
        var prepared = await lifecycle.PrepareAsync(call, new PrepareTransitionRequest
        {
            Objects = { item, locked },
            Companions = { results.ExceptBy(locked.Select(one => one.Id), one => one.Id) },
            Transition = transition,
            Roles = { team },
            Targets = { results.ToDictionary(result => result.Id, result => plan!.DetailsOf(result).TargetState) },
            Containers = { await ContainersAsync(session, item) },
            TaskApprovers = { plan is null ? [] : await taskApprovals.OutdatedApproversAsync(session, plan) },
        });
        var phase = prepared.Changes[0].Lifecycle.Phase;
        await database.WriteAsync(call, inert => ReviewStore.AddSubmissionAsync(inert, phase, results));
        return new()
        {
            Changes = { prepared.Changes },
            Origin = new() { Cause = CommitCauses.SubmitChange, LeadNumber = item.Number },
        };
    }

    /// <summary>Nobody is asked to review what could not be released as it stands.</summary>
    private async Task<ReleasePlan> RequireReleasableAsync(Session session, ObjectVersion notice)
    {
        var call = session.Call;
        await MergeAsync(call, notice);
        var markedIds = await drafts.MarkedIdsAsync(call, notice);
        var plan = await planner.PlanAsync(session, notice, dryRun: true);
        plan = plan.Refusing(await ReconcileAsync(call, notice, plan, markedIds));
        var cannot = $"Cannot submit {notice.Number}";
        if (plan.Results.Count + plan.Refusals.Count == 0 && !await LeavesChangesHangingAsync(session, notice))
        {
            throw new RefusalException(ErrorReason.WrongState, $"{cannot}: it changes nothing.")
            {
                Remedy = "Add a part to it.",
            };
        }

        if ((await gate.AllowsAsync(call, Permissions.Read, plan.Results)).Contains(false))
        {
            throw new RefusalException(ErrorReason.NotAuthorized, $"{cannot}: it has results that you may not read.");
        }

        var blockers = (await judge.BlockersAsync(session, plan)).FindAll(blocker => blocker.StopsSubmission);
        if (blockers.Count > 0)
        {
            var readable = await gate.FilterAsync(call, Permissions.Read, [.. blockers.SelectMany(one => one.Named)]);
            throw Blocker.Refusal($"{cannot}: it could not be released.", blockers, readable.ToHashSet().Contains);
        }

        await gate.RequireAsync(call, Permissions.Modify, plan.Results.FindAll(result => !result.Lifecycle.Frozen));
        return plan;
    }

    /// <summary>
    /// Versioning marks a draft and this service links it, so a failure in between can leave one without the other. A
    /// link has all that a mark needs, but only the author knows the units of a draft with no link.
    /// </summary>
    private async Task<IEnumerable<Blocker>> ReconcileAsync(
        Call call, ObjectVersion notice, ReleasePlan plan, IReadOnlyList<long> markedIds)
    {
        var unmarked = plan.Results.FindAll(
            result => plan.Links.Contains(result.Id) && result.ChangeId == 0 && !result.Lifecycle.NeedsRevising());
        if (unmarked.Count > 0)
        {
            await drafts.MarkAsync(call, notice.Id, unmarked.Select(result => result.Id));
        }

        var unlinkedIds = markedIds.Except(plan.Results.Select(result => result.Id));
        return
            from draft in await versioning.FindAsync(call.Elevated(), unlinkedIds)
            where draft.IsOpenDraft()
            select new Blocker(draft, "is a draft of the notice and not among its results, so add it again");
    }

    /// <summary>
    /// Takes in what was released while a draft was checked out or under review. A user is shown the conflicts as far
    /// as they may read them.
    /// </summary>
    private async Task MergeAsync(Call call, ObjectVersion notice)
    {
        try
        {
            await drafts.MergeAsync(call, notice, dryRun: false);
        }
        catch (RpcException refusal) when (refusal.Reason() == ErrorReason.Conflict && !call.IsService)
        {
            await new DraftService.DraftServiceClient(peers.As(call))
                .MergeDraftsAsync(new() { Change = ObjectRef.ToVersion(notice.Id) });
        }
    }

    /// <summary>The roles that the request fills, with its approvers as one of them.</summary>
    private async Task<List<Role>> TeamAsync(Call call, SubmitChangeRequest request)
    {
        var approvers = await peers.RequireUsersAsync(call, request.Approvers);
        var given = request.Roles
            .Append(new Role { Name = ReviewRoles.Approver, Members = { approvers.Select(name => $"user:{name}") } })
            .Where(role => role.Members.Count > 0);
        var team = new List<Role>();
        foreach (var same in given.GroupBy(role => role.Name))
        {
            team.Add(new()
            {
                Name = Names.Key("the role", same.Key),
                Members = { await peers.RequirePrincipalsAsync(call, same.SelectMany(role => role.Members)) },
            });
        }

        return team;
    }

    /// <summary>Where all that the item names is kept, the end items of its ranges included.</summary>
    private async Task<IEnumerable<string>> ContainersAsync(Session session, ObjectVersion item)
    {
        var links = (await LinkStore.WithTasksAsync(session, item.Id))
            .FindAll(link => link.Kind is not (ChangeLinkKind.Task or ChangeLinkKind.Addresses));
        var named = await versioning.FindAsync(session.Call.Elevated(), links.Select(link => link.VersionId));
        return named.Concat(await endItems.OfItemAsync(session.Call, item, links, named))
            .Select(version => version.ContainerKey())
            .Distinct();
    }

    /// <summary>A misspelt role would leave the review with other people than those who were named.</summary>
    private async Task RequireKnownRolesAsync(Call call, ObjectVersion item, string transition, List<Role> given)
    {
        if (given.Count == 0)
        {
            return;
        }

        var usual = await lifecycle.PrepareAsync(
            call, new() { Objects = { item }, Transition = transition, DryRun = true });
        var known = usual.Changes[0].Lifecycle.Roles.Column(role => role.Name);
        if (given.Select(role => Names.Key("the role", role.Name)).Except(known).FirstOrDefault() is { } unknown)
        {
            throw Refuse.Field("the role", $"one of {string.Join(", ", known)}", unknown);
        }
    }
}
