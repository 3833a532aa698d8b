using System.Text.Json.Serialization;
using Plm.Change.V1;
using Plm.Platform.Events;
using Plm.Versioning.V1;

namespace Plm.Change.Model;

/// <summary>The states in which a change counts, or null for all but resolved and canceled.</summary>
internal sealed record IndicatorRule(string[]? States, string Delegate)
{
    /// <summary>Patterns of further events on which the delegate is asked. Each starts with a service.</summary>
    public string[] Events { get; init; } = [];
}

/// <summary>Some types with all their subtypes, less others with theirs.</summary>
internal sealed record ImpactorTypes(string[] Supports, string[] Except)
{
    public static ImpactorTypes Notices { get; } = new(["change-notice"], []);

    public bool Admit(ObjectVersion item) => Admit(item.TypePath);

    public bool Admit(IReadOnlyList<string> typePath) =>
        typePath.Intersect(Supports).Any() && !typePath.Intersect(Except).Any();

    public bool Name(string type) => Supports.Contains(type) || Except.Contains(type);

    public override string ToString() =>
        string.Join(", ", Supports) + string.Concat(Except.Select(type => $", not {type}"));
}

internal sealed record ImpactRule(ImpactorTypes Types, Intent DefaultIntent, Intent[] Order);

/// <summary>The type of object to which a delegate applies intents itself, and which intents, in which order.</summary>
internal sealed record ImpactedRule(string Type, Intent DefaultIntent, Intent[] Order);

internal sealed record ImpactDelegate(string Name, int Order, string Address, ImpactorTypes Types)
{
    /// <summary>It gets a call of its own for each baseline or object.</summary>
    public bool OneAtATime { get; init; }

    /// <summary>Null for a delegate that advises on baselines.</summary>
    public ImpactedRule? Impacted { get; init; }
}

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

    [JsonIgnore]
    public List<string> FurtherEvents => [.. Indicators.Values.SelectMany(rule => rule.Events).Distinct()];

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

    /// <summary>Those that advise on baselines.</summary>
    public IEnumerable<ImpactDelegate> DelegatesFor(ObjectVersion notice) =>
        DelegatesInOrder().Where(hook => hook.Impacted is null && hook.Types.Admit(notice));

    /// <summary>Those that apply the notice's results to an object.</summary>
    public IEnumerable<ImpactDelegate> DelegatesFor(ObjectVersion notice, ObjectVersion impacted) => DelegatesInOrder()
        .Where(hook => hook.Impacted is { } rule && impacted.TypePath.Contains(rule.Type) && hook.Types.Admit(notice));

    public IEnumerable<ImpactDelegate> DelegatesInOrder() => ImpactDelegates.Values.OrderBy(hook => hook.Order);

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
        .. ImpactDelegates.Values.Where(hook => hook.Types.Name(type) || hook.Impacted?.Type == type)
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
        $"{string.Join(", ", rule.States ?? ["while open"])} {rule.Delegate} {string.Join(' ', rule.Events)}".TrimEnd();

    private static string Describe(ImpactRule rule) =>
        $"{rule.Types}; {Words.Of(rule.DefaultIntent)}; {string.Join(", ", rule.Order.Select(Words.Of))}";

    private static string Describe(ImpactDelegate hook)
    {
        var text = $"{hook.Order}, {hook.Address}, {hook.Types}{(hook.OneAtATime ? "; one at a time" : "")}";
        return hook.Impacted is { } rule
            ? $"{text}; {rule.Type}; {Words.Of(rule.DefaultIntent)}; {string.Join(", ", rule.Order.Select(Words.Of))}"
            : text;
    }
}
