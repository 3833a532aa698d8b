using Plm.Workflow.Engine;
using Plm.Workflow.Model;
using Plm.Workflow.Storage;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Stepping;

/// <summary>
/// Takes a step in a locked process: gathers its surroundings, runs the engine, and stores all that follows.
/// </summary>
internal sealed class ProcessDriver(
    TemplateStore templates,
    StepWriter writer,
    Submitters submitters,
    Peers peers,
    VersioningPeer versioning,
    Limits limits)
{
    /// <summary>No template's role has this name.</summary>
    private const string Assignees = "(assignees)";

    /// <summary>A process of the template's latest version, which is yet to be started.</summary>
    public async Task<ProcessRecord> DraftAsync(Session session, string template, long versionId, string number)
    {
        var stored = await TemplateStore.FindAsync(session, template);
        var latest = await templates.GetAsync(session, stored.Name, stored.Version);
        return new(latest, stored.Version, versionId, number) { Creator = session.Call.User };
    }

    /// <summary>Null when that origin has started a process before.</summary>
    public async Task<ProcessRecord?> StartAsync(Session session, ProcessRecord draft, Launch launch, string? origin)
    {
        var team = new Dictionary<string, string[]>(launch.Team) { [Template.Creator] = [$"user:{draft.Creator}"] };
        return await ProcessStore.InsertAsync(session, draft, origin) is { } process
            ? await StepAsync(session, process, launch with { Team = team })
            : null;
    }

    public Task<ProcessRecord> StepAsync(Session session, ProcessRecord process, Command command) =>
        StepAsync(session, process, process, command);

    /// <summary>The same for a process that has been moved to another object or phase.</summary>
    public async Task<ProcessRecord> StepAsync(
        Session session, ProcessRecord before, ProcessRecord moved, Command command)
    {
        var world = await GatherSurroundingsAsync(session, moved, command);
        var (state, effects) = Machine.Step(moved.Template, moved.State, command, world);
        var after = moved with { State = state };
        await writer.WriteAsync(session, before, after, effects, usedTick: command is Tick);
        return after;
    }

    private static IEnumerable<string> InvolvedIn(ProcessRecord process) => process.State.Items
        .Where(item => item.Status != ItemStatus.Withdrawn).SelectMany(item => new[] { item.Assignee, item.Member })
        .Distinct();

    /// <summary>Those of whom a step must know whether they can still sign in.</summary>
    private static IEnumerable<string> AwaitedIn(ProcessRecord process, Command command)
    {
        var expected = (command as Launch)?.Expected ?? process.State.Expected;
        return InvolvedIn(process).Union(expected.Values.SelectMany(users => users));
    }

    /// <summary>A disabled member's part still binds, whoever has taken it over.</summary>
    private static string[] BindingUsers(string[] principals, string[] enabled, ProcessRecord process) =>
        [.. enabled.Union(InvolvedIn(process).Where(user => principals.Contains($"user:{user}")))];

    private static IEnumerable<Role> RolesOf(ProcessRecord process, Command command)
    {
        var given = command switch
        {
            Launch launch => launch.Team,
            Reteam reteam => reteam.Roles,
            _ => [],
        };
        foreach (var role in process.Template.Roles.Keys.Union([Template.Creator]))
        {
            var principals = given.GetValueOrDefault(role)
                ?? process.State.Team.GetValueOrDefault(role)
                ?? [.. process.Template.Roles[role]];
            yield return new Role { Name = role, Members = { principals } };
        }

        var awaited = AwaitedIn(process, command).Select(user => $"user:{user}");
        yield return new Role { Name = Assignees, Members = { awaited } };
    }

    private static string BindingRole(string role) => $"(binding) {role}";

    /// <summary>Whether the process is a user's submission, in which that user has or is about to get a say.</summary>
    private static bool MayReachSubmitter(ProcessRecord process, Command command, Surroundings world)
    {
        var followsRobot = command is Launch launch ? launch.FollowsRobot : process.State.FollowsRobot;
        var approvals = process.Template.Nodes.Values.Where(node => node.Task is { IsApproval: true }).ToList();
        if (process.Phase.Length == 0 || followsRobot || approvals.Count == 0)
        {
            return false;
        }

        var asked = approvals.SelectMany(node => new[] { node.Task!.Role, node.Deadline?.ReassignTo ?? "" })
            .SelectMany(role => world.Members.GetValueOrDefault(role) ?? []);
        return asked.Concat(world.Deputies.Values).Concat(InvolvedIn(process)).Contains(process.Creator)
            || (command is Reassign reassign && reassign.To == process.Creator)
            || (command is HandOver handOver && handOver.To == process.Creator);
    }

    /// <summary>A deputy's own deputy does not count, and nor does one who can no longer sign in.</summary>
    private async Task<Dictionary<string, string>> DeputiesAsync(Session session, string[] users)
    {
        var delegations = await DelegationStore.InForceAsync(session, users);
        if (delegations.Count == 0)
        {
            return [];
        }

        var deputies = new Role { Members = { delegations.Select(one => $"user:{one.Deputy}") } };
        var enabled = (await peers.ExpandAsync(session.Call, [deputies]))[0].Members;
        return delegations.Where(one => enabled.Contains(one.Deputy)).ToDictionary(one => one.User, one => one.Deputy);
    }

    private async Task<Surroundings> GatherSurroundingsAsync(Session session, ProcessRecord process, Command command)
    {
        var binding = command is Launch launch ? launch.Binding : process.State.Binding;
        var bindingRoles = binding.Select(role => new Role { Name = BindingRole(role.Key), Members = { role.Value } });
        var members = (await peers.ExpandAsync(session.Call, RolesOf(process, command).Concat(bindingRoles)))
            .ToDictionary(role => role.Name, role => role.Members.ToArray());
        var found = process.Template.ReadsObject
            ? await versioning.FindAsync(session.Call.Elevated(), [process.VersionId])
            : [];
        var world = new Surroundings(session.Now, limits.AutomaticSteps)
        {
            Members = members,
            Binding = binding.ToDictionary(
                role => role.Key, role => BindingUsers(role.Value, members[BindingRole(role.Key)], process)),
            Gone = [.. AwaitedIn(process, command).Except(members[Assignees])],
            Deputies = await DeputiesAsync(session, [.. members.Values.SelectMany(users => users)]),
            Object = found.FirstOrDefault() ?? new(),
        };
        var needsAnother = MayReachSubmitter(process, command, world)
            && await submitters.NeedsAnotherAsync(session.Call, process);
        return needsAnother ? world with { Submitter = process.Creator } : world;
    }
}
