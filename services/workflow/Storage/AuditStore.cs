using System.Text.Json;
using Plm.Platform.Events;
using Plm.Workflow.Engine;
using Plm.Workflow.Model;
using Plm.Workflow.Templates;
using Plm.Workflow.V1;

namespace Plm.Workflow.Storage;

/// <summary>
/// What happened in a process: in full for those who may read its object, and as keyed events without the values.
/// </summary>
internal static class AuditStore
{
    private static readonly string[] Private = ["value", "previous_value", "error"];

    public static async Task WriteAsync(Session session, ProcessRecord process, List<Happened> steps)
    {
        if (steps.Count == 0)
        {
            return;
        }

        await session.ExecuteAsync($"""
            INSERT INTO steps (name, node, details, process_id, time, actor)
            SELECT name, node, details::json, {process.Id}, {session.Now}, {session.Call.User}
            FROM unnest({steps.Column(step => step.Name)}, {steps.Column(step => step.Node)},
              {steps.Column(step => JsonSerializer.Serialize(step.Details))}) AS step (name, node, details)
            """);
        foreach (var alike in steps.GroupBy(step => step.Name))
        {
            await session.LogAsync(alike.Key, alike.Select(step => SubjectOf(process, step)));
        }
    }

    public static Task<List<ProcessStep>> ReadAsync(Session session, long processId, Page page) =>
        session.QueryAsync(
            $"""
            SELECT * FROM steps WHERE process_id = {processId} AND id > {page.AfterId}
            ORDER BY id LIMIT {page.Size + 1}
            """,
            row => new ProcessStep
            {
                Id = row.Id("id"),
                Time = row.Time("time"),
                Actor = row.Text("actor"),
                Name = row.Text("name"),
                Node = row.Text("node"),
                Details = { JsonSerializer.Deserialize<Dictionary<string, string>>(row.Text("details")) },
            });

    private static string TypeOf(Happened step)
    {
        if (step.Details.ContainsKey("assignee"))
        {
            return "work-item";
        }

        return step.Node == Node.Root ? "process" : "node";
    }

    private static Subject SubjectOf(ProcessRecord process, Happened step)
    {
        var details = step.Details.ExceptBy(Private, detail => detail.Key).ToDictionary();
        details["node"] = step.Node;
        details["template"] = process.Template.Name;
        details["version_id"] = $"{process.VersionId}";
        details.Remove("state", out var state);
        details.Remove("previous_state", out var previous);
        return new()
        {
            Id = process.Id,
            Number = process.ObjectNumber,
            Type = TypeOf(step),
            State = state ?? "",
            PreviousState = previous ?? "",
            Details = { details },
        };
    }
}
