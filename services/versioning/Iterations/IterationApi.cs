using Grpc.Core;
using Plm.Versioning.Objects;
using Plm.Versioning.Structures;
using Plm.Versioning.Types;
using Plm.Versioning.V1;

namespace Plm.Versioning.Iterations;

internal sealed class IterationApi(
    Database database,
    AccessGate gate,
    Finder finder,
    Retirement retirement,
    Merger merger,
    WorkingCopies copies,
    CycleCheck cycles,
    Limits limits) : IterationService.IterationServiceBase
{
    public override Task<ListIterationsResponse> ListIterations(
        ListIterationsRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var reference = request.Object ?? new ObjectRef();
            var found = await finder.ReadLatestReadableAsync(session, [reference]);
            var versions = reference.HasId || reference.Revision.Length > 0
                ? found.Named
                : await gate.FilterAsync(session.Call, Permissions.Read, [.. found.Revisions.Single()]);
            var (page, next) = new Page(request.PageSize, request.PageToken)
                .Cut(
                    await VersionStore.HistoryAsync(session, versions), iteration => Page.KeyOf(iteration.IterationId));
            return new ListIterationsResponse
            {
                Iterations = { await finder.PresentAsync(session, page) },
                NextPageToken = next,
            };
        });

    public override Task<RefreshResponse> Refresh(RefreshRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            limits.CheckObjects(request.Keys.Count);
            if (request.Keys.Any(
                key => new[] { key.VersionId, key.IterationId, key.MasterId }.Count(id => id != 0) != 1))
            {
                throw Refuse.Invalid("A key has one id: of a version, an iteration or a master.");
            }

            var iterations = await VersionStore.IterationsAsync(session, $"""
                i.id = ANY({request.Keys.Column(key => key.IterationId)})
                AND (i.number IS NOT NULL OR v.checked_out_by = {session.Call.User})
                """);
            var versionIds = request.Keys.Select(key => key.VersionId)
                .Except([0]).Union(iterations.Select(one => one.Id));
            var masters = request.Keys.Select(key => key.MasterId).Except([0]).Column(ObjectRef.ToMaster);
            var found = await finder.ReadAsync(
                session, [.. versionIds.Select(ObjectRef.ToVersion), .. masters], allowMissing: true);
            var (current, latest) = (found.Named, new VersionIndex([.. found.Revisions.SelectMany(all => all)]));
            await finder.PresentAsync(session, [.. iterations, .. current]);
            var (byVersion, byIteration) =
                (current.ToDictionary(v => v.Id), iterations.ToDictionary(v => v.IterationId));
            var results = request.Keys.Select(key =>
            {
                var named = key.IterationId != 0
                    ? byIteration.GetValueOrDefault(key.IterationId)
                    : byVersion.GetValueOrDefault(latest.Find(ObjectRef.ToMaster(key.MasterId))?.Id ?? key.VersionId);
                return Judge(key, named, byVersion.GetValueOrDefault(named?.Id ?? 0));
            });
            return new RefreshResponse { Results = { results } };
        });

    public override Task<SupersedeResponse> Supersede(SupersedeRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            var chosen = await retirement.ChooseAsync(
                session, request.Supersessions.Column(one => one.From), "supersede", Permissions.Modify, ^1);
            var drafts = await WorkingCopies.OpenAsync(session, chosen.ConvertAll(one => one.Iteration));
            var contents = await ContentStore.LoadAsync(session, drafts.Column(d => d.IterationId), withLines: false);
            var catalog = await TypeCatalog.LoadAsync(session);
            await ContentStore.ReplaceAsync(session, drafts.Zip(request.Supersessions).ToDictionary(
                pair => pair.First.IterationId,
                pair => contents[pair.First.IterationId] with
                {
                    Attributes = catalog[pair.First.Type].Amend(pair.First.Attributes, pair.Second.Attributes),
                }));

            // It follows the latest, whatever it was copied from. A merge must see the way back as a change.
            await session.ExecuteAsync($"""
                UPDATE iterations SET ancestor_ids = ARRAY[v.iteration_id]
                FROM versions v WHERE v.id = ANY({drafts.Column(d => d.Id)}) AND iterations.id = v.working_iteration_id
                """);
            await copies.AuthorizeFilesAsync(session, chosen.ConvertAll(one => one.Version), drafts);
            await cycles.VerifyRestoredAsync(session, drafts);
            await copies.KeepAsync(session, drafts, request.Note, "superseded");
            return new SupersedeResponse { Objects = { await finder.AnswerAsync(session, drafts) } };
        });

    public override Task<RollBackResponse> RollBack(RollBackRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session => new RollBackResponse
        {
            Objects = { await finder.AnswerAsync(session, await retirement.RollBackAsync(session, request.Targets)) },
        });

    public override Task<RollUpResponse> RollUp(RollUpRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session => new RollUpResponse
        {
            Objects = { await finder.AnswerAsync(session, await retirement.RollUpAsync(session, request.Targets)) },
        });

    public override Task<MergeResponse> Merge(MergeRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, session => merger.MergeAsync(session, request));

    private static Refreshed Judge(Key key, ObjectVersion? named, ObjectVersion? current) => current is null
        ? new() { Freshness = Freshness.Deleted }
        : new()
        {
            Freshness = named!.IterationId == current.IterationId && (key.Etag.Length == 0 || key.Etag == current.Etag)
                ? Freshness.Current
                : Freshness.Stale,
            Object = named,
            Current = current,
        };
}
