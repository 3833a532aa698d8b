using Plm.Platform.Text;
using Plm.Workflow.Engine;
using Plm.Workflow.Templates;
using Plm.Workflow.V1;

namespace Plm.Tests.Workflow;

/// <summary>A process in memory. Each role's members are named in the template, as users.</summary>
internal sealed class Play
{
    private static readonly Vocabulary Known = new(
        ActionHook.BuiltIn.Append(new("erp", "", default, ["late"])).ToDictionary(action => action.Name), ["ack"],
        new Dictionary<string, Template>(), ["part"]);

    public Play(string yaml, params (string, string)[] variables)
    {
        Template = Check(yaml);
        Do(new Launch(new() { [Template.Creator] = ["user:boss"] }, variables.ToDictionary()));
    }

    public Template Template { get; }

    public ProcessState State { get; private set; } = new();

    public DateTimeOffset Now { get; private set; } = new(2027, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public List<Effect> Effects { get; } = [];

    public Dictionary<string, string> Deputies { get; } = [];

    public List<string> Disabled { get; } = [];

    /// <summary>Who may not approve alone.</summary>
    public string Submitter { get; set; }

    public Dictionary<string, string[]> Binding { get; } = [];

    /// <summary>The open items, as in "left:ann right:bob".</summary>
    public string Inbox =>
        string.Join(' ', State.Items.Where(item => item.IsOpen).Select(item => $"{item.Node}:{item.Assignee}").Order());

    public string Outcome =>
        $"{Words.Name(State.Process.State)} {string.Concat(State.Process.Events)}".TrimEnd();

    /// <summary>Reads a template as applying it would.</summary>
    public static Template Check(string yaml)
    {
        var file = new YamlFile(
            "template", yaml.StartsWith("name:", StringComparison.Ordinal) ? yaml : $"{yaml}\nname: test");
        var reader = new TemplateReader(file.Root);
        var template = reader.Read();
        file.ThrowIfFaulty();
        Known.Check(template, reader);
        file.ThrowIfFaulty();
        return template;
    }

    /// <summary>One node between a start and an end, with any event leading on.</summary>
    public static string Around(string node, string head = "") => $$"""
        roles: { one: user:ann, three: [user:ann, user:bob, user:cy], none: [] }
        nodes: [{ name: start, kind: start }, { name: x, {{node}} }, { name: end, kind: end }]
        links: [{ from: start, to: x }, { from: x, to: end }]
        {{head}}
        """;

    public Play Do(Command command)
    {
        var given = (command as Launch)?.Team ?? (command as Reteam)?.Roles ?? [];
        var team = given.Concat(State.Team)
            .Concat(Template.Roles.ToDictionary(role => role.Key, role => role.Value.ToArray()))
            .DistinctBy(role => role.Key);
        var world = new Surroundings(Now, StepLimit: 200)
        {
            Members = team.ToDictionary(
                role => role.Key,
                role => role.Value.Select(member => member.Split(':')[1]).Except(Disabled).ToArray()),
            Gone = Disabled,
            Deputies = Deputies,
            Submitter = Submitter,
            Binding = Binding,
        };
        (State, var effects) = Machine.Step(Template, State, command, world);
        Effects.AddRange(effects);
        return this;
    }

    /// <summary>Goes on from a state as it was stored.</summary>
    public Play Load(string json)
    {
        State = ProcessState.FromJson(json);
        return this;
    }

    public int ItemOf(string user, string node = null) =>
        State.Items.Single(item => item.IsOpen && item.Assignee == user && (node ?? item.Node) == item.Node).Number;

    public Play Vote(string user, string vote = "", params (string, string)[] variables) =>
        Do(new Complete(ItemOf(user), vote, "", variables.ToDictionary()));

    public Play Wait(double days)
    {
        Now = Now.AddDays(days);
        return Do(new Tick());
    }

    public Play Order(ProcessOrder order, string node = "", string given = "") =>
        Do(new Control(order, node, given));

    public IEnumerable<string> Told(string user) =>
        Effects.OfType<Notify>().Where(one => one.User == user && !one.MailOnly).Select(one => one.Text);
}
