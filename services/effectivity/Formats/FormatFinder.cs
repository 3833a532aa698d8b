using System.Text.Json;
using Plm.Platform.Hooks;

namespace Plm.Effectivity.Formats;

/// <summary>Says which format holds for a kind: in a context, in a container, or with neither, everywhere.</summary>
internal sealed record FormatRule(
    EffectivityKind Kind,
    long ContextId,
    string Container,
    string Format,
    string Prefix,
    int Digits,
    string Suffix,
    string Address,
    bool Arithmetic)
{
    public static Task<List<FormatRule>> LoadAsync(Session session) =>
        session.QueryAsync(
            $"SELECT rule FROM formats", row => JsonSerializer.Deserialize<FormatRule>(row.Text("rule"))!);
}

internal sealed class FormatFinder(Database database, VersioningPeer versioning, HookChannels channels)
{
    /// <summary>Gives a way to find the format of any of some scopes.</summary>
    public async Task<Func<EffectivityStamp, RangeFormat>> ForAsync(
        Call call, IEnumerable<EffectivityStamp> scopes, string locale = "", string container = "")
    {
        var rules = await database.ReadAsync(call, FormatRule.LoadAsync);
        var contexts = scopes.Select(scope => scope.ContextId).Except([0]).Column(ObjectRef.ToMaster);
        var containers = rules.Exists(rule => rule.Container.Length > 0) && contexts.Length > 0
            ? (await versioning.GetAsync(call.Elevated(), contexts))
                .ToDictionary(one => one.MasterId, one => one.Container)
            : [];
        var found = new Dictionary<(EffectivityKind, long), RangeFormat>();
        return scope => found.GetValueOrDefault((scope.Kind, scope.ContextId))
            ?? (found[(scope.Kind, scope.ContextId)] = scope.Kind switch
            {
                EffectivityKind.Date => new DateFormat(locale),
                > EffectivityKind.Date when Enum.IsDefined(scope.Kind) =>
                    Create(Nearest(rules, scope, containers.GetValueOrDefault(scope.ContextId, container))),
                _ => throw Refuse.Field("the kind of effectivity", "date, serial, lot, MSN or block", $"{scope.Kind}"),
            });
    }

    private static FormatRule? Nearest(List<FormatRule> rules, EffectivityStamp scope, string container) => rules
        .Where(rule => rule.Kind == scope.Kind && (rule.ContextId == 0 || rule.ContextId == scope.ContextId))
        .Where(
            rule => rule.Container.Length == 0 || NameKey.Of(rule.Container) == NameKey.Of(container))
        .MaxBy(rule => (rule.ContextId != 0, rule.Container.Length > 0));

    private RangeFormat Create(FormatRule? rule) => rule?.Format switch
    {
        "pattern" => new NumberFormat(rule.Prefix, rule.Digits, rule.Suffix),
        "alphabetic" => new AlphabeticFormat(),
        "year-week" => new YearWeekFormat(),
        "delegate" => new DelegateFormat(channels.To(rule.Address), rule.Arithmetic),
        _ => new NumberFormat(),
    };
}
