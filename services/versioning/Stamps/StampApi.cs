using Grpc.Core;
using Plm.Platform.Events;
using Plm.Versioning.Baselines;
using Plm.Versioning.Iterations;
using Plm.Versioning.Objects;
using Plm.Versioning.Reservations;
using Plm.Versioning.V1;

namespace Plm.Versioning.Stamps;

internal sealed class StampApi(Database database, Enforcement reservations) : StampService.StampServiceBase
{
    public override Task<CommitResponse> Commit(CommitRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var baselines = await BaselineImpacts.LockAsync(session, request.BaselineEdits);
            var before = await LockAsync(session, request);
            var moved = request.Changes.Where(change => change.Lifecycle is not null).ToList();
            bool Leaves(StampChange change) => change.Lifecycle.Phase != before[change.VersionId].Lifecycle.Phase;
            moved.FindAll(Leaves).ForEach(change => before[change.VersionId].RequireCheckedIn("change the state of"));
            var ranged = request.Changes.Where(change => change.Effectivities.Count > 0).ToList();
            var changed = moved.Concat(ranged)
                .Select(change => before[change.VersionId]).DistinctBy(v => v.Id).ToList();
            changed.ForEach(version => version.RequireOutsideSandbox("change the state or effectivity of"));

            // A review that has ended must always be able to give back what it holds.
            var origin = CommitCompatibility.OriginOf(request);
            await reservations.RequireUnreservedAsync(
                session, CommitCauses.GivesBack(origin.Cause) ? [] : changed, byWorkflow: origin.HasProcessId);
            await StampStore.SetLifecyclesAsync(session, moved);
            await StampStore.SetEffectivitiesAsync(session, ranged);
            await VersionStore.TouchAsync(session, changed);
            await BaselineImpacts.ApplyAsync(session, baselines, before);
            var answer = await VersionStore.ReloadAsync(session, changed, viewer: "");
            var after = answer.ToDictionary(version => version.Id);
            var details = CommitDetails.Write(origin);
            foreach (var alike in moved.GroupBy(
                Leaves, change => after[change.VersionId].ToStampedSubject(before[change.VersionId].Lifecycle)))
            {
                await session.LogAsync(alike.Key ? "phase-changed" : "team-changed", alike, details);
            }

            await session.LogAsync(
                "effectivity-changed", ranged.Select(c => Describe(after[c.VersionId], c)), details);
            return new CommitResponse { Objects = { answer } };
        });

    public override async Task<FindCommitResponse> FindCommit(FindCommitRequest request, ServerCallContext context) =>
        new() { Commit = await database.FindAnswerAsync<CommitResponse>(Call.Of(context), request.RequestId) };

    public override async Task<ListStampedTemplatesResponse> ListStampedTemplates(
        ListStampedTemplatesRequest request, ServerCallContext context) =>
        new()
        {
            Templates =
            {
                await database.QueryAsync(
                    Call.Of(context),
                    $"SELECT DISTINCT template FROM versions WHERE delete_time IS NULL AND end_time IS NULL",
                    row => row.Text("template")),
            },
        };

    public override Task<DigestIterationsResponse> DigestIterations(
        DigestIterationsRequest request, ServerCallContext context) =>
        database.ReadAsync(
            Call.Of(context),
            async session => new DigestIterationsResponse
            {
                Digests = { await Digests.OfAsync(session, [.. request.IterationIds]) },
            });

    public override async Task<CheckDescentResponse> CheckDescent(
        CheckDescentRequest request, ServerCallContext context)
    {
        var asked = request.AncestorIds;
        var lineage = await database.ReadAsync(
            Call.Of(context), session => Lineage.LoadAsync(session, [.. asked.Keys, .. asked.Values]));
        return new() { LackingIds = { asked.Keys.Where(id => !lineage.Descends(id, asked[id])) } };
    }

    public override Task<GetBaselineFactsResponse> GetBaselineFacts(
        GetBaselineFactsRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
            new GetBaselineFactsResponse { Baselines = { await BaselineImpacts.DescribeAsync(session, request) } });

    public override async Task<SetIndicatorsResponse> SetIndicators(
        SetIndicatorsRequest request, ServerCallContext context)
    {
        await database.WriteAsync(Call.Of(context), session => IndicatorStore.SetAsync(session, request.Versions));
        return new();
    }

    public override async Task<ListIndicatedResponse> ListIndicated(
        ListIndicatedRequest request, ServerCallContext context) =>
        new() { MasterIds = { await database.ReadAsync(Call.Of(context), IndicatorStore.MastersAsync) } };

    private static async Task<Dictionary<long, ObjectVersion>> LockAsync(Session session, CommitRequest request)
    {
        var references = request.Changes.Column(change => ObjectRef.ToVersion(change.VersionId));
        var masterIds = await VersionStore.FindMastersAsync(session, references, forWrite: true);
        var versions = (await VersionStore.LoadAsync(session, masterIds, viewer: "")).ToDictionary(v => v.Id);
        foreach (var change in request.Changes)
        {
            var version = versions.GetValueOrDefault(change.VersionId)
                ?? throw Refuse.Missing(ObjectRef.ToVersion(change.VersionId));
            if (version.Etag != change.Etag)
            {
                throw Refuse.Stale(version, change.Etag);
            }
        }

        return versions;
    }

    private static Subject Describe(ObjectVersion version, StampChange change) => new(version.ToSubject())
    {
        Details = { ["effectivity"] = string.Join("; ", change.Effectivities.Select(stamp => stamp.Describe())) },
    };
}
