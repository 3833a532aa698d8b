namespace Plm.Lifecycle.Templates;

/// <summary>Who fills a role when no team says, and the role whose members stand in first.</summary>
internal sealed record RoleDefinition(List<string> Members, string MapsTo);

/// <summary>The review between a state and the next. Its criteria are by name, with what each asks.</summary>
internal sealed record Gate(
    string Workflow, Dictionary<string, string> Criteria, Dictionary<string, List<string>> Permissions);

internal sealed record SigningRules(bool Reauthenticate, bool ExcludeAuthors);

internal static class Kinds
{
    public const string Revise = "revise";
    public const string SetState = "set-state";
    public const string Promote = "promote";
    public const string Lock = "lock";
    public const string Change = "change";

    public static string[] All => [Revise, SetState, Promote, Lock, Change];
}

/// <summary>One state of a life cycle.</summary>
internal sealed record StateDefinition(string Key)
{
    public bool Frozen { get; init; }

    public bool Locked { get; init; }

    public bool Released { get; init; }

    /// <summary>The series that takes over when a version is revised from here.</summary>
    public string Series { get; init; } = "";

    public string Workflow { get; init; } = "";

    public Gate? Gate { get; init; }

    public SigningRules Signing { get; init; } = new(false, false);

    /// <summary>Each kind's targets.</summary>
    public Dictionary<string, List<string>> Transitions { get; init; } = [];

    public Dictionary<string, RoleDefinition> Roles { get; init; } = [];

    /// <summary>Each role's permissions.</summary>
    public Dictionary<string, List<string>> Permissions { get; init; } = [];

    public IReadOnlyList<string> Targets(string kind) => Transitions.GetValueOrDefault(kind) ?? [];

    public string WorkflowAt(bool gate) => gate ? Gate?.Workflow ?? "" : Workflow;

    public IEnumerable<KeyValuePair<string, List<string>>> PermissionsAt(bool gate) =>
        Permissions.Concat(gate ? Gate?.Permissions ?? [] : []);
}

/// <summary>One version of a life cycle. A new object starts in its first state.</summary>
internal sealed record Template(string Name, int Version, bool IsAdvanced, List<StateDefinition> States)
{
    /// <summary>What a version has once it has been dropped from its life cycle.</summary>
    public static Template None { get; } = new("", 0, false, [new("dropped")]);

    public string Description { get; init; } = "";

    public string Yaml { get; init; } = "";

    public string Key => new LifecycleStamp { Template = Name, TemplateVersion = Version }.TemplateKey;

    public IEnumerable<string> Workflows =>
        States.SelectMany(state => new[] { state.WorkflowAt(gate: false), state.WorkflowAt(gate: true) }).Except([""]);

    public StateDefinition? Find(string state) => States.Find(candidate => candidate.Key == state);
}
