using System.Text.RegularExpressions;
using Antlr4.Runtime.Tree;
using Cel;
using Cel.Internal;

namespace Plm.Workflow.Expressions;

/// <summary>An expression gave no usable value. The template's rule on errors says what follows.</summary>
internal sealed class ExpressionException(string message) : Exception(message);

/// <summary>A CEL expression. It sees only the values that it is given, and calls only CEL's own functions.</summary>
internal sealed partial class Expression
{
    private const int LongestText = 1000;
    private const int MostBrackets = 50;

    /// <summary>Each macro may multiply the work of those inside it.</summary>
    private const int MostMacros = 3;

    private static readonly string[] Macros = ["all", "exists", "exists_one", "map", "filter"];

    private static readonly string[] Functions =
    [
        .. Macros, "has", "size", "contains", "startsWith", "endsWith", "matches", "int", "uint", "double", "string",
        "bool", "timestamp", "duration", "getFullYear", "getMonth", "getDate", "getDayOfWeek", "getHours", "getMinutes",
    ];

    private readonly CelProgramDelegate _program;

    /// <summary>Refuses text that is not CEL, or that uses a name other than these.</summary>
    public Expression(string text, IReadOnlyCollection<string> names)
    {
        if (text.Length is 0 or > LongestText || text.Count(character => character is '(' or '[' or '{') > MostBrackets)
        {
            throw Refuse.Field(
                "an expression", $"of 1 to {LongestText} characters, with {MostBrackets} brackets at most", text);
        }

        if (Stray().Match(Literal().Replace(text, "")) is { Success: true } stray)
        {
            throw Refuse.Invalid($"{Refuse.Quote(text)} is not valid CEL: it has a stray {stray.Value}.");
        }

        try
        {
            var environment = new CelEnvironment([], "");
            Names = NamesIn(environment.Parse(text), names);
            Text = text;
            _program = environment.Compile(text);
        }
        catch (CelException failure)
        {
            throw Refuse.Invalid($"{Refuse.Quote(text)} is not valid CEL: {failure.Message}");
        }
    }

    public string Text { get; }

    /// <summary>The given names that it uses.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The members that it reads by name, as in object.state or events["review"].</summary>
    public IEnumerable<(string Map, string Key)> Members =>
        Member().Matches(Text).Select(match => (Map: match.Groups[1].Value, Key: match.Groups["key"].Value))
            .Where(read => Names.Contains(read.Map));

    public object Evaluate(Dictionary<string, object?> values)
    {
        try
        {
            return Run(values);
        }
        catch (Exception failure) when (failure is not ExpressionException)
        {
            throw Failed(failure.Message);
        }
    }

    public bool Holds(Dictionary<string, object?> values) =>
        Evaluate(values) as bool? ?? throw Failed("it gives neither true nor false");

    /// <summary>
    /// Refuses it if its types do not fit. The result is null when that depends on more than the types.
    /// </summary>
    public object? Try(Dictionary<string, object?> samples)
    {
        try
        {
            return Run(samples);
        }
        catch (CelNoSuchOverloadException failure)
        {
            throw Refuse.Invalid($"The types in {Refuse.Quote(Text)} do not fit: {failure.Message}");
        }
        catch (Exception failure) when (failure is not RefusalException)
        {
            return null;
        }
    }

    private object Run(Dictionary<string, object?> values) => _program(new Dictionary<string, object?>(values)) switch
    {
        // The library answers a missing member with a marker of an internal type.
        { } value when value.GetType().Name != "CelNoSuchField" => value,
        _ => throw Failed("it reads a value that is not there"),
    };

    private ExpressionException Failed(string why) => new($"{Refuse.Quote(Text)} failed: {why.TrimEnd('.')}.");

    private static List<string> NamesIn(IParseTree root, IReadOnlyCollection<string> known)
    {
        static IEnumerable<IParseTree> Below(IParseTree tree) =>
            Enumerable.Range(0, tree.ChildCount).Select(tree.GetChild).SelectMany(Below).Prepend(tree);

        var all = Below(root).ToList();
        var idents = all.OfType<CelParser.IdentOrGlobalCallContext>();
        var members = all.OfType<CelParser.MemberCallContext>();
        var called = idents.Where(one => one.op is not null).Select(one => one.id.Text)
            .Concat(members.Select(one => one.id.Text));
        if (called.Except(Functions).FirstOrDefault() is { } function)
        {
            throw Refuse.NotFound("function", function);
        }

        var bound = members.Where(one => Macros.Contains(one.id.Text))
            .Select(one => one.args?.GetChild(0).GetText() ?? "").ToList();
        if (bound.Count > MostMacros)
        {
            throw Refuse.Invalid($"An expression may use {MostMacros} macros at most.");
        }

        var used = idents.Where(one => one.op is null).Select(one => one.id.Text).ToList();
        if (used.Except(bound).Except(known).FirstOrDefault() is { } unknown)
        {
            throw Refuse.NotFound("variable", unknown);
        }

        return [.. used.Intersect(known)];
    }

    [GeneratedRegex("\"(\\\\.|[^\"\\\\])*\"|'(\\\\.|[^'\\\\])*'")]
    private static partial Regex Literal();

    /// <summary>The library's lexer skips what it does not know, which would change the meaning unseen.</summary>
    [GeneratedRegex(@"[^a-zA-Z0-9_\s()\[\]{}.,:?!<>=&|+\-*/%]|(?<![=!<>])=(?!=)|(?<!&)&(?!&)|(?<!\|)\|(?!\|)")]
    private static partial Regex Stray();

    [GeneratedRegex("""(?<![\w."'])(\w+)(?:\.(?<key>\w+)\b(?!\()|\[["'](?<key>[^"']*)["']\])""")]
    private static partial Regex Member();
}
