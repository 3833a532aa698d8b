using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Versioning.Objects;
using Plm.Versioning.Structures;
using Plm.Versioning.V1;

namespace Plm.Versioning.Baselines;

internal sealed class BaselineApi(Database database, AccessGate gate, Finder finder, Resolver resolver)
    : BaselineService.BaselineServiceBase
{
    public override Task<CreateBaselineResponse> CreateBaseline(
        CreateBaselineRequest request, ServerCallContext context) =>
        database.CoordinateOnceAsync(Call.Of(context), request, async session =>
        {
            // The structure is read from one snapshot, which a transaction that takes locks does not have.
            var (call, name) = (session.Call, Names.Label("the name", request.Name));
            var picker = await resolver.PickerForAsync(call, request.Structure?.Configuration);
            var graph = await database.ReadAsync(
                call, snapshot => resolver.ResolveAsync(snapshot, request.Structure?.Top, picker, checkedIn: true));
            if (graph.IsIncomplete)
            {
                throw new RefusalException(
                    ErrorReason.Unresolved, "Some lines are unresolved or restricted, so it would be incomplete.");
            }

            var (top, members) = (graph.Tops[0].Version!, graph.Nodes.Select(node => node.Version!).ToList());
            await LockAsync(session, members);
            var baseline = new BaselineRecord(0, name, top.MasterId, top.DomainId, false, call.User, session.Now)
            {
                Lot = picker.Unit?.Kind == EffectivityKind.Lot ? picker.Unit : null,
            };
            await gate.RequireAsync(call, Permissions.Create, [baseline.AsObject()]);
            var id = await BaselineStore.InsertAsync(session, baseline);
            await BaselineStore.ReplaceAsync(
                session, id != 0 ? id : throw Refuse.Exists("baseline", name), [], members);
            await session.LogAsync("created", BaselineRecord.Type, name);
            return new CreateBaselineResponse { Baseline = (await DescribeAsync(session, [baseline]))[0] };
        });

    public override Task<EditBaselineResponse> EditBaseline(EditBaselineRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            await BaselineStore.TakeTurnAsync(session, request.Name);
            var baseline = await BaselineStore.GetAsync(session, gate, request.Name);
            if (baseline.Locked)
            {
                throw new RefusalException(ErrorReason.Frozen, $"The baseline {baseline.Name} is locked.")
                {
                    Remedy = "Capture another.",
                };
            }

            await gate.RequireAsync(session.Call, Permissions.Modify, [baseline.AsObject()]);
            var put = (await finder.ReadAsync(session, request.Put)).Named;
            var touched = put.Concat((await finder.ReadAsync(session, request.Remove)).Named).ToList();
            if (touched.DistinctBy(version => version.MasterId).Count() < touched.Count)
            {
                throw Refuse.Invalid("A baseline holds one iteration of a part, so name each part once.");
            }

            put = await VersionStore.ReloadAsync(session, put, viewer: "");
            await LockAsync(session, touched);
            await BaselineStore.ReplaceAsync(session, baseline.Id, touched.Column(version => version.MasterId), put);
            var held = VersionPicker.Latest with { Baseline = baseline.Name };
            if (request.Lock
                && (await resolver.ResolveAsync(session, ObjectRef.ToMaster(baseline.TopId), held)).IsIncomplete)
            {
                throw new RefusalException(
                    ErrorReason.Unresolved, "It has unresolved or restricted lines, so it stays open.");
            }

            await session.ExecuteAsync($"UPDATE baselines SET locked = {request.Lock} WHERE id = {baseline.Id}");
            await session.LogAsync(request.Lock ? "locked" : "modified", BaselineRecord.Type, baseline.Name);
            return new EditBaselineResponse
            {
                Baseline = (await DescribeAsync(session, [baseline with { Locked = request.Lock }]))[0],
            };
        });

    public override Task<ListBaselinesResponse> ListBaselines(
        ListBaselinesRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var all = await BaselineStore.ListAsync(session, $"true");
            var readable = await gate.AllowsAsync(
                session.Call, Permissions.Read, all.ConvertAll(one => one.AsObject()));
            var (page, next) = new Page(request.PageSize, request.PageToken)
                .Cut(all.Where((_, i) => readable[i]), one => one.Name);
            return new ListBaselinesResponse
            {
                Baselines = { await DescribeAsync(session, page) },
                NextPageToken = next,
            };
        });

    /// <summary>Keeps the iterations from being retired or deleted before the baseline holds them.</summary>
    private static Task<List<long>> LockAsync(Session session, List<ObjectVersion> versions) =>
        VersionStore.FindMastersAsync(
            session, versions.Column(one => ObjectRef.ToMaster(one.MasterId)), forWrite: true);

    private async Task<List<Baseline>> DescribeAsync(Session session, List<BaselineRecord> baselines)
    {
        var tops = await finder.ReadableNumbersAsync(session, baselines.Select(baseline => baseline.TopId));
        return baselines.ConvertAll(baseline => new Baseline
        {
            Name = baseline.Name,
            Top = tops.GetValueOrDefault(baseline.TopId, ""),
            Locked = baseline.Locked,
            Lot = baseline.Lot?.Ranges ?? "",
            Owner = baseline.Owner,
            CreateTime = baseline.CreateTime.ToTimestamp(),
        });
    }
}
