using System.Text.Json;
using System.Text.Json.Serialization;
using Plm.Change.Impacts;
using Plm.Change.Indicators;
using Plm.Change.V1;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Change.Configuration;

/// <summary>The states in which a change counts, or null for all but resolved and canceled.</summary>
internal sealed record IndicatorRule(string[]? States, string Delegate);

/// <summary>Some types with all their subtypes, less others with theirs.</summary>
internal sealed record ImpactorTypes(string[] Supports, string[] Except)
{
    public static ImpactorTypes Notices { get; } = new(["change-notice"], []);

    public bool Admit(ObjectVersion item) =>
        item.TypePath.Intersect(Supports).Any() && !item.TypePath.Intersect(Except).Any();

    public override string ToString() =>
        string.Join(", ", Supports) + string.Concat(Except.Select(type => $", not {type}"));
}

internal sealed record ImpactRule(ImpactorTypes Types, Intent DefaultIntent, Intent[] Order);

internal sealed record ImpactDelegate(string Name, int Order, string Address, ImpactorTypes Types);

/// <summary>All that administrators set in this service. It is stored as JSON, so its names are a format.</summary>
internal sealed record Settings
{
    public static readonly string[] BaselineKinds = ["managed", "lot"];

    public Dictionary<string, IndicatorRule> Indicators { get; init; } = [];

    public Dictionary<string, ImpactRule> ImpactRules { get; init; } = [];

    public SortedDictionary<string, ImpactDelegate> ImpactDelegates { get; init; } = [];

    public string DuplicatesDelegate { get; set; } = "";

    [JsonIgnore]
    public bool HasIndicatorDelegate => Indicators.Values.Any(rule => rule.Delegate.Length > 0);

    public static async Task<Settings> LoadAsync(Session session) =>
        JsonSerializer.Deserialize<Settings>((await session.ScalarAsync<string>($"SELECT body FROM settings"))!)!;

    public static string KindOf(BaselineFacts baseline) => BaselineKinds[baseline.Lot is null ? 0 : 1];

    public static IndicatorRule DefaultIndicator(string name) =>
        new(name switch { "hanging" => ["resolved"], "variance" => ["approved"], _ => null }, "");

    public static ImpactRule DefaultRule(string kind) =>
        new(
            ImpactorTypes.Notices, kind == "lot" ? Intent.Replace : Intent.AddOrReplaceLatest,
            [.. Intents.DefaultOrder]);

    public Task SaveAsync(Session session) =>
        session.ExecuteAsync($"UPDATE settings SET body = {JsonSerializer.Serialize(this)}::json");

    public IndicatorRule IndicatorOf(string name) => Indicators.GetValueOrDefault(name) ?? DefaultIndicator(name);

    public ImpactRule RuleOf(string kind) => ImpactRules.GetValueOrDefault(kind) ?? DefaultRule(kind);

    public ImpactRule RuleFor(BaselineFacts baseline) => RuleOf(KindOf(baseline));

    public IEnumerable<ImpactDelegate> DelegatesFor(ObjectVersion notice) =>
        ImpactDelegates.Values.Where(hook => hook.Types.Admit(notice)).OrderBy(hook => hook.Order);

    public List<Fact> Facts() =>
    [
        .. IndicatorRules.All.Select(name =>
            new Fact(
                "indicator", name,
                $"{string.Join(", ", IndicatorOf(name).States ?? ["while open"])} {IndicatorOf(name).Delegate}"
                    .TrimEnd())),
        .. BaselineKinds.Select(kind =>
            new Fact(
                "baseline-impact", kind,
                $"{RuleOf(kind).Types}; {Words.Of(RuleOf(kind).DefaultIntent)}; "
                    + $"{string.Join(", ", RuleOf(kind).Order.Select(Words.Of))}")),
        .. ImpactDelegates.Values.Select(
            hook => new Fact("impact-delegate", hook.Name, $"{hook.Order}, {hook.Address}, {hook.Types}")),
        new("duplicate-links", "delegate", DuplicatesDelegate),
    ];
}
