using Google.Protobuf.WellKnownTypes;
using Plm.Workflow.Engine;
using Plm.Workflow.Expressions;
using Plm.Workflow.Model;
using Plm.Workflow.Storage;
using Plm.Workflow.Templates;
using Plm.Workflow.V1;

namespace Plm.Workflow.Views;

/// <summary>Processes as the API shows them, with whom or what each waits for.</summary>
internal static class ProcessView
{
    public static async Task<List<Process>> DescribeAsync(Session session, List<ProcessRecord> processes)
    {
        var ids = processes.Column(process => process.Id);
        var items = (await WorkItemStore.OfProcessesAsync(session, ids)).ToLookup(item => item.ProcessId);
        var failing = (await JobStore.FailingAsync(session, ids)).ToLookup(job => job.ProcessId);
        var children = await ProcessStore.OpenChildrenAsync(session, processes.Column(process => process.RootId));
        return processes.ConvertAll(process => new Process
        {
            Id = process.Id,
            ParentId = process.ParentId,
            Template = process.Template.Name,
            TemplateVersion = process.TemplateVersion,
            VersionId = process.VersionId,
            ObjectNumber = process.ObjectNumber,
            State = process.StateName,
            Result = process.State.Process.IsOpen ? "" : string.Concat(process.State.Process.Events),
            Incident = process.State.Incident,
            Message = process.State.WordedFor(session.Call.User, process.State.Message),
            Creator = process.Creator,
            StartedByHand = process.WasStartedByHand,
            CreateTime = process.CreateTime.ToTimestamp(),
            Variables = { process.State.Variables },
            Team = process.Team,
            Roles = { process.State.Team.Select(role => new Role { Name = role.Key, Members = { role.Value } }) },

            // Outside a snapshot, a later step may have added items since the state was read.
            WorkItems =
            {
                items[process.Id].Where(item => item.Number < process.State.Items.Count)
                    .Select(item => item.Describe(process)),
            },
            Nodes = { process.Template.Inside(Node.Root).Select(node => Describe(process, node)) },
            WaitingFor =
            {
                process.Template.Nodes.Values.SelectMany(
                    node => Waits(process, node, children[(process.Id, node.Name)])).Distinct(),
                failing[process.Id].Where(_ => process.State.Process.IsOpen)
                    .Select(job => $"another try, after {job.Attempts} that failed ({job.Error})"),
            },
        });
    }

    private static ProcessNode Describe(ProcessRecord process, Node node) => new()
    {
        Node = Diagram.Describe(process.Template, node),
        State = Words.Name(process.State[node.Name].State),
        Open = process.State[node.Name].IsOpen,
        Passes = process.State.Passes.GetValueOrDefault(node.Name),
        Events = { process.State[node.Name].Events },
        Incident = process.State[node.Name].Incident,
        DueTime = process.State[node.Name].Due?.ToTimestamp(),
    };

    private static IEnumerable<string> Waits(ProcessRecord process, Node node, IEnumerable<long> children)
    {
        var state = process.State;
        var run = state[node.Name];
        var alarm = state.Alarms.Find(one => one.Node == node.Name && one.Kind is AlarmKind.Start or AlarmKind.Ring);
        return (run, node) switch
        {
            ({ IsOpen: false }, _) => [],
            ({ State: RunState.Suspended }, _) => [$"{node.Title} to be resumed"],
            ({ Incident.Length: > 0 }, _) => [$"the incident in {node.Title} to be mended"],
            ({ Events: [_, ..] }, _) => [],
            _ when alarm is not null => [$"the time {Variable.TextOf(alarm.Time)}"],
            (_, { Kind: NodeKind.Task }) =>
                state.ItemsOf(node.Name).Where(item => item.IsOpen).Select(item => item.Assignee),
            (_, { Kind: NodeKind.Action }) => [$"the action {node.Target}"],
            (_, { Kind: NodeKind.SubProcess }) =>
                children.Select(id => $"process {id} ({node.Target})").DefaultIfEmpty($"the workflow {node.Target}"),
            (_, { Subscription.Event: "" }) => [$"the condition {node.Condition!.Text}"],
            (_, { Subscription: { } subscription }) => [$"the event {subscription.Event}"],
            _ => [],
        };
    }
}
