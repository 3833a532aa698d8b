using Grpc.Core;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Impact;

internal sealed class ImpactApi(Database database, Finder finder, Presenter presenter, AccessGate gate, Limits limits)
    : ImpactService.ImpactServiceBase
{
    public override async Task TraceImpact(
        TraceImpactRequest request,
        IServerStreamWriter<TraceImpactResponse> responseStream,
        ServerCallContext context) =>
        await responseStream.WritePartsAsync(
            await database.ReadAsync(Call.Of(context), session => TraceAsync(session, request)));

    private async Task<TraceImpactResponse> TraceAsync(Session session, TraceImpactRequest request)
    {
        if (request.Objects.Count == 0)
        {
            throw Refuse.Invalid("Name at least one object.");
        }

        var starts = await finder.GetAsync(session, request.Objects.ToModel());
        var trace = new ImpactTrace(session, limits, starts);
        await trace.ClimbAsync(withDocuments: !request.OnlyAssemblies);
        if (request.OnlyAssemblies)
        {
            return await ShowAsync(session, trace);
        }

        await trace.AddOwnDocumentsAsync();
        await trace.AddViewVersionsAsync();
        var answer = await ShowAsync(session, trace);
        await AddHoldersAsync(session, starts.Named.Column(version => version.IdentityId), answer);
        return answer;
    }

    private async Task<TraceImpactResponse> ShowAsync(Session session, ImpactTrace trace)
    {
        var readable = await gate.ReadableAsync(session.Call, trace.Reached, one => Governed.TargetOf(one.Version));
        var versions = readable.ConvertAll(one => one.Version);
        var numbers = ReadableNumbers.Of(versions);
        var shown = readable.Zip(await presenter.ShowAsync(session, versions), (one, message) => new Reached
        {
            Object = message,
            Relation = one.Relation,
            Level = one.Level,
            EndItem = trace.IsEndItem(one),
            Through = { numbers.Among(one.Through) },
        });
        return new() { Objects = { shown }, Incomplete = readable.Count < trace.Reached.Count };
    }

    /// <summary>The baselines that hold the objects, and the sandboxes that share them or work on them.</summary>
    private async Task AddHoldersAsync(Session session, MasterId[] masterIds, TraceImpactResponse answer)
    {
        var baselines = await BaselineStore.HoldingAsync(session, masterIds);
        var readable = await gate.ReadableAsync(session.Call, baselines, one => one.Record.Governed.Target);
        var sandboxes = await SandboxStore.HoldingAsync(session, masterIds);
        answer.Baselines.Add(readable.Select(one => one.Record.Name));
        answer.Sandboxes.Add(sandboxes.Where(one => one.AdmitsCaller).Select(one => one.Name.Text));
        answer.Incomplete |= answer.Baselines.Count < baselines.Count || answer.Sandboxes.Count < sandboxes.Count;
    }
}
