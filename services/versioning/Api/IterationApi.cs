using Grpc.Core;
using Plm.Versioning.Editing;
using Plm.Versioning.Resolving;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Api;

internal sealed class IterationApi(
    Database database,
    AccessGate gate,
    Finder finder,
    Presenter presenter,
    KeyRefresh refresh,
    Superseding superseding,
    Retirement retirement,
    VersionComparer comparer,
    Merger merger) : IterationService.IterationServiceBase
{
    private const int MostDifferences = 5000;

    public override Task<ListIterationsResponse> ListIterations(
        ListIterationsRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var reference = request.Object.ToModel();
            var (found, readable) = await finder.IndexReadableAsync(session, [reference]);
            var named = readable[reference];
            var versions = reference.NamesRevision
                ? [named]
                : await gate.ReadableAsync(session.Call, found.Revisions[named.MasterId].ToList());
            var (page, next) = new Page(request.PageSize, request.PageToken).Cut(
                await VersionStore.HistoryAsync(session, versions), one => Page.KeyOf(one.IterationId.Value));
            return new ListIterationsResponse
            {
                Iterations = { await presenter.ShowAsync(session, page) },
                NextPageToken = next,
            };
        });

    public override Task<DiffIterationsResponse> DiffIterations(
        DiffIterationsRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var found = await comparer.CompareAsync(
                session, IterationId.OrNone(request.BeforeIterationId), new IterationId(request.AfterIterationId));
            return new DiffIterationsResponse
            {
                Differences = { found.Take(MostDifferences).ToMessages() },
                Incomplete = found.Count > MostDifferences || found.Exists(one => one.IsRestricted),
            };
        });

    public override Task<RefreshResponse> Refresh(RefreshRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
            new RefreshResponse { Results = { await refresh.JudgeAsync(session, request.Keys) } });

    public override Task<SupersedeResponse> Supersede(SupersedeRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var asked = request.Supersessions.Select(one => new SupersedingCopy(TargetOf(one.From), one.Attributes));
            var versions = await superseding.SupersedeAsync(session, [.. asked], request.Note);
            return new SupersedeResponse { Objects = { await presenter.ShowWrittenAsync(session, versions) } };
        });

    public override Task<RollBackResponse> RollBack(RollBackRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var versions = await retirement.RollBackAsync(session, request.Targets.Column(TargetOf));
            return new RollBackResponse { Objects = { await presenter.ShowWrittenAsync(session, versions) } };
        });

    public override Task<RollUpResponse> RollUp(RollUpRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var versions = await retirement.RollUpAsync(session, request.Targets.Column(TargetOf));
            return new RollUpResponse { Objects = { await presenter.ShowWrittenAsync(session, versions) } };
        });

    public override Task<MergeResponse> Merge(MergeRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var choices = new MergeChoices(request.Choices);
            var pairs = request.Pairs.Column(pair => (pair.Source.ToModel(), pair.Destination.ToModel()));
            var merges = await merger.PlanAsync(session, pairs, choices);
            var conflicts = await presenter.ShowConflictsAsync(session, choices);
            if (conflicts.Count > 0)
            {
                return request.DryRun
                    ? new MergeResponse { Conflicts = { conflicts } }
                    : throw Presenter.ConflictRefusal(conflicts, otherProblems: []);
            }

            await merger.SaveAsync(session, merges, request.Note);
            var destinations = merges.ConvertAll(merge => merge.Destination);
            return new MergeResponse { Objects = { await presenter.ShowWrittenAsync(session, destinations) } };
        });

    private static IterationTarget TargetOf(IterationChoice? choice) =>
        new((choice?.Object).ToModel(), choice is { Iteration: not 0 } ? choice.Iteration : null);
}
