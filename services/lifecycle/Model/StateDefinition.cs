using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Model;

/// <summary>Who fills a role when no team says, and the role whose members stand in first.</summary>
internal sealed record RoleDefinition(List<string> Members, string? MapsTo);

/// <summary>The review between a state and the next. Its criteria are by name, with what each asks.</summary>
internal sealed record Gate(
    string Workflow, Dictionary<string, string> Criteria, Dictionary<string, List<string>> Permissions);

internal sealed record SigningRules(bool Reauthenticate, bool ExcludeAuthors)
{
    public static SigningRules None { get; } = new(Reauthenticate: false, ExcludeAuthors: false);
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

    public SigningRules Signing { get; init; } = SigningRules.None;

    /// <summary>Each kind's targets.</summary>
    public Dictionary<string, List<string>> Transitions { get; init; } = [];

    public Dictionary<string, RoleDefinition> Roles { get; init; } = [];

    /// <summary>Each role's permissions.</summary>
    public Dictionary<string, List<string>> Permissions { get; init; } = [];

    public IReadOnlyList<string> Targets(string kind) => Transitions.GetValueOrDefault(kind) ?? [];

    public IEnumerable<StateTransition> ListTransitions() =>
        Transitions.SelectMany(kind => kind.Value, (kind, to) => new StateTransition { Kind = kind.Key, To = to });

    /// <summary>The workflow that starts in the state or at its gate, if any.</summary>
    public string? WorkflowAt(bool gate) => Optional.Text(gate ? Gate?.Workflow : Workflow);

    /// <summary>At the gate, its permissions are added to the state's.</summary>
    public IEnumerable<KeyValuePair<string, List<string>>> PermissionsAt(bool gate) =>
        gate && Gate is not null ? Permissions.Concat(Gate.Permissions) : Permissions;
}
