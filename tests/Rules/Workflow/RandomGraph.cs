using Plm.Workflow.Engine;

namespace Plm.Tests.Workflow;

/// <summary>A seeded template of nested sequences, forks, choices, loops and blocks.</summary>
internal sealed class RandomGraph
{
    private readonly Random _random;
    private int _count;

    public RandomGraph(int seed, string name, params string[] users)
    {
        _random = new(seed);
        Yaml = $"name: {name}\nvariables: {{ n: integer }}\nroles: "
            + $"{{ all: [{string.Join(", ", users.Select(user => $"user:{user}"))}] }}\n"
            + Block(depth: 3, "\n");
    }

    public string Yaml { get; }

    /// <summary>A vote on one of the open work items, or null if there is none.</summary>
    public static Complete NextAnswer(Play play, Random random)
    {
        var open = play.State.Items.FindAll(item => item.IsOpen);
        if (open.Count == 0)
        {
            return null;
        }

        var item = open[random.Next(open.Count)];
        return new(
            item.Number, play.Template.Nodes[item.Node].Task.Votes[random.Next(3) / 2], "",
            new Dictionary<string, string>());
    }

    private string Block(int depth, string separator)
    {
        var nodes = new List<string> { "{ name: start, kind: start }", "{ name: end, kind: end }" };
        var links = new List<string>();
        links.Add($"{{ from: {Piece(nodes, links, "start", "", depth)}, to: end }}");
        return $"nodes: [{string.Join(", ", nodes)}]{separator}links: [{string.Join(", ", links)}]";
    }

    /// <summary>Adds something after a node, and returns the node that it ends with.</summary>
    private string Piece(List<string> nodes, List<string> links, string from, string on, int depth)
    {
        string Add(string keys, params string[] sources)
        {
            var name = $"n{++_count}";
            nodes.Add($"{{ name: {name}, {keys} }}");
            links.AddRange(
                sources.Length > 0
                    ? sources.Select(source => $"{{ from: {source}, to: {name} }}")
                    : [$"{{ from: {from}, on: [{on}], to: {name} }}"]);
            return name;
        }

        string After(string node, string given = "") => Piece(nodes, links, node, given, depth - 1);
        string One(params string[] choices) => choices[_random.Next(choices.Length)];

        switch (depth == 0 ? _random.Next(2) : _random.Next(2, 7))
        {
            case 0:
                return Add("kind: expression, set: { n: n + 1 }");
            case 1:
                return Add(
                    $"kind: task, role: all, votes: [a, b], required: {One("any", "all")}, tally: "
                        + $"{One("any", "plurality")}");
            case 2:
                return After(Piece(nodes, links, from, on, depth - 1));
            case 3:
                var fork = Add("kind: or");
                var join = One("and", "or", "threshold, count: 2");
                return Add(
                    $"kind: {join}{(join == "and" ? "" : One("", ", withdraw: true"))}", After(fork), After(fork),
                    After(fork));
            case 4:
                var choice = Add("kind: conditional, cases: [{ when: n % 2 == 0, event: even }], default: odd");
                return Add("kind: or", After(choice, "even"), After(choice, "odd"));
            case 5:
                var top = Add("kind: or");
                var check = Add("kind: task, role: all, required: any, votes: [a, again]", After(top));
                links.Add($"{{ from: {check}, on: again, to: {top}, loop: true }}");
                return After(check, "a");
            default:
                return Add($"kind: block, {Block(depth - 1, ", ")}");
        }
    }
}
