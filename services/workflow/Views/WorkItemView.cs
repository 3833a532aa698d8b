using Google.Protobuf.WellKnownTypes;
using Plm.Workflow.Model;
using Plm.Workflow.V1;

namespace Plm.Workflow.Views;

/// <summary>Work items as the API shows them.</summary>
internal static class WorkItemView
{
    public static WorkItem Describe(this ItemKey key, ProcessRecord process)
    {
        var item = process.State.Items[key.Number];
        var rules = process.Template.Nodes[item.Node].Task!;
        return new()
        {
            Id = key.Id,
            ProcessId = key.ProcessId,
            VersionId = process.VersionId,
            ObjectNumber = process.ObjectNumber,
            Task = item.Node,
            Role = item.Role ?? rules.Role,
            Instructions = item.Instructions,
            Assignee = item.Assignee,
            OnBehalfOf = item.Member == item.Assignee ? "" : item.Member,
            Votes = { rules.Votes },
            SeveralVotes = rules.TakesSeveralVotes,
            Variables = { rules.Variables.ToDictionary(name => name, name => process.State.Variables[name]) },
            SignatureMeaning = rules.Meaning,
            State = item.IsOpen && process.State.IsHalted(process.Template, item.Node)
                ? "suspended"
                : Words.Name(item.Status),
            Vote = item.Vote,
            Comment = item.Comment,
            CreateTime = key.CreateTime?.ToTimestamp(),
            DueTime = item.IsOpen ? process.State[item.Node].Due?.ToTimestamp() : null,
        };
    }
}
