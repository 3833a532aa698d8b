using Plm.Workflow.Expressions;
using Plm.Workflow.Templates;
using Plm.Workflow.V1;

namespace Plm.Workflow.Engine;

/// <summary>Something that happens to a process.</summary>
internal abstract record Command;

/// <summary>Starts it, at once or at a time. Roles that the team lacks get the template's members.</summary>
internal sealed record Launch(
    Dictionary<string, string[]> Team, IDictionary<string, string> Variables, DateTimeOffset? Time = null)
    : Command;

internal sealed record Complete(
    int Item, string Vote, string Comment, IDictionary<string, string> Variables, long IterationId = 0)
    : Command;

internal sealed record Accept(int Item) : Command;

internal sealed record Decline(int Item) : Command;

internal sealed record Reassign(int Item, string To) : Command;

internal sealed record SetVariables(IDictionary<string, string> Variables) : Command;

/// <summary>Replaces the members of the given roles.</summary>
internal sealed record Reteam(Dictionary<string, string[]> Roles) : Command;

/// <summary>Rings the alarms that are due.</summary>
internal sealed record Tick : Command;

/// <summary>Looks again at conditions and at assignees, since the world outside has changed.</summary>
internal sealed record Recheck : Command;

internal sealed record Hear(string Node, int Pass, Heard Event) : Command;

/// <summary>An action or a sub-process has finished.</summary>
internal sealed record Return(
    string Node, int Pass, string Event, string Message, IDictionary<string, string> Variables)
    : Command;

internal sealed record Fail(string Node, int Pass, string Error) : Command;

/// <summary>An order about a node or the whole process, for now or for a time.</summary>
internal sealed record Control(
    ProcessOrder Order, string Node = Node.Root, string Event = "", DateTimeOffset? Time = null)
    : Command;

/// <summary>What the engine may know of the world, gathered before a step.</summary>
internal sealed record Surroundings(DateTimeOffset Now, int StepLimit)
{
    /// <summary>The enabled users in each role.</summary>
    public IReadOnlyDictionary<string, string[]> Members { get; init; } = new Dictionary<string, string[]>();

    /// <summary>Who stands in for whom today.</summary>
    public IReadOnlyDictionary<string, string> Deputies { get; init; } = new Dictionary<string, string>();

    /// <summary>Those who have or had a part in a task, and can no longer sign in.</summary>
    public IReadOnlyCollection<string> Gone { get; init; } = [];

    public ObjectVersion Object { get; init; } = new();
}
