using System.Text.Json.Serialization;
using Plm.Change.V1;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Change.Model;

/// <summary>The states in which a change counts, or null for all but resolved and canceled.</summary>
internal sealed record IndicatorRule(string[]? States, string Delegate);

/// <summary>Some types with all their subtypes, less others with theirs.</summary>
internal sealed record ImpactorTypes(string[] Supports, string[] Except)
{
    public static ImpactorTypes Notices { get; } = new(["change-notice"], []);

    public bool Admit(ObjectVersion item) =>
        item.TypePath.Intersect(Supports).Any() && !item.TypePath.Intersect(Except).Any();

    public bool Name(string type) => Supports.Contains(type) || Except.Contains(type);

    public override string ToString() =>
        string.Join(", ", Supports) + string.Concat(Except.Select(type => $", not {type}"));
}

internal sealed record ImpactRule(ImpactorTypes Types, Intent DefaultIntent, Intent[] Order);

internal sealed record ImpactDelegate(string Name, int Order, string Address, ImpactorTypes Types);

/// <summary>All that administrators set in this service. It is stored as JSON, so its names are a format.</summary>
internal sealed record Settings
{
    private const string ManagedKind = "managed";
    private const string LotKind = "lot";

    public static readonly string[] BaselineKinds = [ManagedKind, LotKind];

    public Dictionary<string, IndicatorRule> Indicators { get; init; } = [];

    public Dictionary<string, ImpactRule> ImpactRules { get; init; } = [];

    public SortedDictionary<string, ImpactDelegate> ImpactDelegates { get; init; } = [];

    public List<ChangePolicy> Policies { get; init; } = [];

    public string DuplicatesDelegate { get; set; } = "";

    [JsonIgnore]
    public bool HasIndicatorDelegate => Indicators.Values.Any(rule => rule.Delegate.Length > 0);

    public static string KindOf(BaselineFacts baseline) => baseline.Lot is null ? ManagedKind : LotKind;

    public static IndicatorRule DefaultIndicator(string name) => name switch
    {
        IndicatorRules.Hanging => new([ItemStates.Resolved], Delegate: ""),
        IndicatorRules.Variance => new([ItemStates.Approved], Delegate: ""),
        _ => new(States: null, Delegate: ""),
    };

    public static ImpactRule DefaultRule(string kind) => new(
        ImpactorTypes.Notices,
        DefaultIntent: kind == LotKind ? Intent.Replace : Intent.AddOrReplaceLatest,
        [.. Intents.DefaultOrder]);

    public IndicatorRule IndicatorOf(string name) => Indicators.GetValueOrDefault(name) ?? DefaultIndicator(name);

    public ImpactRule RuleOf(string kind) => ImpactRules.GetValueOrDefault(kind) ?? DefaultRule(kind);

    public ImpactRule RuleFor(BaselineFacts baseline) => RuleOf(KindOf(baseline));

    public IEnumerable<ImpactDelegate> DelegatesFor(ObjectVersion notice) =>
        ImpactDelegates.Values.Where(hook => hook.Types.Admit(notice)).OrderBy(hook => hook.Order);

    /// <summary>Containers are stored by key, and shown by name. What is mapped to null is dropped.</summary>
    public void MapContainers(Func<string, string?> map)
    {
        var policies = Policies.ToList();
        Policies.Clear();
        Policies.AddRange(
            from policy in policies
            let mapped = map(policy.Container)
            where mapped is not null
            select policy with { Container = mapped });
    }

    /// <summary>The entries that name a type, as a configuration file has them.</summary>
    public IEnumerable<string> UsesOf(string type) =>
    [
        .. Policies.Where(policy => policy.Type == type).Select(_ => "an entry of change_policies"),
        .. ImpactRules.Where(rule => rule.Value.Types.Name(type)).Select(rule => $"{rule.Key} in baseline_impacts"),
        .. ImpactDelegates.Values.Where(hook => hook.Types.Name(type))
            .Select(hook => $"{hook.Name} in impact_delegates"),
    ];

    public List<Fact> Facts() =>
    [
        .. IndicatorRules.All.Select(name => new Fact("indicator", name, Describe(IndicatorOf(name)))),
        .. BaselineKinds.Select(kind => new Fact("baseline-impact", kind, Describe(RuleOf(kind)))),
        .. ImpactDelegates.Values.Select(hook => new Fact("impact-delegate", hook.Name, Describe(hook))),
        .. Policies.Select(policy => new Fact("change-policy", policy.Scope(), $"{policy}")),
        new("duplicate-links", "delegate", DuplicatesDelegate),
    ];

    private static string Describe(IndicatorRule rule) =>
        $"{string.Join(", ", rule.States ?? ["while open"])} {rule.Delegate}".TrimEnd();

    private static string Describe(ImpactRule rule) =>
        $"{rule.Types}; {Words.Of(rule.DefaultIntent)}; {string.Join(", ", rule.Order.Select(Words.Of))}";

    private static string Describe(ImpactDelegate hook) => $"{hook.Order}, {hook.Address}, {hook.Types}";
}
