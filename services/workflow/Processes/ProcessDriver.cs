using Plm.Workflow.Engine;
using Plm.Workflow.Tasks;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Processes;

/// <summary>
/// Takes a step in a locked process: gathers its surroundings, runs the engine, and stores all that follows.
/// </summary>
internal sealed class ProcessDriver(
    ProcessStore store, TemplateStore templates, StepWriter writer, Peers peers, VersioningPeer versioning,
    Limits limits)
{
    /// <summary>No template's role has this name.</summary>
    private const string Assignees = "(assignees)";

    public async Task<ProcessRecord> GetAsync(Session session, long id) =>
        One(await store.FindAsync(session, $"id = {id}"), id);

    public async Task<ProcessRecord> LockAsync(Session session, long id) =>
        One(await store.LockAsync(session, $"id = {id}"), id);

    /// <summary>A process of the template's latest version, which is yet to be started.</summary>
    public async Task<ProcessRecord> DraftAsync(Session session, string template, long versionId, string number)
    {
        var stored = await TemplateStore.FindAsync(session, template);
        return new(
            await templates.GetAsync(session, stored.Name, stored.Version), stored.Version, versionId,
            number)
        { Creator = session.Call.User };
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
        var (state, effects) = Machine.Step(
            moved.Template, moved.State, command, await SurveyAsync(session, moved, command));
        var after = moved with { State = state };
        await writer.WriteAsync(session, before, after, effects, rewind: command is Tick);
        return after;
    }

    private static ProcessRecord One(List<ProcessRecord> found, long id) =>
        found.FirstOrDefault() ?? throw Refuse.NotFound("process", $"{id}");

    private static IEnumerable<string> InvolvedIn(ProcessRecord process) => process.State.Items
        .Where(item => item.Status != ItemStatus.Withdrawn).SelectMany(item => new[] { item.Assignee, item.Member })
        .Distinct();

    private static IEnumerable<Role> RolesOf(ProcessRecord process, Command command)
    {
        var given = (command as Launch)?.Team ?? (command as Reteam)?.Roles ?? [];
        var assignees = InvolvedIn(process).Select(user => $"user:{user}");
        return process.Template.Roles.Keys.Union([Template.Creator])
            .Select(
                role => new Role
                {
                    Name = role,
                    Members =
                    {
                        given.GetValueOrDefault(role) ?? process.State.Team.GetValueOrDefault(role)
                            ?? [.. process.Template.Roles[role]],
                    },
                })
            .Append(new() { Name = Assignees, Members = { assignees } });
    }

    private async Task<Surroundings> SurveyAsync(Session session, ProcessRecord process, Command command)
    {
        var members = (await peers.ExpandAsync(session.Call, RolesOf(process, command)))
            .ToDictionary(role => role.Name, role => role.Members.ToArray());
        var found = process.Template.ReadsObject
            ? await versioning.FindAsync(session.Call.Elevated(), [process.VersionId])
            : [];
        return new(session.Now, limits.AutomaticSteps)
        {
            Members = members,
            Gone = [.. InvolvedIn(process).Except(members[Assignees])],
            Deputies = await Delegations.DeputiesAsync(session, peers, [.. members.Values.SelectMany(users => users)]),
            Object = found.FirstOrDefault() ?? new(),
        };
    }
}
