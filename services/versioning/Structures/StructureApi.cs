using Grpc.Core;
using Plm.Versioning.Objects;
using Plm.Versioning.Stamps;
using Plm.Versioning.Types;
using Plm.Versioning.V1;

namespace Plm.Versioning.Structures;

internal sealed class StructureApi(
    Database database, Finder finder, Resolver resolver, RevisionCache cache, UseFinder uses, LineEditor editor,
    ChildReplacement replacement, Limits limits)
    : StructureService.StructureServiceBase
{
    public override async Task Expand(
        ExpandRequest request, IServerStreamWriter<ExpandResponse> responseStream, ServerCallContext context)
    {
        var graph = await resolver.ResolveAsync(database, Call.Of(context), request.Structure);
        if (graph.CountRows() > limits.ExpansionRows)
        {
            throw Refuse.Limit(nameof(limits.ExpansionRows), limits.ExpansionRows);
        }

        await responseStream.WritePartsAsync(new(), part => part.Rows, graph.Rows(request.Explain));
    }

    public override async Task GetTotals(
        GetTotalsRequest request, IServerStreamWriter<GetTotalsResponse> responseStream, ServerCallContext context)
    {
        var graph = await resolver.ResolveAsync(database, Call.Of(context), request.Structure);
        await responseStream.WritePartsAsync(
            new() { Incomplete = graph.IsIncomplete, Warnings = { graph.Assumptions() } }, part => part.Totals,
            graph.Totals());
    }

    public override async Task DiffStructures(
        DiffStructuresRequest request, IServerStreamWriter<DiffStructuresResponse> responseStream,
        ServerCallContext context) =>
        await responseStream.WritePartsAsync(
            await resolver.DiffAsync(database, Call.Of(context), request.Before, request.After));

    public override async Task<SumAttributeResponse> SumAttribute(
        SumAttributeRequest request, ServerCallContext context)
    {
        var (call, name) = (Call.Of(context), request.Attribute.Trim().ToLowerInvariant());
        var catalog = await database.ReadAsync(call, TypeCatalog.LoadAsync);
        var types = catalog.All.Where(type => type.Attributes.Any(one => one.Name == name && one.Kind == "number"));
        return types.Select(type => type.Name).ToHashSet() is { Count: > 0 } numeric
            ? AttributeSum.Of(
                await resolver.ResolveAsync(database, call, request.Structure, withAttributes: true), name, numeric)
            : throw Refuse.NotFound("numeric attribute", request.Attribute);
    }

    public override Task<ListEffectivityHistoryResponse> ListEffectivityHistory(
        ListEffectivityHistoryRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var periods = await StampStore.EffectivityHistoryAsync(
                session, (await finder.ReadOneAsync(session, request.Object)).Id);
            var contexts = await finder.ReadableNumbersAsync(session, periods.Select(period => period.Stamp.ContextId));
            periods.ForEach(period => period.Stamp.Context = contexts.GetValueOrDefault(period.Stamp.ContextId, ""));
            return new ListEffectivityHistoryResponse { Periods = { periods } };
        });

    public override async Task WhereUsed(
        WhereUsedRequest request, IServerStreamWriter<WhereUsedResponse> responseStream, ServerCallContext context)
    {
        var call = Call.Of(context);
        var picker = await resolver.PickerForAsync(call, request.Configuration) with { Cache = cache };
        await responseStream.WritePartsAsync(
            await database.ReadAsync(call, session => uses.FindAsync(session, request, picker)));
    }

    public override async Task DiffVersions(
        DiffVersionsRequest request, IServerStreamWriter<DiffVersionsResponse> responseStream,
        ServerCallContext context)
    {
        var ids = request.Pairs.Select(pair => pair.BeforeId)
            .Where(id => id != 0).Concat(request.Pairs.Select(pair => pair.AfterId));
        var (versions, lines, numbers) = await database.ReadAsync(
            Call.Of(context), session => VersionLinesAsync(session, ids.Column(ObjectRef.ToVersion)));
        var parents = versions.ToDictionary(version => version.Id, version => version.Number);
        var differences =
            from pair in request.Pairs
            from match in LinePairs.Match(lines[pair.BeforeId], lines[pair.AfterId])
            let child = numbers.GetValueOrDefault((match.Right ?? match.Left)!.ChildId)
            where child is not null
            from difference in LinePairs.Compare(parents[pair.AfterId], child, match.Left, match.Right, numbers)
            select difference;
        await responseStream.WritePartsAsync(
            new() { Incomplete = lines.SelectMany(of => of).Any(line => !numbers.ContainsKey(line.ChildId)) },
            part => part.Differences, differences);
    }

    public override async Task ListLines(
        ListLinesRequest request, IServerStreamWriter<ListLinesResponse> responseStream, ServerCallContext context)
    {
        var call = Call.Of(context);
        var (versions, lines, numbers) = await database.ReadAsync(
            call, session => VersionLinesAsync(session, request.Parents, request.WorkingCopies ? call.User : ""));
        var listed =
            from version in versions
            from line in lines[version.Id]
            select new ParentLine { VersionId = version.Id, Line = line.ToMessage(numbers) };
        await responseStream.WritePartsAsync(new(), part => part.Lines, listed);
    }

    public override Task<EditLinesResponse> EditLines(EditLinesRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, session => editor.EditAsync(session, request));

    public override Task<ReplaceChildResponse> ReplaceChild(ReplaceChildRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
            new ReplaceChildResponse { Parents = { await replacement.ReplaceAsync(session, request) } });

    private async Task<VersionLines> VersionLinesAsync(
        Session session, IReadOnlyCollection<ObjectRef> references, string viewer = "")
    {
        var versions = await VersionStore.ReloadAsync(
            session, (await finder.ReadAsync(session, references)).Named, viewer);
        var lines = await LineStore.LoadAsync(session, versions.Select(version => version.IterationId));
        var byVersion = versions.SelectMany(v => lines[v.IterationId], (v, line) => (v.Id, line))
            .ToLookup(e => e.Id, e => e.line);
        var numbers = await finder.ReadableNumbersAsync(
            session, lines.SelectMany(of => of).SelectMany(line => line.Parts));
        return new(versions, byVersion, numbers);
    }

    private sealed record VersionLines(
        List<ObjectVersion> Versions, ILookup<long, BomLine> ByVersion, Dictionary<long, string> ReadableNumbers);
}
