using Plm.Effectivity.Model;
using Plm.Effectivity.Storage;
using Plm.Platform.Hooks;

namespace Plm.Effectivity.Formats;

internal sealed class FormatFinder(Database database, VersioningPeer versioning, HookChannels channels, Peers peers)
{
    /// <summary>
    /// Gives a way to find the format of any of some scopes. It makes each format once, since a delegate's format
    /// remembers its answers.
    /// </summary>
    public async Task<Func<EffectivityStamp, RangeFormat>> ForAsync(
        Call call, IEnumerable<EffectivityStamp> scopes, string locale = "", string container = "")
    {
        var rules = await database.ReadAsync(call, FormatStore.LoadAsync);
        var containers = rules.Exists(rule => rule.HasContainer()) ? await ContainersAsync(call, scopes) : [];
        var fallback = container.Length > 0 ? (await Containers.FetchAsync(peers, call)).KeyOf(container) : null;
        var made = new Dictionary<(EffectivityKind, long), RangeFormat>();
        return scope =>
        {
            if (!made.TryGetValue((scope.Kind, scope.ContextId), out var format))
            {
                format = Make(rules, scope, containers.GetValueOrDefault(scope.ContextId, fallback ?? ""), locale);
                made[(scope.Kind, scope.ContextId)] = format;
            }

            return format;
        };
    }

    /// <summary>The key of the container of each scope's context, by its master id.</summary>
    private async Task<Dictionary<long, string>> ContainersAsync(Call call, IEnumerable<EffectivityStamp> scopes)
    {
        var contexts = scopes.Select(scope => scope.ContextId).Except([0]).Column(ObjectRef.ToMaster);
        if (contexts.Length == 0)
        {
            return [];
        }

        var endItems = await versioning.GetAsync(call.Elevated(), contexts);
        return endItems.ToDictionary(endItem => endItem.MasterId, endItem => endItem.ContainerKey());
    }

    private RangeFormat Make(List<FormatRule> rules, EffectivityStamp scope, string container, string locale)
    {
        if (scope.Kind == EffectivityKind.Unspecified || !Enum.IsDefined(scope.Kind))
        {
            throw Refuse.Field("the kind of effectivity", "date, serial, lot, MSN or block", $"{scope.Kind}");
        }

        if (scope.Kind == EffectivityKind.Date)
        {
            return new DateFormat(locale);
        }

        var rule = FormatRule.Nearest(rules, scope, container);
        return rule?.Format switch
        {
            "pattern" => new NumberFormat(rule.Prefix, rule.Digits, rule.Suffix),
            "alphabetic" => new AlphabeticFormat(),
            "year-week" => new YearWeekFormat(),
            "delegate" => new DelegateFormat(channels.To(rule.Address), rule.Arithmetic),
            _ => new NumberFormat(),
        };
    }
}
