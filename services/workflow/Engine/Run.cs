using Plm.Workflow.Expressions;
using Plm.Workflow.Templates;

namespace Plm.Workflow.Engine;

/// <summary>One step in progress: the state that it changes, and the effects that it gathers.</summary>
internal sealed class Run(Template template, ProcessState state, Surroundings world)
{
    public Template Template { get; } = template;

    public ProcessState State { get; } = state;

    public Surroundings World { get; } = world;

    public List<Effect> Effects { get; } = [];

    public Flow Flow => field ??= new(this);

    public Routing Routing => new(this);

    public TaskItems Items => new(this);

    public Staffing Staffing => new(this);

    public Voting Voting => new(this);

    public NodeWork Work => new(this);

    public Clockwork Clock => new(this);

    public Controls Controls => new(this);

    public IEnumerable<Node> OpenNodes => Template.Nodes.Values.Where(node => State[node.Name].IsOpen);

    public static RefusalException WrongState(string message, string remedy = "") =>
        new(ErrorReason.WrongState, message) { Remedy = remedy };

    public Run RequireOpen() =>
        State.Process.IsOpen ? this : throw WrongState($"The process is {Words.Name(State.Process.State)}.");

    public void Record(string name, string node, params (string Key, string Value)[] details) =>
        Effects.Add(new Happened(name, node, details.Where(detail => detail.Value.Length > 0).ToDictionary()));

    public void Update(Node node, Func<NodeRun, NodeRun> change) => State.Nodes[node.Name] = change(State[node.Name]);

    public void Move(Node node, RunState to)
    {
        var from = State[node.Name].State;
        Update(node, run => run with { State = to });
        Record(
            "state-changed", node.Name, ("state", Words.Name(to)),
            ("previous_state", Words.Name(from)),
            ("events", to == RunState.Running ? "" : string.Join(',', State[node.Name].Events)));
    }

    /// <summary>Sets all the variables, or refuses and sets none.</summary>
    public void Set(string node, IEnumerable<KeyValuePair<string, string>> given)
    {
        var values = given.ToDictionary(pair => pair.Key, pair => Template.Variable(pair.Key).Normalize(pair.Value));
        foreach (var (name, value) in values)
        {
            if (State.Variables[name] != value)
            {
                Record(
                    "data-changed", node, ("variable", name), ("value", value),
                    ("previous_value", State.Variables[name]));
                State.Variables[name] = value;
            }
        }
    }

    public Dictionary<string, object?> Values() => Values(null);

    public Dictionary<string, object?> Values(Heard? heard)
    {
        var values = Template.Values(
            variable => State.Variables[variable.Name],
            node => (State.EventsOf(node.Name), State.Passes.GetValueOrDefault(node.Name)));
        Scope.AddSurroundings(values, World.Object, heard, State.Message, World.Now);
        return values;
    }

    public string[] Members(string role) => World.Members.GetValueOrDefault(role) ?? [];

    public void Tell(IEnumerable<string> users, string text) =>
        Effects.AddRange(users.Distinct().Select(user => new Notify(user, State.WordedFor(user, text))));
}
