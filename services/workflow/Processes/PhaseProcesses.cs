using Plm.Workflow.Engine;
using Plm.Workflow.Templates;
using Plm.Workflow.V1;

namespace Plm.Workflow.Processes;

/// <summary>Ends, re-teams and starts processes as their objects move through life cycles. Safe to repeat.</summary>
internal sealed class PhaseProcesses(ProcessStore store, ProcessDriver driver)
{
    public static Dictionary<string, string[]> TeamOf(IEnumerable<Role> roles) =>
        roles.Where(role => role.Name != Template.Creator)
            .ToDictionary(role => role.Name, role => role.Members.ToArray());

    /// <summary>Returns the roots of the processes that it touched.</summary>
    public async Task<long[]> FollowAsync(Session session, FollowPhasesRequest request)
    {
        var changes = request.Changes.ToDictionary(change => change.VersionId);
        var causeRoot = await session.ScalarAsync<long>(
            $"SELECT root_id FROM processes WHERE id = {request.ProcessId}");
        var touched = await store.LockAsync(session, $"is_open AND object_id = ANY({changes.Keys.ToArray()})");
        foreach (var process in touched)
        {
            await FollowAsync(
                session, process, changes[process.VersionId], process.RootId == causeRoot, request.TerminateAll);
        }

        var roots = touched.ConvertAll(process => process.RootId);
        foreach (var change in request.Changes.Where(change => change.Workflow.Length > 0))
        {
            var draft = await driver.DraftAsync(session, change.Workflow, change.VersionId, change.ObjectNumber) with
            {
                Phase = change.Phase,
                Team = change.Team,
                CompanionIds = [.. change.CompanionIds],
            };
            var launch = new Launch(
                TeamOf(change.Roles.Where(role => role.Members.Count > 0)), new Dictionary<string, string>());
            roots.Add(
                (await driver.StartAsync(session, draft, launch, $"phase:{change.VersionId}:{change.Phase}"))?.Id ?? 0);
        }

        return [.. roots];
    }

    private async Task FollowAsync(
        Session session, ProcessRecord process, PhaseChange change, bool isCause, bool terminateAll)
    {
        if (change.Phase == change.PreviousPhase)
        {
            var roles = TeamOf(change.Roles).ToDictionary(
                role => role.Key,
                role =>
                    role.Value.Length > 0 ? role.Value : [.. process.Template.Roles.GetValueOrDefault(role.Key) ?? []]);
            await driver.StepAsync(session, process, process with { Team = change.Team }, new Reteam(roles));
        }
        else if (isCause && process.Phase == change.PreviousPhase)
        {
            // The process that moved its object goes on, and now ends with the new phase.
            await driver.StepAsync(session, process, process with { Phase = change.Phase }, new Recheck());
        }
        else if (!isCause && process.Phase != change.Phase
            && (terminateAll || process.Phase == change.PreviousPhase && process.Phase.Length > 0))
        {
            await driver.StepAsync(session, process, new Control(ProcessOrder.Terminate));
        }
    }
}
