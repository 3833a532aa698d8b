using Plm.Workflow.Expressions;
using Plm.Workflow.Templates;
using Plm.Workflow.V1;

namespace Plm.Workflow.Engine;

/// <summary>Something that happens to a process.</summary>
internal abstract record Command;

/// <summary>Starts it, at once or at a time. Roles that the team lacks get the template's members.</summary>
internal sealed record Launch(
    Dictionary<string, string[]> Team, IDictionary<string, string> Variables, DateTimeOffset? Time = null)
    : Command
{
    /// <inheritdoc cref="ProcessState.Binding"/>
    public Dictionary<string, string[]> Binding { get; init; } = [];

    /// <summary>What a sub-process takes over of <see cref="ProcessState.Expected"/>.</summary>
    public Dictionary<string, string[]>? Expected { get; init; }

    /// <inheritdoc cref="ProcessState.FollowsRobot"/>
    public bool FollowsRobot { get; init; }
}

internal sealed record Complete(
    int Item, string Vote, string Comment, IDictionary<string, string> Variables, long IterationId = 0)
    : Command;

internal sealed record Accept(int Item) : Command;

internal sealed record Decline(int Item) : Command;

internal sealed record Reassign(int Item, string To) : Command;

/// <summary>Gives a successor all of a user's items and roles, or is refused and gives none.</summary>
internal sealed record HandOver(string From, string To) : Command;

internal sealed record SetVariables(IDictionary<string, string> Variables) : Command;

/// <summary>Replaces the members of the given roles. A user's edit can be refused, and a life cycle's cannot.</summary>
internal sealed record Reteam(Dictionary<string, string[]> Roles, bool IsByUser = false) : Command;

/// <summary>Tells users something that happened outside the process.</summary>
internal sealed record Inform(string[] Users, string Text) : Command;

/// <summary>Rings the alarms that are due.</summary>
internal sealed record Tick : Command;

/// <summary>Looks again at conditions and at assignees, since the world outside has changed.</summary>
internal sealed record Recheck : Command;

internal sealed record Hear(string Node, int Pass, Heard Event) : Command;

/// <summary>An action or a sub-process has finished.</summary>
internal sealed record Return(
    string Node, int Pass, string Event, string Message, IDictionary<string, string> Variables)
    : Command
{
    public Rewording? Rewording { get; init; }
}

internal sealed record Fail(string Node, int Pass, string Error) : Command;

/// <summary>An order about a node or the whole process, for now or for a time.</summary>
internal sealed record Control(
    ProcessOrder Order, string Node = Node.Root, string Event = "", DateTimeOffset? Time = null)
    : Command
{
    /// <summary>What a completed node gives beside <see cref="Event"/>.</summary>
    public string[] Events { get; init; } = [];

    /// <summary>Whether a skipped or completed node passes its events along its links.</summary>
    public bool Propagates { get; init; } = true;
}

/// <summary>What the engine may know of the world, gathered before a step.</summary>
internal sealed record Surroundings(DateTimeOffset Now, int StepLimit)
{
    /// <summary>The enabled users in each role.</summary>
    public IReadOnlyDictionary<string, string[]> Members { get; init; } = new Dictionary<string, string[]>();

    /// <summary>The enabled users that <see cref="ProcessState.Binding"/> stands for, by role.</summary>
    public IReadOnlyDictionary<string, string[]> Binding { get; init; } = new Dictionary<string, string[]>();

    /// <summary>Who submitted what is being reviewed, if they lack set-state and so may not approve it alone.</summary>
    public string? Submitter { get; init; }

    /// <summary>Who stands in for whom today.</summary>
    public IReadOnlyDictionary<string, string> Deputies { get; init; } = new Dictionary<string, string>();

    /// <summary>Those who have or had a part in a task, and can no longer sign in.</summary>
    public IReadOnlyCollection<string> Gone { get; init; } = [];

    public ObjectVersion Object { get; init; } = new();
}
