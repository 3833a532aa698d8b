using System.Text.RegularExpressions;
using Google.Protobuf.Reflection;

namespace Plm.Gateway.Rest;

/// <summary>
/// The comments in the embedded protos, which compiled descriptors lack. It relies on the layout of buf format.
/// </summary>
internal static partial class ProtoComments
{
    private static readonly Lazy<Dictionary<string, string>> ByName = new(
        () => ApiCatalog.Sources().SelectMany(source => Read(source.Text)).ToDictionary());

    public static string Comment(this IDescriptor descriptor) =>
        ByName.Value.GetValueOrDefault(descriptor.FullName, "");

    private static IEnumerable<(string Name, string Comment)> Read(string source)
    {
        var package = "";
        var outer = "";
        var comment = new List<string>();
        foreach (var line in source.Split('\n', StringSplitOptions.TrimEntries))
        {
            if (line.StartsWith("//", StringComparison.Ordinal))
            {
                comment.Add(line[2..].Trim());
                continue;
            }

            var found = Declaration().Match(line).Groups;
            package = found["package"].Success ? found["package"].Value : package;
            outer = found["outer"].Success ? $"{package}.{found["outer"]}" : outer;
            if (found["outer"].Success || found["inner"].Success)
            {
                yield return (found["inner"].Success ? $"{outer}.{found["inner"]}" : outer, string.Join(' ', comment));
            }

            comment.Clear();
        }
    }

    [
        GeneratedRegex(
            @"^package (?<package>.+);|^(message|enum|service) (?<outer>\w+)|^rpc (?<inner>\w+)|(?<inner>\w+) = \d+;"),
    ]
    private static partial Regex Declaration();
}
