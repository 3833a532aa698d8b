using Plm.Lifecycle.Operations;
using Plm.Lifecycle.Templates;
using Plm.Platform.Events;
using Plm.Versioning.V1;
using Plm.Workflow.V1;

namespace Plm.Lifecycle.Phases;

/// <summary>
/// All that follows from a committed stamp: history, events, the end of the old phase and the new one's workflow.
/// </summary>
internal sealed class PhaseFollowing(
    CatalogStore store, PhasePreparation phases, VersioningPeer versioning, Peers peers)
{
    public static bool Concerns(Event logged) =>
        logged.Name is "rolled-back" or "deleted" || logged.Subjects.Any(subject => subject.Lifecycle is not null);

    public async Task FollowAsync(Session session, Event logged)
    {
        var subjects = logged.Subjects.Where(subject => subject.Revision.Length > 0 && subject.Sandbox.Length == 0)
            .ToList();
        if (logged.Name == "rolled-back")
        {
            await History.RollBackAsync(session, subjects);
        }
        else if (logged.Name == "deleted" && subjects.Count > 0)
        {
            await History.DeleteAsync(session, subjects);
            await phases.ClearAsync(session.Call, subjects.Select(subject => (subject.Id, subject.Phase)));
        }
        else if (subjects.FindAll(subject => subject.Lifecycle is not null) is [_, ..] stamped)
        {
            await FollowStampsAsync(session, logged, stamped);
        }
    }

    private static bool Left(Subject subject) =>
        subject.PreviousLifecycle is { } before && before.Phase != subject.Phase;

    private async Task FollowStampsAsync(Session session, Event logged, List<Subject> subjects)
    {
        var (call, catalog) = (session.Call, await store.LoadAsync(session));
        var origin = CommitDetails.Read(logged.Details);
        await History.AddAsync(session, logged, origin, subjects);
        await LogAsync(session, origin, subjects);
        var granted = subjects.FindAll(
            subject => subject.PreviousLifecycle is { } before && PhasePreparation.HasPermissions(catalog, before));
        await phases.ClearAsync(call, granted.Where(Left).Select(subject => (subject.Id, subject.PreviousPhase)));
        await phases.GrantAsync(
            call, catalog, granted.Where(subject => !Left(subject)).Select(subject => (subject.Id, subject.Lifecycle)));
        await TellWorkflowAsync(session, catalog, origin, subjects);

        // A notice or request that leaves its review in any other way has moved its members in the same commit.
        foreach (var lead in subjects.Where(subject =>
            Left(subject) && subject.PreviousLifecycle is { Locked: true, LeadId: 0 }
                && !origin.HasLeadNumber))
        {
            await FreeAsync(session, catalog, lead);
        }
    }

    private static async Task LogAsync(Session session, CommitOrigin origin, List<Subject> subjects)
    {
        var plain = subjects.ConvertAll(
            subject => new Subject(subject)
            {
                Lifecycle = null,
                PreviousLifecycle = null,
                Iterations = null,
                Details = { ["template"] = subject.Lifecycle.TemplateKey },
            });
        var told = new CommitOrigin(origin) { TerminateProcesses = false };
        told.ClearComment();
        told.ClearLeadNumber();
        var details = CommitDetails.Write(told);
        await session.LogAsync(
            "state-changed", plain.Where(subject => subject.State != subject.PreviousState), details);
        if (Order.Events.TryGetValue(origin.Cause, out var name))
        {
            await session.LogAsync(name, plain, details);
        }
    }

    private async Task TellWorkflowAsync(Session session, Catalog catalog, CommitOrigin origin, List<Subject> subjects)
    {
        var request = new FollowPhasesRequest
        {
            ProcessId = origin.ProcessId,
            TerminateAll = origin.TerminateProcesses,
        };
        foreach (var subject in subjects)
        {
            var stamp = subject.Lifecycle;
            var workflow = stamp.LeadId == 0 && subject.PreviousPhase != stamp.Phase
                ? catalog.StateOf(stamp).WorkflowAt(stamp.AtGate)
                : "";
            if (workflow.Length > 0 || request.TerminateAll
                || (subject.PreviousLifecycle is { } before && catalog.Of(before).IsAdvanced))
            {
                IEnumerable<long> held = workflow.Length > 0 && stamp.Locked
                    ? (await PhasePreparation.HeldAsync(session, stamp.Phase, subject.Id)).Keys
                    : [];
                var emptied = subject.PreviousLifecycle?.Roles.Select(role => new Role { Name = role.Name }) ?? [];

                // Adding to one role must not undo what a process has been given for the others.
                var roles = origin.Cause == CommitCauses.Augment
                    ? stamp.Roles.Except(subject.PreviousLifecycle!.Roles)
                    : stamp.Roles.UnionBy(emptied, role => role.Name);
                request.Changes.Add(new PhaseChange
                {
                    VersionId = subject.Id,
                    ObjectNumber = subject.Number,
                    Phase = stamp.Phase,
                    PreviousPhase = subject.PreviousPhase,
                    Workflow = workflow,
                    Roles = { roles },
                    Team = stamp.Team,
                    CompanionIds = { held },
                });
            }
        }

        if (request.Changes.Count > 0)
        {
            await new ProcessService.ProcessServiceClient(peers.AsSystem(session.Call)).FollowPhasesAsync(request);
        }
    }

    private async Task FreeAsync(Session session, Catalog catalog, Subject lead)
    {
        var members = await versioning.FindAsync(
            session.Call, (await PhasePreparation.HeldAsync(session, lead.PreviousPhase, lead.Id)).Keys);
        if (members.FindAll(member => member.Lifecycle.Phase == lead.PreviousPhase) is [_, ..] held)
        {
            await versioning.CommitOnceAsync(
                session.Call, $"abandon:{lead.Id}:{lead.PreviousPhase}", async () => new CommitRequest
                {
                    Changes =
                {
                    await phases.PrepareAsync(session.Call, catalog, held.ConvertAll(new Moves(catalog).Restore)),
                },
                    Origin = new() { Cause = CommitCauses.Restore, Comment = $"{lead.Number} left its review." },
                });
        }
    }
}
