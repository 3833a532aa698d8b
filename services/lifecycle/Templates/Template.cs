using Plm.Platform.Text;

namespace Plm.Lifecycle.Templates;

/// <summary>
/// One state of a life cycle. Transitions map a kind to its targets, and the other two maps are by role.
/// </summary>
internal sealed record StateDefinition(
    string Key,
    bool Frozen,
    bool Locked,
    bool Released,
    string Workflow,
    Dictionary<string, List<string>> Transitions,
    Dictionary<string, List<string>> Roles,
    Dictionary<string, List<string>> Permissions)
{
    public IReadOnlyList<string> Targets(string kind) => Transitions.GetValueOrDefault(kind) ?? [];
}

/// <summary>A life cycle. A new object starts in its first state.</summary>
internal sealed record Template(string Name, int Version, List<string> Types, List<StateDefinition> States)
{
    private static readonly string[] TransitionKinds = ["revise", "set-state", "lock", "unlock", "change"];

    public string Key => new LifecycleStamp { Template = Name, TemplateVersion = Version }.TemplateKey;

    public static Template Read(YamlFile file)
    {
        var root = file.Root.WithKeys("name", "version", "types", "states");
        var states = root["states"].Items().Select(ReadState).ToList();
        var targets = root["states"].Items()
            .SelectMany(state => state["transitions"].Pairs()).SelectMany(p => p.Value.Items());
        foreach (var target in targets.Where(target => !states.Exists(state => state.Key == target.Text())))
        {
            target.Fault($"there is no state {target.Text()}.");
        }

        var template = new Template(root["name"].Text(), root["version"].Number(), root["types"].Texts(), states);
        file.ThrowIfFaulty();
        return template;
    }

    public StateDefinition? Find(string state) => States.Find(candidate => candidate.Key == state);

    public LifecycleStamp Stamp(StateDefinition state, string phase, LifecycleStamp? before) => new()
    {
        Template = Name,
        TemplateVersion = Version,
        State = state.Key,
        Phase = phase,
        Frozen = state.Frozen,
        Locked = state.Locked,
        Released = state.Released,
        Effective = state.Released || (before is { Effective: true } && state.Frozen),
        Sealed = state.Released || before is { Sealed: true },
    };

    private static StateDefinition ReadState(YamlValue state)
    {
        static Dictionary<string, List<string>> Lists(YamlValue map) =>
            map.Pairs().ToDictionary(pair => pair.Key.Text(), pair => pair.Value.Texts());

        state.WithKeys("key", "frozen", "locked", "released", "workflow", "transitions", "roles", "permissions");
        return new StateDefinition(
            state["key"].Text(),
            state["frozen"].Flag(),
            state["locked"].Flag(),
            state["released"].Flag(),
            state["workflow"].Text(),
            Lists(state["transitions"].WithKeys(TransitionKinds)),
            Lists(state["roles"]),
            Lists(state["permissions"]));
    }
}
