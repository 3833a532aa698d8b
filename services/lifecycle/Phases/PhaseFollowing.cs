using Grpc.Core;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.Storage;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Phases;

/// <summary>
/// All that follows from a committed stamp: history, events, the end of the old phase and the new one's workflow.
/// </summary>
internal sealed class PhaseFollowing(
    CatalogStore store,
    PhasePreparation phases,
    PhasePermissions permissions,
    WorkflowNotifier workflow,
    WorkflowOutbox outbox,
    VersioningPeer versioning)
{
    public static bool Concerns(Event logged) =>
        logged.Name is "rolled-back" or "deleted" || logged.Subjects.Any(subject => subject.Lifecycle is not null);

    public async Task FollowAsync(Session session, Event logged)
    {
        var subjects = logged.Subjects.Where(IsVersionOutsideSandboxes).ToList();
        if (logged.Name == "rolled-back")
        {
            await HistoryStore.RollBackAsync(session, subjects);
        }
        else if (logged.Name == "deleted" && subjects.Count > 0)
        {
            await HistoryStore.DeleteAsync(session, subjects);
            await permissions.ClearAsync(session.Call, subjects.Select(subject => (subject.Id, subject.Phase)));
        }
        else if (subjects.FindAll(subject => subject.Lifecycle is not null) is [_, ..] stamped)
        {
            await FollowStampsAsync(session, logged, stamped);
        }
    }

    /// <summary>Tells workflow what it could not be told when the events were followed.</summary>
    public Task FinishAsync(Call call, EventScope scope) => outbox.DeliverAsync(call, scope);

    private static bool IsVersionOutsideSandboxes(Subject subject) =>
        subject.Revision.Length > 0 && subject.Sandbox.Length == 0;

    private static bool LeftItsPhase(Subject subject) =>
        subject.PreviousLifecycle is { } before && before.Phase != subject.Phase;

    private static bool LeftItsOwnReview(Subject subject) =>
        LeftItsPhase(subject) && subject.PreviousLifecycle is { Locked: true, LeadId: 0 };

    private static async Task LogAsync(Session session, CommitOrigin origin, List<Subject> subjects)
    {
        var withoutStamps = subjects.ConvertAll(subject => new Subject(subject)
        {
            Lifecycle = null,
            PreviousLifecycle = null,
            Iterations = null,
            Details = { ["template"] = subject.Lifecycle.TemplateKey },
        });
        var causeAndProcess = new CommitOrigin { Cause = origin.Cause };
        if (origin.HasProcessId)
        {
            causeAndProcess.ProcessId = origin.ProcessId;
        }

        var details = CommitDetails.Write(causeAndProcess);
        await session.LogAsync("state-changed", withoutStamps.Where(one => one.State != one.PreviousState), details);
        if (LifecycleEvents.IsOperation(origin.Cause))
        {
            await session.LogAsync(LifecycleEvents.After(origin.Cause), withoutStamps, details);
        }
    }

    private async Task FollowStampsAsync(Session session, Event logged, List<Subject> subjects)
    {
        var catalog = await store.LoadAsync(session);
        var origin = CommitDetails.Read(logged.Details);

        // An event that the outbox has parked comes again, with all but workflow's part done.
        if (await HistoryStore.AddAsync(session, logged, origin, subjects) > 0)
        {
            await LogAsync(session, origin, subjects);
            await UpdatePermissionsAsync(session.Call, catalog, subjects);
        }

        await workflow.TellAsync(session, logged, catalog, origin, subjects);

        // A commit that names a lead has moved that lead's members too. After any other, they are still held.
        if (!origin.HasLeadNumber)
        {
            foreach (var lead in subjects.Where(LeftItsOwnReview))
            {
                await RestoreMembersAsync(session, catalog, lead);
            }
        }
    }

    /// <summary>A new phase's entries were written before its commit. One that goes on may have a new team.</summary>
    private async Task UpdatePermissionsAsync(Call call, Catalog catalog, List<Subject> subjects)
    {
        var granted = subjects.FindAll(one => one.PreviousLifecycle is { } before && catalog.GrantsPermissions(before));
        var left = granted.Where(LeftItsPhase).Select(one => (one.Id, one.PreviousPhase));
        var stayed = granted.Where(one => !LeftItsPhase(one)).Select(one => (one.Id, one.Lifecycle));
        await permissions.ClearAsync(call, left);
        await permissions.GrantAsync(call, catalog, stayed);
    }

    private async Task RestoreMembersAsync(Session session, Catalog catalog, Subject lead)
    {
        try
        {
            await RestoreOnceAsync(session, catalog, lead);
        }
        catch (RpcException refusal) when (refusal.Reason() == ErrorReason.Stale)
        {
            // The change service follows the same event, and has set a canceled notice's drafts aside meanwhile.
            await RestoreOnceAsync(session, catalog, lead);
        }
    }

    private async Task RestoreOnceAsync(Session session, Catalog catalog, Subject lead)
    {
        var call = session.Call;
        var iterations = await HoldingStore.IterationsAsync(session, lead.PreviousPhase, lead.Id);
        var members = await versioning.FindAsync(call, iterations.Keys);
        var stillHeld = members.FindAll(member => member.Lifecycle.Phase == lead.PreviousPhase);
        if (stillHeld.Count == 0)
        {
            return;
        }

        await versioning.CommitOnceAsync(call, $"abandon:{lead.Id}:{lead.PreviousPhase}", async () => new CommitRequest
        {
            Changes = { await phases.PrepareAsync(call, catalog, stillHeld.ConvertAll(new Moves(catalog).Restore)) },
            Origin = new() { Cause = CommitCauses.Restore, Comment = $"{lead.Number} left its review." },
        });
    }
}
