using Grpc.Core;
using Plm.Versioning.Editing;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;
using Plm.Versioning.Wire;

namespace Plm.Versioning.Drafts;

internal sealed class DraftApi(
    Database database,
    AccessGate gate,
    Finder finder,
    Locker locker,
    Presenter presenter,
    Drafting drafting,
    DraftMerger merger) : DraftService.DraftServiceBase
{
    public override Task<MergeDraftsResponse> MergeDrafts(MergeDraftsRequest request, ServerCallContext context) =>
        request.DryRun
            ? database.ReadAsync(Call.Of(context), session => MergeAsync(session, request))
            : database.WriteOnceAsync(Call.Of(context), request, session => MergeAsync(session, request));

    public override Task<OpenDraftsResponse> OpenDrafts(OpenDraftsRequest request, ServerCallContext context) =>
        database.WriteAsync(Call.Of(context), async session =>
        {
            await StructureLock.TakeAsync(session);
            var notice = await finder.GetOneAsync(session, ToVersion(request.NoticeId));
            var references = request.VersionIds.Column(ToVersion);
            if (request.MarkOnly)
            {
                return new() { Drafts = { VersionMessages.Plain(await MarkAsync(session, notice, references)) } };
            }

            var answer = new OpenDraftsResponse();
            var starts = (await locker.LockObjectsAsync(session, references)).Named;
            var drafts = await drafting.OpenAsync(session, notice, starts, answer.Warnings.Add);
            answer.Drafts.Add(VersionMessages.Plain(drafts));
            return answer;
        });

    public override Task<EndDraftsResponse> EndDrafts(EndDraftsRequest request, ServerCallContext context) =>
        database.WriteAsync(Call.Of(context), async session =>
        {
            await StructureLock.TakeAsync(session);
            var notice = await DraftStore.NoticeAsync(session, new(request.NoticeId));
            var only = request.VersionIds.Count > 0 ? request.VersionIds.Select(id => new VersionId(id)) : null;
            await drafting.EndAsync(session, notice, only?.ToHashSet(), request.Keep);
            return new EndDraftsResponse();
        });

    public override Task<PlaceDraftsResponse> PlaceDrafts(PlaceDraftsRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var found = await finder.FindAsync(session, request.VersionIds.Column(ToVersion));
            var releasing = found.Named.FindAll(version => !version.Lifecycle.IsSealed);
            var obstacles = await DraftObstacles.FindAsync(session, releasing, found.Revisions);
            var unmerged = await DraftObstacles.UnmergedAsync(session, releasing, found.Revisions);
            var moved = await DraftMoves.AtReleaseAsync(session, releasing, found.AllRevisions);
            return new PlaceDraftsResponse
            {
                Moved = { VersionMessages.Plain(moved) },
                Obstacles = { obstacles.ToDictionary(one => one.Key.Value, one => one.Value) },
                Unmerged = { unmerged.ToDictionary(one => one.Key.Value, one => one.Value) },
            };
        });

    public override Task<ListDraftsResponse> ListDrafts(ListDraftsRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var ids = await DraftStore.OfNoticeAsync(session, new(request.NoticeId));
            return new ListDraftsResponse { VersionIds = { ids.Select(id => id.Value) } };
        });

    public override async Task<ListDraftingNoticesResponse> ListDraftingNotices(
        ListDraftingNoticesRequest request, ServerCallContext context) =>
        new() { NoticeIds = { (await database.PeekAsync(Call.Of(context), DraftStore.NoticesAsync)).Values() } };

    public override Task<ListUnlinkedResultsResponse> ListUnlinkedResults(
        ListUnlinkedResultsRequest request, ServerCallContext context) =>
        database.PeekAsync(Call.Of(context), async session => new ListUnlinkedResultsResponse
        {
            Batches = { await UnlinkedResultStore.ListAsync(session, [.. request.ItemIds]) },
        });

    public override Task<ForgetUnlinkedResultsResponse> ForgetUnlinkedResults(
        ForgetUnlinkedResultsRequest request, ServerCallContext context) =>
        database.WriteAsync(Call.Of(context), async session =>
        {
            await UnlinkedResultStore.DeleteAsync(session, [.. request.BatchIds]);
            return new ForgetUnlinkedResultsResponse();
        });

    public override Task<CompareChangesResponse> CompareChanges(
        CompareChangesRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), session => ChangeComparison.CompareAsync(session, request));

    private static VersionRef ToVersion(long id) => VersionRef.To(new VersionId(id));

    private async Task<List<Version>> MarkAsync(Session session, Version notice, VersionRef[] references)
    {
        await MasterStore.LockAsync(session, references);
        var free = (await finder.FindAsync(session, references)).Named
            .FindAll(version => version is { NoticeId: null, IsSetAside: false, Lifecycle.NeedsRevising: false });
        return await Drafting.MarkAsync(session, notice, free);
    }

    private async Task<MergeDraftsResponse> MergeAsync(Session session, MergeDraftsRequest request)
    {
        var notice = await finder.GetOneAsync(session, request.Change.ToModel());
        if (!notice.Type.Is("change-notice"))
        {
            throw Refuse.Invalid($"{notice.Number} is a {notice.Type}, and not a change notice.");
        }

        notice.RequireWritableAs(request.Change.ToModel());
        var masterIds = await DraftStore.RevisedMastersAsync(session, notice.Id);
        if (!request.DryRun)
        {
            await gate.RequireAsync(session.Call, Permissions.Modify, [notice]);
            await StructureLock.TakeAsync(session);
            await MasterStore.LockAsync(session, masterIds);
        }

        var choices = new MergeChoices(request.Choices);
        var plan = await merger.PlanAsync(session, notice, masterIds, choices);
        var waiting = plan.CheckedOut.ConvertAll(lag => lag.Draft);
        if (!await gate.MayReadAllAsync(session.Call, [.. plan.Drafts, .. waiting, .. plan.Sources]))
        {
            throw new RefusalException(ErrorReason.NotAuthorized, "The merge touches what you may not read.");
        }

        var conflicts = await presenter.ShowConflictsAsync(session, choices);
        if (!request.DryRun)
        {
            if (conflicts.Count > 0)
            {
                throw new RefusalException(ErrorReason.Conflict, $"{notice.Number} conflicts with a later release.")
                {
                    Subject = notice.Number.Text,
                    Remedy = "Merge the notice, and choose ours (its draft) or theirs (the release) for each conflict.",
                    Problems = conflicts.ConvertAll(conflict => conflict.InWords()),
                };
            }

            await merger.SaveAsync(session, notice, plan, isAuthored: request.Choices.Count > 0);
        }

        return new()
        {
            Drafts = { await presenter.ShowWrittenAsync(session, plan.Drafts) },
            Conflicts = { conflicts },
            CheckedOut = { VersionMessages.Plain(waiting) },
            Sources = { VersionMessages.Plain(plan.Sources) },
        };
    }
}
