using Plm.Workflow.Engine;
using Plm.Workflow.Model;
using Plm.Workflow.Stepping;
using Plm.Workflow.Storage;
using Plm.Workflow.Templates;
using Plm.Workflow.V1;

namespace Plm.Workflow.Processes;

/// <summary>Ends, re-teams and starts processes as their objects move through life cycles. Safe to repeat.</summary>
internal sealed class PhaseProcesses(ProcessStore store, ProcessDriver driver)
{
    public static Dictionary<string, string[]> TeamOf(IEnumerable<Role> roles) =>
        roles.Where(role => role.Name != Template.Creator)
            .ToDictionary(role => role.Name, role => role.Members.ToArray());

    /// <summary>The roles that some versions' open processes have members for, of those that they declare.</summary>
    public async Task<List<ProcessRole>> RolesAsync(Session session, long[] versionIds)
    {
        var open = await store.FindAsync(session, [.. await ProcessStore.OpenOnVersionsAsync(session, versionIds)]);
        return
        [
            .. from process in open
               from role in process.State.Team
               where role.Key != Template.Creator && process.Template.Roles.ContainsKey(role.Key)
               where role.Value.Length > 0
               select new ProcessRole
               {
                   VersionId = process.VersionId,
                   Role = new() { Name = role.Key, Members = { role.Value } },
               },
        ];
    }

    /// <summary>Returns the roots of the processes that it touched.</summary>
    public async Task<long[]> FollowAsync(Session session, FollowPhasesRequest request)
    {
        var changes = request.Changes.ToDictionary(change => change.VersionId);
        var causeRoot = (await ProcessStore.RootIdsAsync(session, [request.ProcessId])).FirstOrDefault();
        var touched = await store.LockOpenOnVersionsAsync(session, [.. changes.Keys]);
        foreach (var process in touched)
        {
            var change = changes[process.VersionId];
            var isCause = process.RootId == causeRoot;
            var informed = await TellOfEndingAsync(session, process, change, isCause);
            await FollowAsync(session, informed, change, goesOn: isCause || request.KeepAll, request.TerminateAll);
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
                TeamOf(change.Roles.Where(role => role.Members.Count > 0)), new Dictionary<string, string>())
            {
                Binding = TeamOf(change.BindingRoles),
                FollowsRobot = request.ProcessId != 0,
            };
            var started = await driver.StartAsync(session, draft, launch, $"phase:{change.VersionId}:{change.Phase}");
            if (started is not null)
            {
                roots.Add(started.Id);
            }
        }

        return [.. roots];
    }

    /// <summary>This happens once, since the process then ends or leaves the phase in the same transaction.</summary>
    private async Task<ProcessRecord> TellOfEndingAsync(
        Session session, ProcessRecord process, PhaseChange change, bool isCause)
    {
        if (change.ReviewEnding.Length == 0 || process.ParentId != 0 || process.Phase != change.PreviousPhase)
        {
            return process;
        }

        var family = await store.FamilyAsync(session, process.Id);
        var users = isCause
            ? ReviewAudience.OfDecision(family)
            : ReviewAudience.OfInterruption(family, session.Call.User);
        return users.Length > 0
            ? await driver.StepAsync(session, process, new Inform(users, change.ReviewEnding))
            : process;
    }

    private async Task FollowAsync(
        Session session, ProcessRecord process, PhaseChange change, bool goesOn, bool terminateAll)
    {
        if (change.Phase == change.PreviousPhase)
        {
            var reteam = new Reteam(WithDefaults(TeamOf(change.Roles), process.Template));
            await driver.StepAsync(session, process, process with { Team = change.Team }, reteam);
        }
        else if (goesOn && process.Phase == change.PreviousPhase)
        {
            // It moved its object, or was kept by whoever did, and now ends with the new phase.
            await driver.StepAsync(session, process, process with { Phase = change.Phase }, new Recheck());
        }
        else if (!goesOn && EndsWith(process, change, terminateAll))
        {
            await driver.StepAsync(session, process, new Control(ProcessOrder.Terminate));
        }
    }

    private static bool EndsWith(ProcessRecord process, PhaseChange change, bool terminateAll)
    {
        var belongsToOldPhase = process.Phase.Length > 0 && process.Phase == change.PreviousPhase;
        return process.Phase != change.Phase && (terminateAll || belongsToOldPhase);
    }

    /// <summary>A role that the team leaves empty gets the template's members.</summary>
    private static Dictionary<string, string[]> WithDefaults(Dictionary<string, string[]> team, Template template) =>
        team.ToDictionary(
            role => role.Key,
            role => role.Value.Length > 0 ? role.Value : [.. template.Roles.GetValueOrDefault(role.Key) ?? []]);
}
