using Plm.Workflow.Engine;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Processes;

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
}
