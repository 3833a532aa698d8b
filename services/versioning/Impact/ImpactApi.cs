using Grpc.Core;
using Plm.Versioning.Baselines;
using Plm.Versioning.Objects;
using Plm.Versioning.Sandboxes;
using Plm.Versioning.V1;

namespace Plm.Versioning.Impact;

internal sealed class ImpactApi(Database database, Finder finder, AccessGate gate, Limits limits)
    : ImpactService.ImpactServiceBase
{
    public override async Task TraceImpact(
        TraceImpactRequest request, IServerStreamWriter<TraceImpactResponse> responseStream,
        ServerCallContext context) =>
        await responseStream.WritePartsAsync(
            await database.ReadAsync(Call.Of(context), session => TraceAsync(session, request)));

    private async Task<TraceImpactResponse> TraceAsync(Session session, TraceImpactRequest request)
    {
        var starts = request.Objects.Count > 0
            ? await finder.ReadAsync(session, request.Objects)
            : throw Refuse.Invalid("Name at least one object.");
        var trace = new Trace(session, limits, starts.Named);
        await trace.ClimbAsync(withDocuments: !request.OnlyAssemblies);
        var masterIds = starts.Named.Column(version => version.IdentityId);
        if (!request.OnlyAssemblies)
        {
            await trace.AddSurroundingsAsync(starts);
        }

        var answer = await ShowAsync(session, trace);
        if (!request.OnlyAssemblies)
        {
            await AddHoldersAsync(session, masterIds, answer);
        }

        return answer;
    }

    private async Task<TraceImpactResponse> ShowAsync(Session session, Trace trace)
    {
        var readable = await gate.AllowsAsync(
            session.Call, Permissions.Read, trace.Reached.ConvertAll(one => one.Object));
        var shown = trace.Reached.Where((_, index) => readable[index]).ToList();
        var numbers = shown.DistinctBy(one => one.Object.MasterId)
            .ToDictionary(one => one.Object.MasterId, one => one.Object.Number);
        await finder.PresentAsync(session, shown.ConvertAll(one => one.Object));
        shown.ForEach(
            one => one.Through.Add(trace.Sources[one.Object.Id].Where(numbers.ContainsKey).Select(id => numbers[id])));
        return new() { Objects = { shown }, Incomplete = shown.Count < trace.Reached.Count };
    }

    /// <summary>The baselines that hold the objects, and the sandboxes that share them or work on them.</summary>
    private async Task AddHoldersAsync(Session session, long[] masterIds, TraceImpactResponse answer)
    {
        Sql holds = $"(SELECT baseline_id FROM baseline_members WHERE master_id = ANY({masterIds}) AND until IS NULL)";
        var baselines = await BaselineStore.ListAsync(session, $"b.id IN {holds} ORDER BY name_key");
        var readable = await gate.AllowsAsync(
            session.Call, Permissions.Read, baselines.ConvertAll(one => one.AsObject()));
        var sandboxes = await session.QueryAsync(
            $"""
            SELECT name, {SandboxStore.Admits(session.Call)} AS admitted FROM sandboxes s
            WHERE id IN {holds} OR name IN (
              SELECT sandbox FROM masters
              WHERE original_master_id = ANY({masterIds}) AND original_master_id <> 0 AND number_key IS NOT NULL)
            ORDER BY name_key
            """,
            row => (Name: row.Text("name"), Admitted: row.Flag("admitted")));
        answer.Baselines.Add(baselines.Where((_, index) => readable[index]).Select(one => one.Name));
        answer.Sandboxes.Add(sandboxes.Where(one => one.Admitted).Select(one => one.Name));
        answer.Incomplete |= answer.Baselines.Count + answer.Sandboxes.Count < baselines.Count + sandboxes.Count;
    }
}
