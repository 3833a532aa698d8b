using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Plm.Recorder;

/// <summary>The values that the Helm chart takes, and what each does.</summary>
public static partial class ChartSurvey
{
    private static readonly string Chart = Path.Combine(Release.Repository, "charts/plm");

    /// <summary>Each value's type and choices, from the schema by which Helm refuses all others.</summary>
    public static IEnumerable<Fact> TakeValues()
    {
        var schema = JsonNode.Parse(File.ReadAllText(Path.Combine(Chart, "values.schema.json")))!;
        return ValuesIn(schema, "values");
    }

    /// <summary>The manifests that each case of a release's chart.cases adds, removes or changes.</summary>
    public static async Task<List<Fact>> TakeEffectsAsync(Release release)
    {
        var facts = new List<Fact>();
        var renderings = new Dictionary<string, Dictionary<string, string>>();
        foreach (var line in CasesOf(release))
        {
            var settings = line.Split(' ');
            var given = string.Join(' ', settings[..^1]);
            if (!renderings.TryGetValue(given, out var before))
            {
                before = renderings[given] = await RenderAsync(settings[..^1]);
            }

            var after = await RenderAsync(settings);
            facts.AddRange(Differences(before, after).Append("is accepted").Select(one => new Fact(line, one)));
        }

        return facts;
    }

    /// <summary>The values that no case sets. One case is enough for a component, since all share their keys.</summary>
    internal static IEnumerable<string> ValuesWithoutCase(Release release)
    {
        var tried = CasesOf(release).Select(line => $"values.{line.Split(' ')[^1].Split('=', '[')[0]}.").ToList();
        return TakeValues().Select(fact => fact.Subject).Distinct()
            .Where(value => value.Split('.') is not [_, "components", _, _, ..] && !value.Contains('*'))
            .Where(value => !tried.Exists(path => path.StartsWith($"{value}.", StringComparison.Ordinal)));
    }

    private static IEnumerable<string> CasesOf(Release release) =>
        File.ReadLines(release["inputs/chart.cases"]).Where(line => line is [not '#', ..]);

    private static IEnumerable<Fact> ValuesIn(JsonNode schema, string path)
    {
        if (schema["$ref"] is { } reference)
        {
            return ValuesIn(schema.Root["definitions"]![Path.GetFileName($"{reference}")]!, path);
        }

        IEnumerable<string> claims =
        [
            .. OneOrMany(schema["type"]).Select(type => $"takes {type}"),
            .. OneOrMany(schema["enum"]).Select(choice => $"may be {choice}"),
            .. OneOrMany(schema["required"]).Select(key => Fact.Requires + key),
        ];
        var members = (schema["properties"]?.AsObject() ?? [])
            .SelectMany(member => ValuesIn(member.Value!, $"{path}.{member.Key}"));
        var each = (schema["items"] ?? schema["additionalProperties"]) is JsonObject item
            ? ValuesIn(item, $"{path}.*")
            : [];
        return [.. claims.Select(claim => new Fact(path, claim)), .. members, .. each];
    }

    private static IEnumerable<JsonNode> OneOrMany(JsonNode? node) =>
        (node is JsonArray many ? [.. many] : new[] { node }).OfType<JsonNode>();

    private static IEnumerable<string> Differences(Dictionary<string, string> before, Dictionary<string, string> after)
    {
        // A generated Secret is different each time.
        var changed = before.Keys.Intersect(after.Keys)
            .Where(name => before[name] != after[name] && !name.StartsWith("Secret ", StringComparison.Ordinal));
        return
        [
            .. after.Keys.Except(before.Keys).Select(name => $"adds {name}"),
            .. before.Keys.Except(after.Keys).Select(name => $"removes {name}"),
            .. changed.Select(name => $"changes {name}"),
        ];
    }

    private static async Task<Dictionary<string, string>> RenderAsync(string[] settings)
    {
        var start = new ProcessStartInfo("helm", ["template", "plm", Chart, .. settings.Select(one => $"--set={one}")])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var helm = Process.Start(start)!;
        var errors = helm.StandardError.ReadToEndAsync();
        var output = await helm.StandardOutput.ReadToEndAsync();
        await helm.WaitForExitAsync();
        if (helm.ExitCode != 0)
        {
            throw new InvalidDataException($"The chart refuses {string.Join(' ', settings)}: {await errors}");
        }

        return output.Split("\n---\n")
            .Select(manifest => (Text: manifest, Head: KindAndName().Match(manifest)))
            .Where(manifest => manifest.Head.Success)
            .ToDictionary(manifest => manifest.Head.Result("$1 $2"), manifest => manifest.Text.Trim());
    }

    [GeneratedRegex(@"^kind: (\w+)$.*?^  name: (\S+)", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex KindAndName();
}
