using Google.Protobuf.WellKnownTypes;
using Plm.Workflow.Engine;
using Plm.Workflow.Processes;
using Plm.Workflow.V1;

namespace Plm.Workflow.Tasks;

/// <summary>Where to find an item in its process's state.</summary>
internal sealed record ItemKey(long Id, long ProcessId, int Number, string Assignee, Timestamp? CreateTime)
{
    public WorkItem Describe(ProcessRecord process)
    {
        var item = process.State.Items[Number];
        var rules = process.Template.Nodes[item.Node].Task!;
        return new()
        {
            Id = Id,
            ProcessId = ProcessId,
            VersionId = process.VersionId,
            ObjectNumber = process.ObjectNumber,
            Task = item.Node,
            Role = item.Role ?? rules.Role,
            Instructions = item.Instructions,
            Assignee = item.Assignee,
            OnBehalfOf = item.Member == item.Assignee ? "" : item.Member,
            Votes = { rules.Votes },
            Variables = { rules.Variables.ToDictionary(name => name, name => process.State.Variables[name]) },
            SignatureMeaning = rules.Meaning,
            State = item.IsOpen && process.State.IsHalted(process.Template, item.Node)
                ? "suspended"
                : Words.Name(item.Status),
            Vote = item.Vote,
            Comment = item.Comment,
            CreateTime = CreateTime,
            DueTime = item.IsOpen ? process.State[item.Node].Due?.ToTimestamp() : null,
        };
    }
}

internal static class WorkItemStore
{
    public static Task MirrorAsync(Session session, ProcessRecord process, List<Item> changed) =>
        changed.Count == 0 ? Task.CompletedTask : session.ExecuteAsync($"""
            INSERT INTO work_items (number, assignee, is_open, due_time, process_id, create_time)
            SELECT *, {process.Id}, {session.Now} FROM unnest({changed.Column(item => item.Number)},
              {changed.Column(item => item.Assignee)}, {changed.Column(item => item.IsOpen)},
                    {changed.Column(item => process.State[item.Node].Due?.ToUniversalTime())})
            ON CONFLICT (process_id, number) DO UPDATE SET is_open = excluded.is_open
            """);

    public static Task<List<ItemKey>> FindAsync(Session session, Sql condition, int? limit = null) =>
        session.QueryAsync($"SELECT * FROM work_items WHERE {condition} ORDER BY id LIMIT {limit}", row =>
            new ItemKey(
                row.Id("id"), row.Id("process_id"), row.Get<int>("number"), row.Text("assignee"),
                row.Time("create_time")));
}
