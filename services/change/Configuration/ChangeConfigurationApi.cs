using Grpc.Core;
using Plm.Change.Impacts;
using Plm.Change.Indicators;
using Plm.Change.V1;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Platform.Text;

namespace Plm.Change.Configuration;

internal sealed class ChangeConfigurationApi(Database database, VersioningPeer versioning, Peers peers)
    : ConfigurationPartService.ConfigurationPartServiceBase
{
    public override Task<ApplyPartResponse> ApplyPart(ApplyPartRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
    {
        var file = new YamlFile(request.FileName, request.Yaml);
        var states = (await new LifecycleService.LifecycleServiceClient(peers.As(session.Call)).ListStatesAsync(new()))
            .States.Union(request.States).ToList();
        List<string> types = [.. (await versioning.TypePathsAsync(session.Call)).Keys, .. file.NamesIn("types")];
        await session.LockAsync("settings");
        var settings = await Settings.LoadAsync(session);
        var before = settings.Facts();
        Apply(file.Root, settings, states, types);
        file.ThrowIfFaulty();
        await settings.SaveAsync(session);
        var changes = Alteration.Between(before, settings.Facts());
        await session.LogAsync(changes);
        return new ApplyPartResponse { Changes = { changes.Select(change => $"{change}") } };
    });

    public override async Task<ExportPartResponse> ExportPart(ExportPartRequest request, ServerCallContext context)
    {
        static string? Text(string text) => text.Length > 0 ? text : null;

        var settings = await database.ReadAsync(Call.Of(context), Settings.LoadAsync);
        var sections = new
        {
            Indicators = IndicatorRules.All.Column(
                name => new
                {
                    Name = name,
                    settings.IndicatorOf(name).States,
                    Delegate = Text(settings.IndicatorOf(name).Delegate),
                }),
            BaselineImpacts = Settings.BaselineKinds.Select(kind => (Name: kind, Rule: settings.RuleOf(kind))).Column(
                one => new
                {
                    one.Name,
                    one.Rule.Types.Supports,
                    one.Rule.Types.Except,
                    DefaultIntent = Words.Of(one.Rule.DefaultIntent),
                    Intents = one.Rule.Order.Column(Words.Of),
                }),
            ImpactDelegates = settings.ImpactDelegates.Values.Column(
                hook => new { hook.Name, hook.Order, hook.Address, hook.Types.Supports, hook.Types.Except }),
            DuplicateLinks = new { Delegate = settings.DuplicatesDelegate },
        };
        return new() { Yaml = YamlFile.Write(sections) };
    }

    private static void Apply(YamlValue root, Settings settings, List<string> states, List<string> types)
    {
        ImpactorTypes TypesOf(YamlValue item) =>
            new(
                item.Has("supports") ? Among(item["supports"], "type", types) : ImpactorTypes.Notices.Supports,
                Among(item["except"], "type", types));

        foreach (var (_, item) in root["indicators"].ByName("states", "delegate"))
        {
            var name = item["name"].Among([.. IndicatorRules.All]);
            settings.Indicators[name] = new(
                item.Has("states") ? Among(item["states"], "state", states) : Settings.DefaultIndicator(name).States,
                Address(item["delegate"]));
        }

        foreach (var (name, item) in root["baseline_impacts"].ByName("supports", "except", "default_intent", "intents"))
        {
            var usual = Settings.DefaultRule(item["name"].Among(Settings.BaselineKinds));
            settings.ImpactRules[name] = new(
                TypesOf(item), item.Has("default_intent") ? IntentOf(item["default_intent"]) : usual.DefaultIntent,
                item.Has("intents") ? [.. item["intents"].Items().Select(IntentOf).Distinct()] : usual.Order);
        }

        var impactDelegates = root["impact_delegates"].ByName("order", "address", "supports", "except", "remove");
        foreach (var (name, item) in impactDelegates)
        {
            settings.ImpactDelegates.Remove(name);
            if (!item["remove"].Flag())
            {
                settings.ImpactDelegates[name] = new(
                    name, item.Has("order") ? item["order"].Number() : 0, Address(item.Required("address")),
                    TypesOf(item));
            }
        }

        if (root.Has("duplicate_links"))
        {
            settings.DuplicatesDelegate = Address(root["duplicate_links"].WithKeys("delegate")["delegate"]);
        }
    }

    private static string[] Among(YamlValue list, string kind, List<string> known) =>
        list.Items().Column(name => name.Known(kind, known));

    private static Intent IntentOf(YamlValue word) =>
        Words.Parse<Intent>(word.Among(Intents.DefaultOrder.Column(Words.Of))) ?? Intent.None;

    private static string Address(YamlValue value) =>
        value.Text().Length == 0 ? "" : value.Try(() => HookChannels.Validate(value.Text())) ?? "";
}
