using System.Text.RegularExpressions;

namespace Plm.Tests.Outsiders;

/// <summary>One line of the list, with every request that it stands for. They still have their $variables.</summary>
internal sealed record ReadLine(string Method, string Text, List<string> Requests);

/// <summary>Reads reads.txt, whose head describes it.</summary>
internal sealed partial class ReadList(string path)
{
    private readonly ILookup<string, string> _byFirstWord = File.ReadLines(path)
        .Where(line => line is [not '#', ..])
        .Select(line => line.Split(' ', 2))
        .ToLookup(words => words[0], words => words[1]);

    public static string NameOf(Rpc rpc) => $"{rpc.Method.Service.Name}/{rpc.Method.Name}";

    public bool IsPublic(Rpc rpc) => _byFirstWord["public"].Contains(NameOf(rpc));

    public List<ReadLine> LinesOf(Rpc rpc) =>
        [.. _byFirstWord[NameOf(rpc)].Select(text => new ReadLine(NameOf(rpc), text, [.. Expand(text)]))];

    public static string ToJson(string request) => QuotedOrBare().Replace(
        request, word => word.Value is ['"', ..] or "true" or "false" ? word.Value : $"\"{word.Value}\"");

    private IEnumerable<string> Expand(string text)
    {
        if (Choice().Match(text) is not { Success: true } choice)
        {
            return [text];
        }

        Assert.True(_byFirstWord.Contains(choice.Value), $"{choice.Value} has no values.");
        return _byFirstWord[choice.Value].SelectMany(value => Expand(Choice().Replace(text, _ => value, count: 1)));
    }

    [GeneratedRegex(@"@\w+")]
    private static partial Regex Choice();

    [GeneratedRegex("""("[^"]*")|[^\s{}\[\],:]+""")]
    private static partial Regex QuotedOrBare();
}
