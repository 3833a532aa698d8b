using System.Globalization;
using Plm.Access.V1;
using Plm.Lifecycle.Templates;
using Plm.Workflow.V1;

namespace Plm.Lifecycle.Phases;

/// <summary>
/// All that follows from a committed stamp: history, the end of the old phase, and the new one's workflow.
/// </summary>
internal sealed class PhaseFollowing(TemplateCatalog templates, Peers peers)
{
    public async Task FollowAsync(Session session, Event logged)
    {
        var subjects = logged.Subjects.Where(
            subject => subject.Details.ContainsKey("template") && subject.Sandbox.Length == 0).ToList();
        if (subjects.Count == 0)
        {
            return;
        }

        await session.ExecuteAsync($"""
            INSERT INTO history (version_id, state, event_position, actor, time, cause)
            SELECT *, {logged.Position}, {logged.Actor}, {logged.Time.ToDateTimeOffset()},
              {logged.Details.GetValueOrDefault("cause", logged.Name)}
            FROM unnest({subjects.Column(subject => subject.Id)}, {subjects.Column(subject => subject.State)})
            """);
        await EndPhasesAsync(session.Call, subjects, logged);
        foreach (var subject in subjects.Where(subject => StateOf(subject, subject.State)!.Workflow.Length > 0))
        {
            await StartWorkflowAsync(session, subject);
        }
    }

    private StateDefinition? StateOf(Subject subject, string state) =>
        templates[subject.Details["template"]].Find(state);

    private async Task EndPhasesAsync(Call call, List<Subject> subjects, Event logged)
    {
        var ended = subjects.Where(subject => StateOf(subject, subject.PreviousState) is { Workflow.Length: > 0 })
            .Column(subject => new EndedPhase { ObjectId = subject.Id, Phase = subject.PreviousPhase });
        if (ended.Length > 0)
        {
            var cause = long.Parse(logged.Details.GetValueOrDefault("process", "0"), CultureInfo.InvariantCulture);
            await Workflow(call).TerminateProcessesAsync(new() { Phases = { ended }, ExceptProcessId = cause });
        }

        // These entries stopped counting at the commit. This only clears them away.
        var granted = subjects.Where(subject => StateOf(subject, subject.PreviousState) is { Permissions.Count: > 0 });
        foreach (var phase in granted.GroupBy(
            subject => subject.PreviousPhase, subject => ObjectRef.ToVersion(subject.Id)))
        {
            await new AdHocService.AdHocServiceClient(peers.AsSystem(call))
                .RemoveEntriesAsync(new() { Objects = { phase }, Owner = PhasePreparation.OwnerOf(phase.Key) });
        }
    }

    private async Task StartWorkflowAsync(Session session, Subject subject)
    {
        var state = StateOf(subject, subject.State)!;
        var given = await session.QueryAsync(
            $"SELECT role, members FROM teams WHERE phase = {subject.Phase}",
            row => new Role { Name = row.Text("role"), Members = { row.Get<string[]>("members") } });
        await Workflow(session.Call).StartProcessAsync(new()
        {
            Template = state.Workflow,
            ObjectId = subject.Id,
            Object = subject.Number,
            Phase = subject.Phase,
            Team = { PhasePreparation.TeamOf(state, given) },
        });
    }

    private WorkflowService.WorkflowServiceClient Workflow(Call call) => new(peers.AsSystem(call));
}
