using Plm.Workflow.Engine;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Model;

/// <summary>Who is told that a review has ended. The family is its process with all the sub-processes.</summary>
internal static class ReviewAudience
{
    /// <summary>The review has decided. The submitter is told, unless the template goes on to do that.</summary>
    public static string[] OfDecision(List<ProcessRecord> family) =>
        family.Exists(WillTellCreator) ? [] : [family[0].Creator];

    /// <summary>The review was ended from outside. All who had a part are told, but for whoever ended it.</summary>
    public static string[] OfInterruption(List<ProcessRecord> family, string actor) =>
    [
        .. family.SelectMany(process => process.State.Items)
            .Where(item => item.Status != ItemStatus.Withdrawn)
            .Select(item => item.Assignee)
            .Append(family[0].Creator)
            .Except([actor, Call.SystemUser]),
    ];

    /// <summary>The action that is moving the object has succeeded, so only its links on "done" count.</summary>
    private static bool WillTellCreator(ProcessRecord process)
    {
        var template = process.Template;
        var next = template.Nodes.Values
            .Where(node => process.State[node.Name].IsOpen)
            .SelectMany(node => template.From[node.Name])
            .Where(link => !link.IsLoop)
            .Where(link => template.Nodes[link.From].Kind != NodeKind.Action || link.Takes([Node.Done]));
        return next.SelectMany(link => template.Ahead(link.To))
            .SelectMany(name => template.Nodes[name].Recipients)
            .Any(role => process.State.Team.GetValueOrDefault(role)?.Contains($"user:{process.Creator}") == true);
    }
}
