using Plm.Platform.Text;
using Plm.Workflow.Expressions;

namespace Plm.Workflow.Templates;

/// <summary>Reads one node, with the keys of its kind.</summary>
internal sealed class NodeReader(
    ExpressionReader expressions, Dictionary<string, Variable> variables, HashSet<string> roles)
{
    private const int DefaultAttempts = 20;

    private static readonly string[] Waiting =
    [
        "after", "on_error", "default", "deadline", "remind_before", "remind_after", "notify", "overdue",
    ];

    private static readonly string[] NeedingDeadline =
        ["remind_before", "remind_after", "notify", "overdue", "reassign_to"];

    public static string[] KeysOf(NodeKind kind) => kind switch
    {
        NodeKind.End => ["after", "result"],
        NodeKind.Task =>
            [
                .. Waiting, "reassign_to", "role", "instructions", "votes", "required", "tally", "decisive",
                "variables", "check", "permissions", "sign", "several_votes", "close_early",
            ],
        NodeKind.Block => [.. Waiting, "nodes", "links"],
        NodeKind.SubProcess => [.. Waiting, "workflow", "inputs", "outputs"],
        NodeKind.Or => ["after", "withdraw"],
        NodeKind.Threshold => ["after", "count", "withdraw"],
        NodeKind.Conditional => ["after", "on_error", "cases", "default"],
        NodeKind.Timer => ["on_error", "wait"],
        NodeKind.Action => [.. Waiting, "action", "arguments", "attempts"],
        NodeKind.Expression => ["after", "on_error", "set"],
        NodeKind.Notification => ["after", "on_error", "to", "text"],
        NodeKind.Synchronization => [.. Waiting, "until", "event", "of", "every", "set"],
        _ => ["after"],
    };

    public Node Read(YamlValue item, string name, NodeKind kind, bool hostAborts)
    {
        var node = new Node(name, kind)
        {
            After = expressions.Time(item["after"]),
            Deadline = ReadDeadline(item),
            Default = item["default"].IsAbsent ? "" : item["default"].Key(),
            AbortsOnError = item["on_error"].IsAbsent
                ? hostAborts
                : item["on_error"].Among("incident", "abort") == "abort",
            Withdraws = item["withdraw"].Flag(),
            Sets = ReadSets(item["set"]),
        };
        node = kind switch
        {
            NodeKind.End => node with { Target = item["result"].IsAbsent ? Node.Done : item["result"].Key() },
            NodeKind.Task => ReadTask(item, node),
            NodeKind.SubProcess => ReadSubProcess(item, node),
            NodeKind.Threshold => node with { Count = Positive(item["count"]) },
            NodeKind.Conditional => ReadConditional(item, node),
            NodeKind.Timer => node with { Wait = expressions.Time(item.Required("wait")) },
            NodeKind.Action => ReadAction(item, node),
            NodeKind.Notification =>
                node with { Recipients = Roles(item.Required("to")), Text = expressions.Phrase(item.Required("text")) },
            NodeKind.Synchronization => ReadSynchronization(item, node),
            _ => node,
        };
        return node with { Events = [.. node.Events.Append(node.Default).Except([""])] };
    }

    private static int Positive(YamlValue value)
    {
        var number = value.Number();
        if (number == 0)
        {
            value.Fault("expected a number from 1.");
        }

        return number;
    }

    private static List<TimeSpan> Durations(YamlValue list) =>
        [.. list.Items().Select(item => item.Try(() => Moment.Duration(item.Text())))];

    private Node ReadTask(YamlValue item, Node node)
    {
        var votes = item["votes"].Items().Select(vote => vote.Key()).Distinct().DefaultIfEmpty(Node.Done).ToList();
        var required = item["required"].Text() switch
        {
            "" or "all" => 0,
            "any" => 1,
            _ => Positive(item["required"]),
        };
        var tally = item["tally"].Try(() => Tally.Parse(item["tally"].Text())) ?? Tally.Parse("");
        var rules = new TaskRules(Role(item.Required("role")), votes, required, tally)
        {
            Decisive = [.. item["decisive"].Items().Select(vote => vote.Among([.. votes]))],
            Variables = [.. item["variables"].Items().Select(Declared)],
            Permissions = item.Has("permissions")
                ? [.. item["permissions"].Items().Select(one => one.Among(Permissions.All))]
                : [Permissions.Read, Permissions.Download],
            TakesSeveralVotes = item["several_votes"].Flag(),
            ClosesEarly = item["close_early"].Flag(),
            Meaning = item["sign"].Text(),
        };
        return node with
        {
            Task = rules,
            Events = votes,
            Text = expressions.Phrase(item["instructions"]),
            Condition = expressions.Condition(item["check"]),
        };
    }

    private Node ReadSubProcess(YamlValue item, Node node) => node with
    {
        Target = item.Required("workflow").Text(),
        Sets = Map(item["inputs"], key => key.Text(), (_, value) => expressions.Read(value, null)),
        Outputs = Map(item["outputs"], Declared, (_, value) => value.Text()),
    };

    private Node ReadAction(YamlValue item, Node node) => node with
    {
        Target = item.Required("action").Text(),
        Arguments = Map(item["arguments"], key => key.Text(), (_, value) => expressions.Phrase(value)),
        Count = item.Has("attempts") ? Positive(item["attempts"]) : DefaultAttempts,
    };

    private Node ReadConditional(YamlValue item, Node node)
    {
        var cases = new List<(Expression When, string Event)>();
        var events = new List<string>();
        foreach (var source in item.Required("cases").Items())
        {
            source.WithKeys("when", "event");
            var condition = expressions.Condition(source.Required("when"));
            var name = source["event"].Key();
            events.Add(name);
            if (condition is not null)
            {
                cases.Add((condition, name));
            }
        }

        return node with { Cases = cases, Events = events };
    }

    private Node ReadSynchronization(YamlValue item, Node node)
    {
        if (item["until"].IsAbsent && item["event"].IsAbsent)
        {
            item.Fault("a synchronization needs until, event or both.");
        }

        if (item["event"].IsAbsent ? item.Has("of") : item.Has("every"))
        {
            item.Fault("of goes with an event, and every goes without one.");
        }

        var of = item["of"].Text().Split(':', 2, StringSplitOptions.TrimEntries);
        if (of is not (["" or "object" or "any"] or ["type", not ""]))
        {
            item["of"].Fault("expected object, any or type:NAME.");
        }

        TimeSpan? every = Durations(item["every"]) is [var period] ? period : null;
        return node with
        {
            Condition = expressions.Condition(item["until"]),
            Subscription = new(item["event"].Text(), of[0] is "" or "object", of.ElementAtOrDefault(1) ?? "", every),
        };
    }

    private Deadline? ReadDeadline(YamlValue item)
    {
        if (expressions.Time(item["deadline"]) is not { } due)
        {
            if (item["deadline"].IsAbsent && Array.Find(NeedingDeadline, item.Has) is { } key)
            {
                item[key].Fault($"{key} needs a deadline.");
            }

            return null;
        }

        var consequence = item["overdue"].Choice<Overdue>();
        return new(
            due,
            [.. Durations(item["remind_before"]).Select(lead => -lead), .. Durations(item["remind_after"])],
            item.Has("notify") ? Roles(item["notify"]) : [Template.Creator],
            consequence,
            consequence == Overdue.Reassign ? Role(item.Required("reassign_to")) : "");
    }

    private Dictionary<string, Expression> ReadSets(YamlValue map) =>
        Map(map, Declared, (name, value) => expressions.Read(value, variables.GetValueOrDefault(name)?.Type));

    private static Dictionary<string, T> Map<T>(
        YamlValue map, Func<YamlValue, string> key, Func<string, YamlValue, T?> value) => map.Pairs()
        .Select(pair => (Key: key(pair.Key), Value: value(pair.Key.Text(), pair.Value)))
        .Where(pair => pair.Value is not null)
        .ToDictionary(pair => pair.Key, pair => pair.Value!);

    private string Declared(YamlValue name) => name.Known("variable", variables.Keys);

    private string Role(YamlValue name) => name.Known("role", roles);

    private List<string> Roles(YamlValue list) => [.. list.Items().Select(Role)];
}
