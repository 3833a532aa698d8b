using Plm.Change.Model;
using Plm.Change.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Platform.Text;

namespace Plm.Change.Configuration;

/// <summary>This service's sections of a configuration file. What a file leaves out stays.</summary>
internal sealed class SettingsFile(List<string> knownStates, List<string> knownTypes)
{
    private static readonly string[] LogsAboutVersions = ["versioning", "lifecycle", "workflow", "change", "access"];

    public static string Write(Settings settings)
    {
        var indicators =
            from name in IndicatorRules.All
            let rule = settings.IndicatorOf(name)
            select new
            {
                Name = name,
                rule.States,
                Delegate = Optional.Text(rule.Delegate),
                Events = rule.Events.Length > 0 ? rule.Events : null,
            };
        var impactRules =
            from kind in Settings.BaselineKinds
            let rule = settings.RuleOf(kind)
            select new
            {
                Name = kind,
                rule.Types.Supports,
                rule.Types.Except,
                DefaultIntent = Words.Of(rule.DefaultIntent),
                Intents = rule.Order.Column(Words.Of),
            };
        return YamlFile.Write(new
        {
            Indicators = indicators.ToArray(),
            BaselineImpacts = impactRules.ToArray(),
            ImpactDelegates = settings.ImpactDelegates.Values.Column(hook => new
            {
                hook.Name,
                hook.Order,
                hook.Address,
                hook.Types.Supports,
                hook.Types.Except,
                hook.OneAtATime,
                Impacted = hook.Impacted?.Type,
                DefaultIntent = hook.Impacted is null ? null : Words.Of(hook.Impacted.DefaultIntent),
                Intents = hook.Impacted?.Order.Column(Words.Of),
            }),
            DuplicateLinks = new { Delegate = settings.DuplicatesDelegate },
            ChangePolicies = PolicySection.Write(settings),
        });
    }

    /// <summary>Edits the settings, and records each fault on its line.</summary>
    public void Apply(YamlValue root, Settings settings)
    {
        foreach (var (_, item) in root["indicators"].ByName("states", "delegate", "events"))
        {
            var name = item["name"].Among([.. IndicatorRules.All]);
            var states = item.Has("states")
                ? NamesIn(item["states"], "state", knownStates)
                : Settings.DefaultIndicator(name).States;
            settings.Indicators[name] = new(states, AddressIn(item["delegate"])) { Events = EventsIn(item) };
        }

        foreach (var (name, item) in root["baseline_impacts"].ByName("supports", "except", "default_intent", "intents"))
        {
            var usual = Settings.DefaultRule(item["name"].Among(Settings.BaselineKinds));
            settings.ImpactRules[name] = new(
                TypesIn(item),
                DefaultIntent: item.Has("default_intent") ? IntentIn(item["default_intent"]) : usual.DefaultIntent,
                OrderIn(item));
        }

        var impactDelegates = root["impact_delegates"].ByName(
            "order", "address", "supports", "except", "one_at_a_time", "impacted", "default_intent", "intents",
            "remove");
        foreach (var (name, item) in impactDelegates)
        {
            settings.ImpactDelegates.Remove(name);
            if (!item["remove"].Flag())
            {
                var order = item.Has("order") ? item["order"].Number() : 0;
                settings.ImpactDelegates[name] = new(name, order, AddressIn(item.Required("address")), TypesIn(item))
                {
                    OneAtATime = item["one_at_a_time"].Flag(),
                    Impacted = ImpactedIn(item),
                };
            }
        }

        if (root.Has("duplicate_links"))
        {
            settings.DuplicatesDelegate = AddressIn(root["duplicate_links"].WithKeys("delegate")["delegate"]);
        }
    }

    private static string[] NamesIn(YamlValue list, string kind, List<string> known) =>
        list.Items().Column(name => name.Known(kind, known));

    private static Intent IntentIn(YamlValue word) =>
        Words.Parse<Intent>(word.Among(Intents.DefaultOrder.Column(Words.Of))) ?? Intent.None;

    private static Intent[] OrderIn(YamlValue item) =>
        [.. item.Has("intents") ? item["intents"].Items().Select(IntentIn).Distinct() : Intents.DefaultOrder];

    private static string[] EventsIn(YamlValue indicator)
    {
        var patterns = indicator["events"].Items();
        if (patterns.Count > 0 && indicator["delegate"].Text().Length == 0)
        {
            indicator["events"].Fault("further events need a delegate, since the built-in rule does not rest on them.");
        }

        foreach (var pattern in patterns)
        {
            var words = pattern.Text().Split('.');
            var canMatch = LogsAboutVersions.Contains(words[0]) && (words.Length == 3 || words.Contains("#"));
            if (pattern.Attempt(() => _ = new KeyPattern(pattern.Text())) && !canMatch)
            {
                pattern.Fault(
                    $"expected a pattern such as versioning.checked-in.#, but found {Refuse.Quote(pattern.Text())}. "
                    + $"It starts with one of {string.Join(", ", LogsAboutVersions)}.");
            }
        }

        return [.. patterns.Select(pattern => pattern.Text()).Distinct()];
    }

    private static string AddressIn(YamlValue value)
    {
        if (value.Text().Length == 0)
        {
            return "";
        }

        return value.Try(() => HookChannels.Validate(value.Text())) ?? "";
    }

    private ImpactedRule? ImpactedIn(YamlValue item)
    {
        if (item.Has("impacted"))
        {
            return new(
                item["impacted"].Known("type", knownTypes.Except(["baseline", "folder", "sandbox"])),
                item.Has("default_intent") ? IntentIn(item["default_intent"]) : Intent.AddOrReplaceLatest,
                OrderIn(item));
        }

        if (item.Has("default_intent") || item.Has("intents"))
        {
            item.Fault("default_intent and intents need impacted. Those of baselines are under baseline_impacts.");
        }

        return null;
    }

    private ImpactorTypes TypesIn(YamlValue item) => new(
        Supports: item.Has("supports") ? NamesIn(item["supports"], "type", knownTypes) : ImpactorTypes.Notices.Supports,
        Except: NamesIn(item["except"], "type", knownTypes));
}
