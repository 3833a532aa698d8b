using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Plm.Hooks;

namespace Plm.Recorder;

/// <summary>
/// Applies a release's YAML files, which use every key, to an empty server. The facts are what each file then adds to
/// and takes from the exported configuration, so a key that is accepted and ignored is missed too.
/// </summary>
public static partial class ConfigurationSurvey
{
    /// <summary>Stands in the files for the address of a server of hooks.</summary>
    private const string Hooks = "$hooks";

    private static readonly string[] Identifying =
        ["name", "key", "type", "kind", "context", "container", "principal", "from", "to"];

    public static async Task<List<Fact>> TakeAsync(Release release, string dataFolder)
    {
        await using var hooks = new HookServer();
        await hooks.StartAsync();
        await new Script(dataFolder).RunAsync(release["inputs/configuration.steps"]);
        var facts = new List<Fact>();
        var before = await ExportAsync(dataFolder, hooks);
        foreach (var file in FilesOf(release))
        {
            var outcome = await ApplyAsync(dataFolder, hooks, await File.ReadAllTextAsync(file));
            if (outcome.ExitCode != 0)
            {
                throw new InvalidDataException($"plm apply refuses {Release.NameOf(file)}: {outcome.Errors}");
            }

            var after = await ExportAsync(dataFolder, hooks);
            var claims = after.Except(before).Select(value => $"sets {value}")
                .Concat(before.Except(after).Select(value => $"removes {value}"));
            facts.AddRange(claims.Select(claim => new Fact(Path.GetFileName(file), claim)));
            before = after;
        }

        return facts;
    }

    /// <summary>
    /// The keys that the server takes and no file uses. It names those of each mapping when it refuses another there.
    /// </summary>
    internal static async Task<List<string>> UnusedKeysAsync(Release release, string dataFolder)
    {
        var used = new Dictionary<string, HashSet<string>>();
        await using var hooks = new HookServer();
        await hooks.StartAsync();
        foreach (var root in FilesOf(release).Select(File.ReadAllText).Select(Yaml.ToJson))
        {
            // The keys of series_after are the names of states.
            var mappings = JsonField.AllIn(root).Where(field => field.Path != "types[].series_after")
                .Select(field => field.Value).Append(root).OfType<JsonObject>();
            foreach (var mapping in mappings.ToList())
            {
                mapping["probe"] = "probe";
                var refusal = await ApplyAsync(dataFolder, hooks, $"{root}", "--dry-run");
                mapping.Remove("probe");
                if (KeysOnOffer().Match(refusal.Errors) is { Success: true } offer)
                {
                    used.TryAdd(offer.Groups[1].Value, []);
                    used[offer.Groups[1].Value].UnionWith(mapping.Select(member => member.Key));
                }
            }
        }

        if (used.Count == 0)
        {
            throw new InvalidDataException("plm apply no longer names the keys that it takes.");
        }

        return
        [
            .. from place in used
               from key in place.Key.Split(", ").Except(place.Value)
               select $"{key}, among {place.Key}",
        ];
    }

    private static IEnumerable<string> FilesOf(Release release) =>
        Directory.GetFiles(release["inputs"], "configuration-*.yaml").Order(StringComparer.Ordinal);

    private static async Task<ToolOutcome> ApplyAsync(
        string dataFolder, HookServer hooks, string yaml, params string[] options)
    {
        var file = Path.Combine(dataFolder, "applied.yaml");
        await File.WriteAllTextAsync(file, yaml.Replace(Hooks, hooks.Address, StringComparison.Ordinal));
        return await new Tool(dataFolder).TryAsync(["apply", file, .. options]);
    }

    private static async Task<HashSet<string>> ExportAsync(string dataFolder, HookServer hooks)
    {
        var yaml = await new Tool(dataFolder).RunAsync("export-config");
        var exported = Yaml.ToJson(yaml.Replace(hooks.Address, Hooks, StringComparison.Ordinal));
        var values = JsonField.AllIn(exported, LabelOf).Where(field => field.Value is JsonValue);
        return [.. values.Select(field => $"{field.Path} = {field.Value}")];
    }

    /// <summary>Names a list's item by what it is, since a later release may ship more items before it.</summary>
    private static string LabelOf(JsonNode item) => item is JsonObject members
        ? $"{Identifying.Select(key => members[key]).OfType<JsonValue>().FirstOrDefault()}"
        : "";

    [GeneratedRegex(@"unknown key .probe.\. The keys here are (.*)\.")]
    private static partial Regex KeysOnOffer();
}
