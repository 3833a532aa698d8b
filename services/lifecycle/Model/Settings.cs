using System.Text.Json.Serialization;
using Plm.Platform.Events;
using Team = System.Collections.Generic.SortedDictionary<string, string[]>;

namespace Plm.Lifecycle.Model;

/// <summary>A template apart from its definitions.</summary>
internal sealed record TemplateMaster(int Version)
{
    public const string SystemCabinet = "/System";

    public bool Enabled { get; init; } = true;

    public string Location { get; init; } = SystemCabinet;

    public string CheckedOutBy { get; init; } = "";

    /// <summary>The working copy's version, which is negative. It is stored as 0 when there is none.</summary>
    public int WorkingVersion { get; init; }

    public string Describe() => $"version {Version}" + (WorkingVersion < 0 ? $", working copy {-WorkingVersion}" : "");

    public static string CabinetOf(string user) => $"/@{user}";
}

/// <summary>The life cycle and team of a new object of a type, in a container or with none in any.</summary>
internal sealed record LifecycleRule(string Type, string Container, string Lifecycle, string Team)
{
    [JsonIgnore]
    public string Scope => Container.Length == 0 ? Type : $"{Type} in {Container}";
}

/// <summary>All that administrators set in this service. It is stored as JSON, so its names are a format.</summary>
internal sealed record Settings
{
    public SortedDictionary<string, TemplateMaster> Masters { get; init; } = [];

    public SortedDictionary<string, Team> Teams { get; init; } = [];

    public SortedDictionary<string, Team> ContainerTeams { get; init; } = [];

    public List<LifecycleRule> Rules { get; init; } = [];

    /// <summary>Containers are stored by key, and shown by name. What is mapped to null is dropped.</summary>
    public void MapContainers(Func<string, string?> map)
    {
        var teams = ContainerTeams.ToList();
        ContainerTeams.Clear();
        foreach (var (container, team) in teams)
        {
            if (map(container) is { } mapped)
            {
                ContainerTeams[mapped] = team;
            }
        }

        var rules = Rules.ToList();
        Rules.Clear();
        Rules.AddRange(
            from rule in rules
            let mapped = map(rule.Container)
            where mapped is not null
            select rule with { Container = mapped });
    }

    public List<Fact> Facts()
    {
        static string Describe(Team team) =>
            string.Join("; ", team.Select(role => $"{role.Key}: {string.Join(", ", role.Value)}"));

        return
        [
            .. Masters.Select(one => new Fact("lifecycle", one.Key, one.Value.Describe())),
            .. Teams.Select(one => new Fact("team", one.Key, Describe(one.Value))),
            .. ContainerTeams.Select(one => new Fact("container-team", one.Key, Describe(one.Value))),
            .. Rules.Select(rule => new Fact("lifecycle-rule", rule.Scope, $"{rule.Lifecycle} {rule.Team}".TrimEnd())),
        ];
    }
}
