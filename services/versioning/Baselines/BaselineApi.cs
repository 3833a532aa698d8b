using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Versioning.Editing;
using Plm.Versioning.Resolving;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Baselines;

internal sealed class BaselineApi(
    Database database,
    AccessGate gate,
    Finder finder,
    NumberReader numbers,
    QuestionReader questions,
    Resolver resolver,
    BaselineDeletion deletion)
    : BaselineService.BaselineServiceBase
{
    public override Task<CreateBaselineResponse> CreateBaseline(
        CreateBaselineRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var call = session.Call;
            var name = Names.Label("the name", request.Name);
            var question = await questions.ReadAsync(call, request.Structure);
            var graph = await CaptureAsync(call, (request.Structure?.Top).ToModel(), question);
            var members = graph.Nodes.Select(node => node.Version!).ToList();
            await LockAsync(session, members);

            var top = graph.Tops[0].Master!;
            var baseline = new BaselineRecord(name, top.Id, top.DomainId, IsLocked: false, call.User, session.Now)
            {
                Lot = question.Unit?.Named?.Stamp is { Scope.Kind: UnitKind.Lot } lot ? lot.ToMessage() : null,
            };
            await gate.RequireAsync(call, Permissions.Create, [baseline.Governed]);

            var id = await BaselineStore.InsertAsync(session, baseline);
            await BaselineStore.ReplaceMembersAsync(session, id, leaving: [], members);
            await session.LogAsync("created", BaselineRecord.Type, name);
            return new CreateBaselineResponse
            {
                Baseline = (await ShowAsync(session, [baseline]))[0],
                Warnings = { new Assumptions(graph).Warnings },
            };
        });

    public override Task<EditBaselineResponse> EditBaseline(EditBaselineRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            await BaselineStore.LockAsync(session, request.Name);
            var (id, _, baseline) = await BaselineSource.GetAsync(session, gate, request.Name);
            if (baseline.IsLocked)
            {
                throw new RefusalException(ErrorReason.Frozen, $"The baseline {baseline.Name} is locked.")
                {
                    Remedy = "Capture another.",
                };
            }

            await gate.RequireAsync(session.Call, Permissions.Modify, [baseline.Governed]);
            await ReplaceMembersAsync(session, id, request.Put.ToModel(), request.Remove.ToModel());
            if (request.Lock)
            {
                await RequireCompleteAsync(session, baseline);
            }

            await BaselineStore.SetLockedAsync(session, id, request.Lock);
            await session.LogAsync(request.Lock ? "locked" : "modified", BaselineRecord.Type, baseline.Name);
            var shown = await ShowAsync(session, [baseline with { IsLocked = request.Lock }]);
            return new EditBaselineResponse { Baseline = shown[0] };
        });

    public override Task<DeleteBaselineResponse> DeleteBaseline(
        DeleteBaselineRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            await deletion.DeleteAsync(session, request.Name);
            return new DeleteBaselineResponse();
        });

    public override Task<ListBaselinesResponse> ListBaselines(
        ListBaselinesRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var all = (await BaselineStore.AllAsync(session)).ConvertAll(stored => stored.Record);
            var readable = await gate.ReadableAsync(session.Call, all, baseline => baseline.Governed.Target);
            var (page, next) = new Page(request.PageSize, request.PageToken).Cut(readable, baseline => baseline.Name);
            var governed = page.ConvertAll(baseline => baseline.Governed);
            var modifiable = await gate.AllowsAsync(session.Call, Permissions.Modify, governed);
            var deletable = await gate.AllowsAsync(session.Call, Permissions.Delete, governed);
            var shown = (await ShowAsync(session, page)).Select((one, index) => new Baseline(one)
            {
                MayEdit = modifiable[index] && !one.Locked,
                MayDelete = deletable[index] && !one.Locked,
            });
            return new ListBaselinesResponse { Baselines = { shown }, NextPageToken = next };
        });

    /// <summary>Keeps the iterations from being retired or deleted before the baseline holds them.</summary>
    private static Task<List<MasterId>> LockAsync(Session session, IEnumerable<VersionSummary> versions) =>
        MasterStore.LockAsync(session, versions.Select(version => version.MasterId));

    /// <summary>Reads the structure from one snapshot, which a transaction that takes locks does not have.</summary>
    private async Task<Graph> CaptureAsync(Call call, VersionRef top, Question question)
    {
        var graph = await database.ReadAsync(
            call, snapshot => resolver.ResolveAsync(snapshot, top, question with { CheckedInOnly = true }));
        if (graph.IsIncomplete)
        {
            throw new RefusalException(
                ErrorReason.Unresolved, "Some lines are unresolved or restricted, so it would be incomplete.");
        }

        return graph;
    }

    private async Task ReplaceMembersAsync(Session session, long id, VersionRef[] put, VersionRef[] remove)
    {
        var joining = (await finder.GetAsync(session, put)).Named;
        var touched = joining.Concat((await finder.GetAsync(session, remove)).Named).ToList();
        if (touched.DistinctBy(version => version.MasterId).Count() < touched.Count)
        {
            throw Refuse.Invalid("A baseline holds one iteration of a part, so name each part once.");
        }

        var checkedIn = await VersionStore.ReloadAsync(session, joining);
        await LockAsync(session, touched);
        await BaselineStore.ReplaceMembersAsync(session, id, touched.Select(version => version.MasterId), checkedIn);
    }

    private async Task RequireCompleteAsync(Session session, BaselineRecord baseline)
    {
        var graph = await resolver.ResolveAsync(
            session, VersionRef.To(baseline.TopId), new Question { Baseline = baseline.Name });
        if (graph.IsIncomplete)
        {
            throw new RefusalException(
                ErrorReason.Unresolved, "It has unresolved or restricted lines, so it stays open.");
        }
    }

    private async Task<List<Baseline>> ShowAsync(Session session, List<BaselineRecord> baselines)
    {
        var tops = await numbers.OfAsync(session, baselines.Select(baseline => baseline.TopId));
        return baselines.ConvertAll(baseline => new Baseline
        {
            Name = baseline.Name,
            Top = tops.Find(baseline.TopId) ?? "",
            Locked = baseline.IsLocked,
            Lot = baseline.Lot?.Ranges ?? "",
            Owner = baseline.Owner,
            CreateTime = baseline.CreateTime.ToTimestamp(),
        });
    }
}
