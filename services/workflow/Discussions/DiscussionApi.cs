using Grpc.Core;
using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Workflow.Model;
using Plm.Workflow.Storage;
using Plm.Workflow.V1;

namespace Plm.Workflow.Discussions;

internal sealed class DiscussionApi(Database database, VersioningPeer versioning, Messenger messenger)
    : DiscussionService.DiscussionServiceBase
{
    public override Task<AddCommentResponse> AddComment(AddCommentRequest request, ServerCallContext context) =>
        database.CoordinateOnceAsync(Call.Of(context), request, async session =>
        {
            var call = session.Call;
            var text = Optional.Text(Names.Prose("the comment", request.Text))
                ?? throw Refuse.Field("the comment", "some text", request.Text);
            var named = Mentions.In(text);
            var version = OutsideSandbox(await versioning.GetOneCurrentAsync(call, request.Object));
            var interested = (await WatchStore.WatchersAsync(session, version.MasterId)).Append(version.Owner);
            var readers = await messenger.ReadersAsync(call, version, named.Concat(interested));

            var comment = await CommentStore.AddAsync(session, version.Id, text);
            comment.Revision = version.Revision;
            var others = readers.Except([call.User]).ToList();
            await messenger.TellAsync(
                session, others.Intersect(named), version, $"{call.User} mentioned you: {text}", comment.Id);
            await messenger.TellAsync(session, others.Except(named), version, $"{call.User} wrote: {text}", comment.Id);
            await WatchStore.AddAsync(session, version.MasterId, version.Number);
            await session.LogAsync("commented", [version.ToSubject()]);
            return new AddCommentResponse
            {
                Comment = comment,
                Unreached = { call.IsOutsider ? [] : named.Except(readers) },
            };
        });

    public override async Task<ListCommentsResponse> ListComments(
        ListCommentsRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var page = new Page(request.PageSize, request.PageToken);
        var named = await ReadAsync(call, request.Object);
        var revisions = (await versioning.RevisionsAsync(call, [named.MasterId]))
            .ToDictionary(version => version.Id, version => version.Revision);
        var found =
            await database.ReadAsync(call, session => CommentStore.ListAsync(session, [.. revisions.Keys], page));
        var (comments, next) = page.Cut(found, comment => Page.KeyOf(comment.Id));
        comments.ForEach(comment => comment.Revision = revisions[comment.VersionId]);
        return new() { Comments = { comments }, NextPageToken = next };
    }

    public override Task<RetractCommentResponse> RetractComment(
        RetractCommentRequest request, ServerCallContext context) =>
        database.CoordinateOnceAsync(Call.Of(context), request, async session =>
        {
            var call = session.Call;
            if (await CommentStore.FindAsync(session, request.Id) is not { } comment
                || await versioning.FindAsync(call, [comment.VersionId]) is not [var version])
            {
                throw Refuse.NotFound("comment", $"{request.Id}");
            }

            if (comment.Author != call.User && !call.IsAdministrator)
            {
                throw new RefusalException(
                    ErrorReason.NotAuthorized, $"Only {comment.Author} or an administrator can retract this comment.");
            }

            if (await CommentStore.RetractAsync(session, comment.Id))
            {
                await NotificationStore.RemoveCommentAsync(session, comment.Id);
                await LetterStore.RemoveCommentAsync(session, comment.Id);
                await session.LogAsync("comment-retracted", [version.ToSubject()]);
            }

            return new RetractCommentResponse();
        });

    public override Task<SetWatchingResponse> SetWatching(SetWatchingRequest request, ServerCallContext context) =>
        database.CoordinateOnceAsync(Call.Of(context), request, async session =>
        {
            var version = OutsideSandbox(await versioning.GetOneCurrentAsync(session.Call, request.Object));
            await (request.Watching
                ? WatchStore.AddAsync(session, version.MasterId, version.Number)
                : WatchStore.RemoveAsync(session, version.MasterId));
            return new SetWatchingResponse();
        });

    public override async Task<ListWatchedResponse> ListWatched(ListWatchedRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var page = new Page(request.PageSize, request.PageToken);
        var only = request.Object is null ? null : await ReadAsync(call, request.Object);
        var found = await database.ReadAsync(call, session => WatchStore.WatchedAsync(session, only?.MasterId, page));
        var (masterIds, next) = page.Cut(found, Page.KeyOf);
        var objects = masterIds.Count == 0 ? [] : await versioning.GetAsync(call, new Versioning.V1.GetObjectsRequest
        {
            Objects = { masterIds.Select(ObjectRef.ToMaster) },
            AllowMissing = true,
            LatestReadable = true,
        });
        return new() { Objects = { objects }, NextPageToken = next };
    }

    private static ObjectVersion OutsideSandbox(ObjectVersion version) => version.Sandbox.Length == 0
        ? version
        : throw Refuse.Cannot(
            ErrorReason.WrongState, "discuss or watch", version, "it is in a sandbox", "Use the original.");

    private async Task<ObjectVersion> ReadAsync(Call call, ObjectRef? reference)
    {
        var request = new Versioning.V1.GetObjectsRequest { Objects = { reference ?? new() }, LatestReadable = true };
        return OutsideSandbox((await versioning.GetAsync(call, request))[0]);
    }
}
