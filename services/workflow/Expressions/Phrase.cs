using System.Text.RegularExpressions;

namespace Plm.Workflow.Expressions;

/// <summary>Text with expressions between double braces.</summary>
internal sealed partial class Phrase
{
    private readonly (string Text, Expression? Hole)[] _parts;

    public Phrase(string text, Func<string, Expression> compile) =>
        _parts = Hole().Split(text).Index()
            .Column(part => (part.Item, part.Index % 2 == 1 ? compile(part.Item.Trim()) : null));

    public string Fill(Dictionary<string, object?> values) =>
        string.Concat(
            _parts.Select(part => part.Hole is null ? part.Text : Variable.TextOf(part.Hole.Evaluate(values))));

    [GeneratedRegex(@"\{\{(.*?)\}\}", RegexOptions.Singleline)]
    private static partial Regex Hole();
}
