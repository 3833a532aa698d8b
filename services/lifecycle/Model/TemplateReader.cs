using Plm.Platform.Text;

namespace Plm.Lifecycle.Model;

/// <summary>Reads a life cycle, and records each fault on its line.</summary>
internal sealed class TemplateReader(YamlValue root)
{
    private const int MostStates = 200;

    private static readonly string[] BasicKeys = ["key", "frozen", "locked", "released", "series", "transitions"];
    private static readonly string[] AdvancedKeys = ["roles", "permissions", "workflow", "gate", "signing"];

    private readonly bool _isAdvanced = !root["kind"].IsAbsent && root["kind"].Among("basic", "advanced") == "advanced";

    /// <summary>The places that name things outside the template, for checking when it is applied.</summary>
    public List<YamlValue> Workflows { get; } = [];

    public List<YamlValue> Series { get; } = [];

    public List<YamlValue> Members { get; } = [];

    public static Template Parse(string yaml, int version) =>
        new TemplateReader(new YamlFile("template", yaml).Root).Read(version);

    public Template Read(int version)
    {
        root.WithKeys("name", "kind", "description", "roles", "states");
        RequireAdvanced(root, ["roles"]);
        var items = root["states"].Items();
        var keys = items.Select(item => item["key"].Key()).ToList();
        if (keys.Count is 0 or > MostStates)
        {
            root["states"].Fault($"a life cycle has 1 to {MostStates} states.");
        }

        foreach (var (index, key) in keys.Index())
        {
            var isRepeated = keys.IndexOf(key) < index;
            var isReserved = Template.None.Find(key) is not null;
            if (isRepeated || isReserved)
            {
                items[index].Fault($"the key {key} is taken.");
            }
        }

        var roles = ReadRoles(root["roles"]);
        var states = items.Select(item => ReadState(item, keys, roles)).ToList();
        foreach (var (item, state) in items.Zip(states))
        {
            CheckState(item, state, states);
        }

        return new(root["name"].Key(), version, _isAdvanced, states)
        {
            Description = root["description"].Text(),
            Yaml = root.ToYaml(),
        };
    }

    private static void CheckState(YamlValue item, StateDefinition state, List<StateDefinition> states)
    {
        StateDefinition? Target(YamlValue name) => states.Find(other => other.Key == name.Text());

        if (state is { Released: true, Frozen: false } or { Frozen: true, Locked: true })
        {
            item.Fault("a released state must be frozen, and a locked one cannot be.");
        }

        if (state.Gate is not null && state.Targets(TransitionKinds.Promote).Count == 0)
        {
            item["gate"].Fault("a gate needs a promote transition to lead through it.");
        }

        if (state == states[0] && state.Locked)
        {
            item.Fault("the first state cannot be locked.");
        }

        var transitions = item["transitions"];
        foreach (var name in transitions[TransitionKinds.Lock].Items().Where(name => Target(name) is { Locked: false }))
        {
            name.Fault($"a lock transition leads to a locked state, and {name.Text()} is not one.");
        }

        foreach (var name in transitions[TransitionKinds.Revise].Items()
            .Where(name => Target(name) is { Locked: true } or { Frozen: true }))
        {
            name.Fault($"a new revision cannot start in {name.Text()}, where it could not be edited.");
        }
    }

    private static Dictionary<string, List<string>> ReadPermissions(YamlValue map, IEnumerable<string> roles) =>
        map.Pairs().ToDictionary(
            pair => pair.Key.Known("role", roles),
            pair => pair.Value.Items().Select(name => name.Among([.. Permissions.All, "all"])).ToList());

    private static Gate ReadGate(YamlValue gate, IEnumerable<string> roles) => new(
        gate["workflow"].Text(),
        gate["criteria"].Pairs().ToDictionary(pair => pair.Key.Key(), pair => pair.Value.Text()),
        ReadPermissions(gate["permissions"], roles));

    private StateDefinition ReadState(YamlValue item, List<string> keys, Dictionary<string, RoleDefinition> shared)
    {
        item.WithKeys([.. BasicKeys, .. AdvancedKeys]);
        RequireAdvanced(item, AdvancedKeys);
        var roles = ReadRoles(item["roles"]).UnionBy(shared, role => role.Key).ToDictionary();
        var gate = item["gate"].WithKeys("workflow", "criteria", "permissions");
        var signing = item["signing"].WithKeys("reauthenticate", "exclude_authors");
        Workflows.AddRange(new[] { item["workflow"], gate["workflow"] }.Where(name => !name.IsAbsent));
        Series.AddRange(item["series"].Items());
        return new(item["key"].Text())
        {
            Frozen = item["frozen"].Flag(),
            Locked = item["locked"].Flag(),
            Released = item["released"].Flag(),
            Series = item["series"].Text(),
            Workflow = item["workflow"].Text(),
            Transitions = item["transitions"].WithKeys(TransitionKinds.All).Pairs().ToDictionary(
                pair => pair.Key.Text(),
                pair => pair.Value.Items().Select(target => target.Known("state", keys)).ToList()),
            Roles = roles,
            Permissions = ReadPermissions(item["permissions"], roles.Keys),
            Signing = new(signing["reauthenticate"].Flag(), signing["exclude_authors"].Flag()),
            Gate = item.Has("gate") ? ReadGate(gate, roles.Keys) : null,
        };
    }

    private Dictionary<string, RoleDefinition> ReadRoles(YamlValue map) =>
        map.Pairs().ToDictionary(pair => pair.Key.Key(), pair => ReadRole(pair.Value));

    /// <summary>A role is a list of principals, or has members and maps_to.</summary>
    private RoleDefinition ReadRole(YamlValue role)
    {
        var members = role.IsMap ? role.WithKeys("members", "maps_to")["members"] : role;
        Members.Add(members);
        return new(members.Texts(), role.IsMap && role.Has("maps_to") ? role["maps_to"].Key() : null);
    }

    private void RequireAdvanced(YamlValue item, string[] keys)
    {
        foreach (var key in keys.Where(key => !_isAdvanced && item.Has(key)))
        {
            item[key].Fault($"only a life cycle with kind: advanced has {key}.");
        }
    }
}
