using Grpc.Core;
using Plm.Effectivity.Model;
using Plm.Effectivity.Storage;
using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Effectivity.Formats;

internal sealed class FormatConfigurationApi(Database database, VersioningPeer versioning, Peers peers)
    : ConfigurationPartService.ConfigurationPartServiceBase
{
    public override Task<ApplyPartResponse> ApplyPart(ApplyPartRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var call = session.Call;
            var file = new YamlFile(request.FileName, request.Yaml);
            var items = file.Root["effectivity_formats"].Items();
            var contexts = new VersionLookup(await FindAsync(call, FormatFile.ContextsIn(items)));
            var containers = await Containers.FetchAsync(peers, call);
            await FormatStore.LockAsync(session);
            var before = FormatRule.MapContainers(await FormatStore.LoadAsync(session), containers.NameOf);
            var after = FormatFile.Apply(before, items, contexts, containers);
            file.ThrowIfFaulty();
            var changes = Alteration.Between(await FactsAsync(call, before), await FactsAsync(call, after));
            await FormatStore.ReplaceAllAsync(session, FormatRule.MapContainers(after, containers.KeyOf));
            await session.LogAsync(changes);
            return new ApplyPartResponse { Changes = { changes.Select(change => $"{change}") } };
        });

    public override async Task<ExportPartResponse> ExportPart(ExportPartRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var stored = await database.ReadAsync(call, FormatStore.LoadAsync);
        var containers = await Containers.FetchAsync(peers, call);
        var described = await DescribeAsync(call, FormatRule.MapContainers(stored, containers.NameOf));
        return new() { Yaml = YamlFile.Write(new { EffectivityFormats = described.Column(one => one.Fields) }) };
    }

    private Task<List<ObjectVersion>> FindAsync(Call call, IEnumerable<ObjectRef> references) =>
        versioning.GetAsync(call, new GetObjectsRequest { Objects = { references }, AllowMissing = true });

    private async Task<List<Fact>> FactsAsync(Call call, List<FormatRule> rules) =>
        (await DescribeAsync(call, rules)).ConvertAll(one =>
        {
            var settings = one.Fields.Skip(1).Select(field => $"{field.Key} {field.Value}");
            return new Fact("format", one.Fields["kind"], string.Join(", ", settings), one.Scope);
        });

    /// <summary>A rule whose context has been deleted is left out.</summary>
    private async Task<List<DescribedRule>> DescribeAsync(Call call, List<FormatRule> rules)
    {
        var contextIds = rules.Where(rule => rule.HasContext()).Select(rule => rule.ContextId).Distinct();
        var contexts = await FindAsync(call, contextIds.Select(ObjectRef.ToMaster));
        var numbers = contexts.ToDictionary(context => context.MasterId, context => context.Number);
        return
        [
            .. from rule in rules
               let number = numbers.GetValueOrDefault(rule.ContextId)
               where number is not null || !rule.HasContext()
               select new DescribedRule(rule.Scope(), FormatFile.FieldsOf(rule, number)),
        ];
    }

    private sealed record DescribedRule(FormatScope Scope, Dictionary<string, string> Fields);
}
