using CsCheck;
using Plm.Workflow.Engine;

namespace Plm.Tests.Workflow;

/// <summary>A template of nested sequences, forks, choices, loops and blocks, and the votes cast in it.</summary>
internal sealed class RandomGraph
{
    private static readonly string[] Joins =
        ["and", "and", "or", "or, withdraw: true", "threshold, count: 2", "threshold, count: 2, withdraw: true"];

    private static readonly Gen<Piece> Leaves = Gen.OneOf<Piece>(
        Gen.Const(Single("kind: expression, set: { n: n + 1 }")),
        Gen.Select(Gen.OneOf("any", "all"), Gen.OneOf("any", "plurality"), (required, tally) =>
            Single($"kind: task, role: all, votes: [a, b], required: {required}, tally: {tally}")));

    private readonly Piece _body;
    private readonly (int Item, int Vote)[] _choices;

    private RandomGraph(Piece body, (int Item, int Vote)[] choices)
    {
        _body = body;
        _choices = choices;
    }

    /// <summary>Adds something to a sheet after an exit, and returns its own exit.</summary>
    private delegate Exit Piece(Sheet sheet, Exit from);

    public static Gen<RandomGraph> Graphs { get; } = Gen.Select(
        Composites(depth: 3),
        Gen.Select(Gen.Int[0, 11], Gen.OneOf(0, 0, 0, 1, 1, 2)).Array[0, 150],
        (body, choices) => new RandomGraph(body, choices));

    /// <summary>The template without its name. These users have every task.</summary>
    public string Yaml(params string[] users) => $$"""
        variables: { n: integer }
        roles: { all: [{{string.Join(", ", users.Select(user => $"user:{user}"))}}] }
        {{new Sheet("n").Write(_body, separator: "\n")}}
        """;

    /// <summary>
    /// Votes on the play's open work items until there are none, so the caller must do each before it takes the next.
    /// When the choices run out, the first vote leaves every loop.
    /// </summary>
    public IEnumerable<Complete> AnswersIn(Play play)
    {
        for (var turn = 0; play.State.Items.FindAll(item => item.IsOpen) is { Count: > 0 } open; turn++)
        {
            var choice = _choices.ElementAtOrDefault(turn);
            var item = open[choice.Item % open.Count];
            var votes = play.Template.Nodes[item.Node].Task.Votes;
            yield return new(item.Number, votes[choice.Vote % votes.Count], "", new Dictionary<string, string>());
        }
    }

    public override string ToString() => $"{Yaml("ann", "bob")}\nchoices: {string.Join(' ', _choices)}";

    private static Gen<Piece> Composites(int depth)
    {
        // A leaf may come early, or a failure could not shrink to less than the full depth.
        var inner = depth == 1 ? Leaves : Gen.Frequency<Piece>((1, Leaves), (9, Composites(depth - 1)));
        return Gen.OneOf<Piece>(
            inner.Select(Block),
            Gen.Select(inner, inner, Sequence),
            Gen.Select(inner, inner, Choice),
            Gen.Select(inner, inner, Loop),
            Gen.Select(Gen.OneOf(Joins), inner.Array[2], Rework),
            Gen.Select(Gen.OneOf(Joins[2..]), inner.Array[3], ForkWithDropout),
            Gen.Select(Gen.OneOf(Joins), inner.Array[3], Fork));
    }

    private static Piece Single(string keys) => (sheet, from) => sheet.Add(keys, from);

    private static Piece Sequence(Piece first, Piece second) => (sheet, from) => second(sheet, first(sheet, from));

    private static Piece Block(Piece body) => (sheet, from) =>
        sheet.Add($"kind: block, {sheet.Inner().Write(body, separator: ", ")}", from);

    private static Piece Fork(string join, Piece[] branches) => (sheet, from) =>
    {
        var fork = sheet.Add("kind: or", from);
        return sheet.Add($"kind: {join}", Array.ConvertAll(branches, branch => branch(sheet, fork)));
    };

    private static Piece Choice(Piece even, Piece odd) => (sheet, from) =>
    {
        var choice = sheet.Add("kind: conditional, cases: [{ when: n % 2 == 0, event: even }], default: odd", from);
        return sheet.Add("kind: or", even(sheet, choice with { On = "even" }), odd(sheet, choice with { On = "odd" }));
    };

    private static Piece Loop(Piece body, Piece after) => (sheet, from) =>
    {
        var top = sheet.Add("kind: or", from);
        var check = sheet.Add("kind: task, role: all, required: any, votes: [a, again]", body(sheet, top));
        sheet.Link(check with { On = "again" }, top.Node, ", loop: true");
        return after(sheet, check with { On = "a" });
    };

    /// <summary>Two voters can send back either branch or both, and other links leave beside the loops.</summary>
    private static Piece Rework(string join, Piece[] branches) => (sheet, from) =>
    {
        var left = sheet.Add("kind: or", from);
        var right = sheet.Add("kind: or", from);
        var joined = sheet.Add($"kind: {join}", branches[0](sheet, left), branches[1](sheet, right));
        var check = sheet.Add("kind: task, role: all, votes: [a, left, right]", joined);
        sheet.Link(check with { On = "left" }, left.Node, ", loop: true");
        sheet.Link(check with { On = "right" }, right.Node, ", loop: true");
        sheet.Add("kind: ground", sheet.Add("kind: expression, set: { n: n + 1 }", check with { On = "a, left" }));
        return check with { On = "a" };
    };

    /// <summary>The last branch can loop, or give up, and the join can do without it.</summary>
    private static Piece ForkWithDropout(string join, Piece[] branches) => (sheet, from) =>
    {
        var fork = sheet.Add("kind: or", from);
        var top = sheet.Add("kind: or", fork);
        var check = sheet.Add("kind: task, role: all, required: any, votes: [out, again, a]", branches[2](sheet, top));
        sheet.Link(check with { On = "again" }, top.Node, ", loop: true");
        sheet.Add("kind: ground", check with { On = "out" });
        return sheet.Add($"kind: {join}", branches[0](sheet, fork), branches[1](sheet, fork), check with { On = "a" });
    };

    /// <summary>A node, and the event on which a link leaves it. Empty is any event.</summary>
    private sealed record Exit(string Node, string On = "");

    /// <summary>The nodes and links of the template, or of one block.</summary>
    private sealed class Sheet(string prefix)
    {
        private readonly List<string> _nodes = ["{ name: start, kind: start }", "{ name: end, kind: end }"];
        private readonly List<string> _links = [];

        public Sheet Inner() => new($"{prefix}{_nodes.Count}b");

        public Exit Add(string keys, params Exit[] sources)
        {
            var name = $"{prefix}{_nodes.Count}";
            _nodes.Add($"{{ name: {name}, {keys} }}");
            Array.ForEach(sources, source => Link(source, name));
            return new(name);
        }

        public void Link(Exit from, string to, string more = "") =>
            _links.Add($"{{ from: {from.Node}, on: [{from.On}], to: {to}{more} }}");

        public string Write(Piece body, string separator)
        {
            Link(body(this, new("start")), "end");
            return $"nodes: [{string.Join(", ", _nodes)}]{separator}links: [{string.Join(", ", _links)}]";
        }
    }
}
