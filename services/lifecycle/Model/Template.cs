namespace Plm.Lifecycle.Model;

/// <summary>One version of a life cycle. A new object starts in its first state.</summary>
internal sealed record Template(string Name, int Version, bool IsAdvanced, List<StateDefinition> States)
{
    /// <summary>What a version has once it has been dropped from its life cycle.</summary>
    public static Template None { get; } = new("", 0, IsAdvanced: false, [new("dropped")]);

    public string Description { get; init; } = "";

    public string Yaml { get; init; } = "";

    public string Key => new LifecycleStamp { Template = Name, TemplateVersion = Version }.TemplateKey;

    public bool Uses(string workflow) =>
        States.Exists(state => state.WorkflowAt(gate: false) == workflow || state.WorkflowAt(gate: true) == workflow);

    public StateDefinition? Find(string state) => States.Find(candidate => candidate.Key == state);
}
