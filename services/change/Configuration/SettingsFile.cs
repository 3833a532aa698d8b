using Plm.Change.Model;
using Plm.Change.V1;
using Plm.Platform.Hooks;
using Plm.Platform.Text;

namespace Plm.Change.Configuration;

/// <summary>This service's sections of a configuration file. What a file leaves out stays.</summary>
internal sealed class SettingsFile(List<string> knownStates, List<string> knownTypes)
{
    public static string Write(Settings settings)
    {
        var indicators =
            from name in IndicatorRules.All
            let rule = settings.IndicatorOf(name)
            select new { Name = name, rule.States, Delegate = Optional.Text(rule.Delegate) };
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
            ImpactDelegates = settings.ImpactDelegates.Values.Column(
                hook => new { hook.Name, hook.Order, hook.Address, hook.Types.Supports, hook.Types.Except }),
            DuplicateLinks = new { Delegate = settings.DuplicatesDelegate },
            ChangePolicies = PolicySection.Write(settings),
        });
    }

    /// <summary>Edits the settings, and records each fault on its line.</summary>
    public void Apply(YamlValue root, Settings settings)
    {
        foreach (var (_, item) in root["indicators"].ByName("states", "delegate"))
        {
            var name = item["name"].Among([.. IndicatorRules.All]);
            var states = item.Has("states")
                ? NamesIn(item["states"], "state", knownStates)
                : Settings.DefaultIndicator(name).States;
            settings.Indicators[name] = new(states, AddressIn(item["delegate"]));
        }

        foreach (var (name, item) in root["baseline_impacts"].ByName("supports", "except", "default_intent", "intents"))
        {
            var usual = Settings.DefaultRule(item["name"].Among(Settings.BaselineKinds));
            settings.ImpactRules[name] = new(
                TypesIn(item),
                DefaultIntent: item.Has("default_intent") ? IntentIn(item["default_intent"]) : usual.DefaultIntent,
                Order: item.Has("intents") ? [.. item["intents"].Items().Select(IntentIn).Distinct()] : usual.Order);
        }

        var impactDelegates = root["impact_delegates"].ByName("order", "address", "supports", "except", "remove");
        foreach (var (name, item) in impactDelegates)
        {
            settings.ImpactDelegates.Remove(name);
            if (!item["remove"].Flag())
            {
                var order = item.Has("order") ? item["order"].Number() : 0;
                settings.ImpactDelegates[name] = new(name, order, AddressIn(item.Required("address")), TypesIn(item));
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

    private static string AddressIn(YamlValue value)
    {
        if (value.Text().Length == 0)
        {
            return "";
        }

        return value.Try(() => HookChannels.Validate(value.Text())) ?? "";
    }

    private ImpactorTypes TypesIn(YamlValue item) => new(
        Supports: item.Has("supports") ? NamesIn(item["supports"], "type", knownTypes) : ImpactorTypes.Notices.Supports,
        Except: NamesIn(item["except"], "type", knownTypes));
}
