using Plm.Workflow.Expressions;

namespace Plm.Workflow.Templates;

internal enum NodeKind
{
    Start,
    End,
    Ground,
    Task,
    Block,
    SubProcess,
    And,
    Or,
    Threshold,
    Conditional,
    Timer,
    Action,
    Expression,
    Notification,
    Synchronization,
}

internal enum Overdue
{
    Notify,
    Reassign,
    Skip,
    Complete,
}

/// <summary>When a node is due, who hears of it how long before and after, and what happens then.</summary>
internal sealed record Deadline(
    Moment Due, List<TimeSpan> Reminders, List<string> Notify, Overdue Consequence, string ReassignTo);

/// <summary>
/// Who answers a task, with what, and how the answers are counted. A required count of 0 is everyone.
/// </summary>
internal sealed record TaskRules(string Role, List<string> Votes, int Required, Tally Tally)
{
    public List<string> Decisive { get; init; } = [];

    /// <summary>One answer may name several votes.</summary>
    public bool TakesSeveralVotes { get; init; }

    /// <summary>It ends as soon as the missing answers cannot change its events.</summary>
    public bool ClosesEarly { get; init; }

    /// <summary>The variables that an answer may set.</summary>
    public List<string> Variables { get; init; } = [];

    public List<string> Permissions { get; init; } = [];

    /// <summary>What a signature on the answer means, or empty for none.</summary>
    public string Meaning { get; init; } = "";

    public bool IsSigned => Meaning.Length > 0;

    /// <summary>Whether its answers approve something. What a process's creator is asked is their own affair.</summary>
    public bool IsApproval => ReviewRoles.Approves(Role) || (Role != Template.Creator && Votes.Contains("approve"));

    /// <summary>How many answers it needs when so many are asked.</summary>
    public int RequiredOf(int asked) => Required > 0 ? Required : asked;
}

/// <summary>What a synchronization listens to: an event on the process's object, on a type, or on anything.</summary>
internal sealed record Subscription(string Event, bool OnObject, string Type, TimeSpan? Every);

/// <summary>
/// A step of a template. One inside a block is called "block/step". The process is itself a block, with no name.
/// </summary>
internal sealed record Node(string Name, NodeKind Kind)
{
    public const string Root = "";
    public const string Done = "done";

    /// <summary>The block that it lies in, which the process lacks.</summary>
    public string? Host => Name == Root ? null : Name[..Math.Max(0, Name.LastIndexOf('/'))];

    public string Title => Name == Root ? "the process" : Name;

    /// <summary>The events that it can give.</summary>
    public List<string> Events { get; init; } = [Done];

    /// <summary>The event that it gives when nothing else decides, or empty.</summary>
    public string Default { get; init; } = "";

    /// <summary>Its default or else its only event, if it has either.</summary>
    public string? Fallback => FallbackAmong(Events);

    public Moment? After { get; init; }

    public Moment? Wait { get; init; }

    public Deadline? Deadline { get; init; }

    public bool AbortsOnError { get; init; }

    public TaskRules? Task { get; init; }

    public Subscription? Subscription { get; init; }

    /// <summary>The action or template that it calls, or an end's result.</summary>
    public string Target { get; init; } = "";

    /// <summary>A task's instructions, or a notification.</summary>
    public Phrase? Text { get; init; }

    public List<string> Recipients { get; init; } = [];

    /// <summary>What a synchronization waits for, or what an answer to a task must meet.</summary>
    public Expression? Condition { get; init; }

    public List<(Expression When, string Event)> Cases { get; init; } = [];

    /// <summary>The variables that it sets: its own process's, or a sub-process's inputs.</summary>
    public Dictionary<string, Expression> Sets { get; init; } = [];

    /// <summary>For each variable here, the sub-process's variable that it takes.</summary>
    public Dictionary<string, string> Outputs { get; init; } = [];

    public Dictionary<string, Phrase> Arguments { get; init; } = [];

    /// <summary>The links that a threshold needs, or the attempts that an action gets.</summary>
    public int Count { get; init; }

    public bool Withdraws { get; init; }

    public string? FallbackAmong(List<string> events)
    {
        if (Default.Length > 0)
        {
            return Default;
        }

        return events is [var only] ? only : null;
    }

    public bool LiesIn(string block) =>
        Name != block && (block == Root || Name.StartsWith($"{block}/", StringComparison.Ordinal));
}

/// <summary>Leads from one node to another on some events, or on any when it names none.</summary>
internal sealed record Link(int Index, string From, List<string> On, string To, bool IsLoop)
{
    public bool Takes(IEnumerable<string> events) => On.Count == 0 || events.Any(On.Contains);
}
