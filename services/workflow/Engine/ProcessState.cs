using System.Text.Json;
using System.Text.Json.Serialization;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Engine;

internal enum RunState
{
    NotStarted,
    Running,
    Suspended,
    Executed,
    Skipped,
    Terminated,
    Aborted,
}

/// <summary>A node that has been reached. One that is not started waits for its time.</summary>
internal sealed record NodeRun(RunState State, int Pass)
{
    public static NodeRun Unreached { get; } = new(RunState.NotStarted, 0);

    /// <summary>What it gave. While it is open, what it will give as soon as it is resumed.</summary>
    public string[] Events { get; init; } = [];

    public string Incident { get; init; } = "";

    public DateTimeOffset? Due { get; init; }

    /// <summary>The role that took over a task that was overdue.</summary>
    public string? Role { get; init; }

    [JsonIgnore]
    public bool IsOpen => Pass > 0 && State <= RunState.Suspended;
}

internal enum ItemStatus
{
    Open,
    Accepted,

    /// <summary>Withdrawn for as long as someone else has accepted the task.</summary>
    SetAside,
    Completed,
    Withdrawn,
}

/// <summary>One member's part in one pass of a task. The assignee may be standing in for the member.</summary>
internal sealed record Item(int Number, string Node, int Pass, string Member, string Assignee, string Instructions)
{
    public ItemStatus Status { get; init; }

    /// <summary>The role that it was opened for, when an overdue task had passed to another.</summary>
    public string? Role { get; init; }

    /// <summary>The answer. Where a task takes several votes, they are joined by commas.</summary>
    public string Vote { get; init; } = "";

    [JsonIgnore]
    public string[] Votes => Vote.Split(',');

    public string Comment { get; init; } = "";

    /// <summary>The iteration of the process's object that the answer was about.</summary>
    public long IterationId { get; init; }

    [JsonIgnore]
    public bool IsOpen => Status is ItemStatus.Open or ItemStatus.Accepted;
}

internal enum AlarmKind
{
    Start,
    Ring,
    Remind,
    Deadline,
    Poll,
    Control,
}

internal sealed record Alarm(DateTimeOffset Time, AlarmKind Kind, string Node, Control? Control = null);

/// <summary>All that the engine knows of a process. It is stored as JSON, so its names are a format.</summary>
internal sealed record ProcessState
{
    private static readonly JsonSerializerOptions Format = new() { Converters = { new JsonStringEnumConverter() } };

    public Dictionary<string, NodeRun> Nodes { get; init; } = [];

    /// <summary>How often each node has been reached. A loop does not reset this.</summary>
    public Dictionary<string, int> Passes { get; init; } = [];

    public SortedSet<int> FiredLinks { get; init; } = [];

    /// <summary>What a node gave that its own loop has reset, for the branches that it began beside the loop.</summary>
    public Dictionary<string, string[]> EventsBesideLoops { get; init; } = [];

    /// <summary>The nodes reached from a pass that was sent back. They lead to no end and no release.</summary>
    public SortedSet<string> BesideLoops { get; init; } = [];

    /// <summary>A split vote's other links may be followed beside its loop. Not so in a process of 0.1.0.</summary>
    public bool FollowsOtherVotes { get; set; }

    /// <summary>The nodes to pass over when they are reached, with the event to give.</summary>
    public Dictionary<string, string> Skips { get; init; } = [];

    /// <summary>The same for those whose branches are to end there. They need not give an event.</summary>
    public Dictionary<string, string[]> SkipsWithoutPropagation { get; init; } = [];

    public Dictionary<string, string> Variables { get; init; } = [];

    /// <summary>Each role's principals.</summary>
    public Dictionary<string, string[]> Team { get; init; } = [];

    /// <summary>For each role to which the submitter added people, the principals whose answers bind them.</summary>
    public Dictionary<string, string[]> Binding { get; set; } = [];

    /// <summary>Who was named in each role and could sign in at the start, and has not had their turn.</summary>
    public Dictionary<string, string[]> Expected { get; set; } = [];

    /// <summary>A robot began its phase, so its creator submitted nothing, and only set that robot off.</summary>
    public bool FollowsRobot { get; set; }

    /// <summary>An item's number is its place here.</summary>
    public List<Item> Items { get; init; } = [];

    public List<Alarm> Alarms { get; init; } = [];

    /// <summary>What the last task or action said.</summary>
    public string Message { get; set; } = "";

    /// <summary>The last that an action gave. It outlasts that message, since later messages quote it.</summary>
    public Rewording? Rewording { get; set; }

    /// <summary>The steps since a person, a clock or an event last moved it.</summary>
    public int AutomaticSteps { get; set; }

    [JsonIgnore]
    public NodeRun Process => this[Node.Root];

    [JsonIgnore]
    public string Incident =>
        string.Join(
            ' ',
            Nodes.OrderBy(node => node.Key, StringComparer.Ordinal).Select(node => node.Value.Incident).Except([""]));

    public NodeRun this[string node] => Nodes.GetValueOrDefault(node, NodeRun.Unreached);

    public static ProcessState FromJson(string json) => JsonSerializer.Deserialize<ProcessState>(json, Format)!;

    public string ToJson() => JsonSerializer.Serialize(this, Format);

    public string WordedFor(string user, string text) => Rewording?.Apply(text, user) ?? text;

    /// <summary>Whether that pass of the node has started, and still lacks its outcome.</summary>
    public bool Awaits(string node, int pass) =>
        this[node] is { State: RunState.Running or RunState.Suspended, Events: [] } run && run.Pass == pass;

    /// <summary>Whether the node, or a block around it, is suspended.</summary>
    public bool IsHalted(Template template, string node) =>
        template.Outwards(template.Nodes[node]).Any(one => this[one.Name].State == RunState.Suspended);

    /// <summary>
    /// The next alarm that may ring. Only an order that was given for a time reaches what is suspended.
    /// </summary>
    public Alarm? NextAlarm(Template template) =>
        Alarms.Where(alarm => alarm.Kind == AlarmKind.Control || !IsHalted(template, alarm.Node))
            .MinBy(alarm => alarm.Time);

    public string[] EventsOf(string node) =>
        this[node].Events is [_, ..] events ? events : EventsBesideLoops.GetValueOrDefault(node, []);

    public IEnumerable<Item> ItemsOf(string node) =>
        Items.Where(item => item.Node == node && item.Pass == this[node].Pass);

    public ProcessState Copy() => this with
    {
        Nodes = new(Nodes),
        Passes = new(Passes),
        FiredLinks = [.. FiredLinks],
        EventsBesideLoops = new(EventsBesideLoops),
        BesideLoops = [.. BesideLoops],
        Skips = new(Skips),
        SkipsWithoutPropagation = new(SkipsWithoutPropagation),
        Variables = new(Variables),
        Team = new(Team),
        Expected = new(Expected),
        Items = [.. Items],
        Alarms = [.. Alarms],
    };
}
