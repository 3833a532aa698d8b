using Grpc.Core;
using Plm.Versioning.Drafts;
using Plm.Versioning.Editing;
using Plm.Versioning.Resolving;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Api;

internal sealed class StructureApi(
    Database database,
    Finder finder,
    NumberReader numbers,
    Presenter presenter,
    QuestionReader questions,
    StructureReader structures,
    UseFinder uses,
    SuccessorPlanner successors,
    VersionComparer comparer,
    LineEditor editor,
    DraftLines draftLines,
    NoticeResults results,
    WithdrawnParts withdrawn,
    ChildReplacement replacement,
    Limits limits)
    : StructureService.StructureServiceBase
{
    public override async Task Expand(
        ExpandRequest request, IServerStreamWriter<ExpandResponse> responseStream, ServerCallContext context)
    {
        var graph = await structures.ReadAsync(Call.Of(context), request.Structure);
        graph.RequireExpandable(limits);
        var rows = graph.Occurrences().Select(one => one.ToRow(graph.SubstituteNumbers, request.Explain))
            .Select(graph.Variances.AddTo);
        await responseStream.WritePartsAsync(
            new() { Incomplete = graph.IsIncomplete, Warnings = { new Assumptions(graph).Warnings } },
            part => part.Rows,
            rows);
    }

    public override async Task GetTotals(
        GetTotalsRequest request, IServerStreamWriter<GetTotalsResponse> responseStream, ServerCallContext context)
    {
        var graph = await structures.ReadAsync(Call.Of(context), request.Structure);
        var assumptions = new Assumptions(graph);
        await responseStream.WritePartsAsync(
            new() { Incomplete = graph.IsIncomplete, Warnings = { assumptions.Warnings, Totals.Warnings(graph) } },
            part => part.Totals,
            Totals.Of(graph).Select(need => need.ToMessage(assumptions, graph.Variances)));
    }

    public override async Task DiffStructures(
        DiffStructuresRequest request,
        IServerStreamWriter<DiffStructuresResponse> responseStream,
        ServerCallContext context) =>
        await responseStream.WritePartsAsync(
            await structures.DiffAsync(Call.Of(context), request));

    public override async Task<SumAttributeResponse> SumAttribute(
        SumAttributeRequest request, ServerCallContext context)
    {
        var (graph, sum) = await structures.SumAsync(Call.Of(context), request.Structure, request.Attribute);
        return new()
        {
            Totals = { sum.Sums },
            Lacking = { sum.Lacking },
            Incomplete = graph.IsIncomplete,
            Warnings = { sum.Warnings },
        };
    }

    public override Task<ListEffectivityHistoryResponse> ListEffectivityHistory(
        ListEffectivityHistoryRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var version = await finder.GetOneAsync(session, request.Object.ToModel());
            return await RangeHistories.ForUserAsync(session, version.Id, numbers);
        });

    public override async Task WhereUsed(
        WhereUsedRequest request, IServerStreamWriter<WhereUsedResponse> responseStream, ServerCallContext context)
    {
        var call = Call.Of(context);
        var part = request.Part.ToModel();
        var question = await questions.ReadAsync(call, request.Configuration);
        var found = await database.ReadAsync(call, session => request.AllLevels
            ? uses.AllUsesAsync(session, part, question)
            : uses.DirectUsesAsync(session, part, question));
        await responseStream.WritePartsAsync(found.ToMessage(marksEndItems: request.AllLevels));
    }

    public override Task<PlanSuccessorsResponse> PlanSuccessors(
        PlanSuccessorsRequest request, ServerCallContext context) => successors.PlanAsync(Call.Of(context), request);

    public override async Task DiffVersions(
        DiffVersionsRequest request,
        IServerStreamWriter<DiffVersionsResponse> responseStream,
        ServerCallContext context)
    {
        var pairs = request.Pairs.Column(pair =>
            (Before: VersionId.OrNone(pair.BeforeId), After: new VersionId(pair.AfterId)));
        if (request.Contents)
        {
            var call = Call.Of(context);
            var assumed = Question.AssumedOrNone(request.Assumed.Select(change => change.ToModel()));
            var found = await database.ReadAsync(call, session => comparer.CompareAsync(session, pairs, assumed));
            var hidesAny = found.Exists(one => one.IsRestricted);
            await responseStream.WritePartsAsync(
                new() { Incomplete = hidesAny }, part => part.Differences, found.ToMessages(withIds: call.IsService));
            return;
        }

        var ids = pairs.Select(pair => pair.Before).OfType<VersionId>().Concat(pairs.Select(pair => pair.After));
        var (parents, readable) = await database.ReadAsync(
            Call.Of(context), session => LinesOfAsync(session, ids.Column(VersionRef.To), viewer: null));

        var byId = parents.ToDictionary(parent => parent.Version.Id);
        var differences =
            from pair in pairs
            let after = byId[pair.After]
            from lines in LinePairs.Match(pair.Before is { } before ? byId[before].Lines : [], after.Lines)
            where readable.Has(lines.ChildId)
            from difference in LinePairs.Compare(after.Version.Number.Text, readable[lines.ChildId], lines, readable)
            select difference.ToMessage();
        var isIncomplete = parents.SelectMany(parent => parent.Lines).Any(line => !readable.Has(line.ChildId));
        await responseStream.WritePartsAsync(
            new() { Incomplete = isIncomplete }, part => part.Differences, differences);
    }

    public override async Task ListLines(
        ListLinesRequest request, IServerStreamWriter<ListLinesResponse> responseStream, ServerCallContext context)
    {
        var call = Call.Of(context);
        var viewer = request.WorkingCopies ? call.User : null;
        var (parents, readable) = await database.ReadAsync(
            call, session => LinesOfAsync(session, request.Parents.ToModel(), viewer, request.Iteration));
        var listed =
            from parent in parents
            from line in parent.Lines
            select new ParentLine { VersionId = parent.Version.Id.Value, Line = line.ToMessage(readable) };
        await responseStream.WritePartsAsync(new(), part => part.Lines, listed);
    }

    public override async Task<EditLinesResponse> EditLines(EditLinesRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var answer = await database.WriteOnceAsync(call, request, session => EditLinesAsync(session, request));
        if (request.Parent.ToModel().Change is { Length: > 0 } change)
        {
            await results.AwaitLinksAsync(call, new() { Number = change }, answer.Warnings.Add);
        }

        return answer;
    }

    public override Task<ReplaceChildResponse> ReplaceChild(ReplaceChildRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var parents = await replacement.ReplaceAsync(
                session,
                request.Parents.ToModel(),
                request.Child.ToModel(),
                request.Replacement.ToModel(),
                request.Note);
            return new ReplaceChildResponse { Parents = { await presenter.ShowWrittenAsync(session, parents) } };
        });

    private static async Task<Version> AtIterationAsync(Session session, List<Version> named, int iteration)
    {
        if (named is not [var only])
        {
            throw Refuse.Invalid("With an iteration, name one parent.");
        }

        return (await VersionStore.HistoryAsync(session, named)).Find(one => one.Iteration == iteration)
            ?? throw Refuse.NotFound($"iteration of {only.Label} with the number", $"{iteration}");
    }

    private async Task<EditLinesResponse> EditLinesAsync(Session session, EditLinesRequest request)
    {
        var changes = request.Edits.Column(edit => edit.ToModel());
        var reference = request.Parent.ToModel();
        var warnings = new List<string>();
        var (parent, lines) = reference.Change.Length > 0 || request.Effectivity is not null
            ? await draftLines.EditAsync(session, reference, changes, request.Effectivity, warnings.Add)
            : await editor.EditAsync(session, reference, changes);
        warnings.AddRange(await withdrawn.WarningsAsync(session, changes));
        var readable = await numbers.OfAsync(session, lines.SelectMany(line => line.Parts));
        return new EditLinesResponse
        {
            Parent = VersionMessages.Plain(parent),
            Lines = { lines.Select(line => line.ToMessage(readable)) },
            Warnings = { warnings, DesignatorList.Warnings(lines, readable) },
        };
    }

    private async Task<(List<(Version Version, Line[] Lines)> Parents, ReadableNumbers Readable)> LinesOfAsync(
        Session session, VersionRef[] references, string? viewer, int iteration = 0)
    {
        var named = (await finder.GetAsync(session, references)).Named;
        var versions = iteration == 0
            ? await VersionStore.ReloadAsync(session, named, viewer)
            : [await AtIterationAsync(session, named, iteration)];
        var lines = await LineStore.LoadAsync(session, versions);
        var readable = await numbers.OfAsync(
            session, lines.Values.SelectMany(own => own).SelectMany(line => line.Parts));
        return (versions.ConvertAll(version => (version, lines[version.IterationId])), readable);
    }
}
