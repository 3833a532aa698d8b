using Plm.Lifecycle.Model;
using Plm.Lifecycle.Storage;
using Plm.Versioning.V1;
using Plm.Workflow.V1;

namespace Plm.Lifecycle.Phases;

/// <summary>Tells workflow of new stamps, so that it ends, starts and re-teams the versions' processes.</summary>
internal sealed class WorkflowNotifier(WorkflowOutbox outbox)
{
    public async Task TellAsync(
        Session session, Event logged, Catalog catalog, CommitOrigin origin, List<Subject> subjects)
    {
        var request = new FollowPhasesRequest
        {
            ProcessId = origin.ProcessId,
            TerminateAll = origin.TerminateProcesses,
            KeepAll = origin.KeepProcesses,
        };
        foreach (var subject in subjects)
        {
            var workflow = WorkflowToStart(catalog, subject);
            var mayHaveProcess = subject.PreviousLifecycle is { } before && catalog.Of(before).IsAdvanced;
            if (workflow is null && !mayHaveProcess && !origin.TerminateProcesses)
            {
                continue;
            }

            var stamp = subject.Lifecycle;
            var change = new PhaseChange
            {
                VersionId = subject.Id,
                ObjectNumber = subject.Number,
                Phase = stamp.Phase,
                PreviousPhase = subject.PreviousPhase,
                Workflow = workflow ?? "",
                Roles = { RolesToTell(subject, origin) },
                Team = stamp.Team,
                BindingRoles = { Reviewers.Binding(workflow is null ? [] : stamp.Reviewers) },
                ReviewEnding = ReviewEndings.Of(subject, origin, session.Call.User),
            };
            if (workflow is not null && stamp.Locked)
            {
                change.CompanionIds.Add((await HoldingStore.IterationsAsync(session, stamp.Phase, subject.Id)).Keys);
            }

            request.Changes.Add(change);
        }

        if (request.Changes.Count > 0)
        {
            await outbox.SendAsync(session, logged, request);
        }
    }

    /// <summary>A version that a notice or a request holds is reviewed in the process of that lead.</summary>
    private static string? WorkflowToStart(Catalog catalog, Subject subject)
    {
        var stamp = subject.Lifecycle;
        var isHeld = stamp.LeadId != 0;
        var staysInPhase = subject.PreviousPhase == stamp.Phase;
        return isHeld || staysInPhase ? null : catalog.StateOf(stamp).WorkflowAt(stamp.AtGate);
    }

    private static IEnumerable<Role> RolesToTell(Subject subject, CommitOrigin origin)
    {
        // Workflow has put the successor into its own roles, which may have been edited since the stamp gave them.
        if (origin.Cause == CommitCauses.HandOver)
        {
            return [];
        }

        IEnumerable<Role> before = subject.PreviousLifecycle?.Roles ?? [];

        // Adding to one role must not undo what a process has been given for the others.
        if (origin.Cause == CommitCauses.Augment)
        {
            return subject.Lifecycle.Roles.Except(before);
        }

        var emptied = before.Select(role => new Role { Name = role.Name });
        return subject.Lifecycle.Roles.UnionBy(emptied, role => role.Name);
    }
}
