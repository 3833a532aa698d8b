using System.Text.RegularExpressions;

namespace Plm.Workflow.Expressions;

/// <summary>Text with expressions between double braces.</summary>
internal sealed partial class Phrase
{
    private readonly List<(string Text, Expression? Hole)> _parts = [];

    public Phrase(string text, Func<string, Expression> compile)
    {
        // The pattern captures what is between the braces, so plain text and holes alternate.
        foreach (var (index, part) in Hole().Split(text).Index())
        {
            var isHole = index % 2 == 1;
            _parts.Add((part, isHole ? compile(part.Trim()) : null));
        }
    }

    public string Fill(Dictionary<string, object?> values) =>
        string.Concat(
            _parts.Select(part => part.Hole is null ? part.Text : Variable.TextOf(part.Hole.Evaluate(values))));

    [GeneratedRegex(@"\{\{(.*?)\}\}", RegexOptions.Singleline)]
    private static partial Regex Hole();
}
