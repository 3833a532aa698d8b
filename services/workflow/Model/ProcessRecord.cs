using Plm.Workflow.Engine;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Model;

/// <summary>A process as it is stored: the engine's state, and where it belongs.</summary>
internal sealed record ProcessRecord(Template Template, int TemplateVersion, long VersionId, string ObjectNumber)
{
    public long Id { get; init; }

    /// <summary>The outermost process around it, or itself.</summary>
    public long RootId { get; init; }

    public long ParentId { get; init; }

    public string ParentNode { get; init; } = "";

    public int ParentPass { get; init; }

    public int Depth { get; init; }

    /// <summary>What is reviewed together with the object, such as a notice's results.</summary>
    public long[] CompanionIds { get; init; } = [];

    /// <summary>The phase that it ends with, or empty for one that was started by hand.</summary>
    public string Phase { get; init; } = "";

    public string Team { get; init; } = "";

    public string Creator { get; init; } = "";

    public DateTimeOffset CreateTime { get; init; }

    public ProcessState State { get; init; } = new();

    public string StateName => Words.Name(State.Process.State);

    /// <summary>Neither a life cycle's phase nor another process started it.</summary>
    public bool WasStartedByHand => Phase.Length == 0 && ParentId == 0;

    /// <summary>The ad hoc access that assignees have while their items are open.</summary>
    public HashSet<(string User, string Permission)> Grants() =>
    [
        .. from item in State.Items
           where item.IsOpen
           from permission in Template.Nodes[item.Node].Task!.Permissions
           select (item.Assignee, permission),
    ];
}
