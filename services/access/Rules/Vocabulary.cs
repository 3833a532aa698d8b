using Plm.Lifecycle.V1;
using Plm.Versioning.V1;

namespace Plm.Access.Rules;

/// <summary>The types and states that exist. A deny with a misspelt one would silently protect nothing.</summary>
internal sealed class Vocabulary(IReadOnlyDictionary<string, string[]> typePaths, IReadOnlyList<string> states)
{
    public static async Task<Vocabulary> FetchAsync(Peers peers, Call call)
    {
        var types = await new ObjectService.ObjectServiceClient(peers.AsSystem(call)).ListTypesAsync(new());
        var states = await new LifecycleService.LifecycleServiceClient(peers.AsSystem(call)).ListStatesAsync(new());
        return new(types.Types_.ToDictionary(type => type.Name, type => type.Path.ToArray()), states.States);
    }

    /// <summary>The same with what a configuration file adds.</summary>
    public Vocabulary With(ApplyPartResponse added) =>
        new(
            typePaths.UnionBy(
                added.Types_.ToDictionary(type => type.Key, type => type.Value.Split('/')),
                type => type.Key).ToDictionary(),
            [.. states.Union(added.States)]);

    public string Type(string text) => Among("the type", text, typePaths.Keys);

    public string State(string text) => Among("the state", text, states);

    public string[] PathOf(string type) => typePaths.GetValueOrDefault(type) ?? [];

    private static string Among(string field, string text, IEnumerable<string> known)
    {
        var key = text.Trim().ToLowerInvariant();
        return key.Length == 0 || known.Contains(key)
            ? key
            : throw Refuse.Field(field, $"one of {string.Join(", ", known)}", text);
    }
}
