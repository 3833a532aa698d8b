using Grpc.Core;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;
using Plm.Platform.Text;

namespace Plm.Versioning.Catalog;

internal sealed class TypeConfigurationApi(Database database, Peers peers)
    : ConfigurationPartService.ConfigurationPartServiceBase
{
    public override Task<ApplyPartResponse> ApplyPart(ApplyPartRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var states = await new LifecycleService.LifecycleServiceClient(peers.As(session.Call))
                .ListStatesAsync(new());
            var catalog = await TypeStore.LockAsync(session);
            var before = FactsOf(catalog);
            new TypeFile(
                new YamlFile(request.FileName, request.Yaml), catalog,
                [.. states.States.Union(request.States)]).Apply();
            var changes = Alteration.Between(before, FactsOf(catalog));
            await TypeStore.SaveAsync(session, catalog);
            await session.LogAsync(changes);
            return new ApplyPartResponse
            {
                Changes = { changes.Select(change => $"{change}") },
                Types_ = { catalog.All.ToDictionary(type => type.Name, type => string.Join('/', type.Path.Steps)) },
            };
        });

    public override async Task<ExportPartResponse> ExportPart(ExportPartRequest request, ServerCallContext context)
    {
        static string? Text(string text) => text.Length > 0 ? text : null;

        var catalog = await database.ReadAsync(Call.Of(context), TypeStore.LoadAsync);
        var series = catalog.Lists.OrderBy(list => list.Key, StringComparer.Ordinal)
            .Column(list => new { Name = list.Key, Labels = list.Value });
        var types = catalog.Definitions.Values.OrderBy(type => string.Join('/', type.Path), StringComparer.Ordinal)
            .Column(type => new
            {
                Name = type.Path[^1],
                Parent = type.Path.SkipLast(1).LastOrDefault(),
                Numbering = Text(type.Own.Numbering),
                Series = Text(type.Own.Series),
                SeriesAfter = type.Own.SeriesAfter.Count > 0 ? type.Own.SeriesAfter : null,
                Attributes = type.Own.Attributes.Column(attribute => new
                {
                    attribute.Name,
                    attribute.Kind,
                    Unit = Text(attribute.Unit),
                    Choices = attribute.Choices.Length > 0 ? attribute.Choices : null,
                    attribute.Required,
                }),
            });
        return new() { Yaml = YamlFile.Write(new { Series = series, Types = types }) };
    }

    private static List<Fact> FactsOf(TypeCatalog catalog) =>
    [
        .. catalog.Lists.Select(list => new Fact("series", list.Key, string.Join(' ', list.Value))),
        .. catalog.Definitions.Select(type => new Fact("type", type.Key, Describe(type.Value.Path, type.Value.Own))),
        .. catalog.Definitions.SelectMany(
            type => type.Value.Own.Attributes,
            (type, one) => new Fact("attribute", $"{type.Key}.{one.Name}", $"{one}")),
    ];

    private static string Describe(string[] path, TypeDefinition own)
    {
        var phases = own.SeriesAfter.OrderBy(phase => phase.Key, StringComparer.Ordinal)
            .Select(p => $"{p.Value} after {p.Key}");
        string[] words = [string.Join('/', path), own.Numbering, own.Series, .. phases];
        return string.Join(", ", words.Where(word => word.Length > 0));
    }
}
