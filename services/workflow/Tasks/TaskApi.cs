using Google.Protobuf;
using Grpc.Core;
using Plm.Workflow.Engine;
using Plm.Workflow.Model;
using Plm.Workflow.Processes;
using Plm.Workflow.Stepping;
using Plm.Workflow.Storage;
using Plm.Workflow.V1;
using Plm.Workflow.Views;

namespace Plm.Workflow.Tasks;

internal sealed class TaskApi(
    Database database,
    ProcessStore store,
    ProcessDriver driver,
    ProcessAccess access,
    ProcessEditor editor,
    VoteSignatures signatures,
    VersioningPeer versioning,
    Peers peers) : TaskService.TaskServiceBase
{
    public override async Task<ListWorkItemsResponse> ListWorkItems(
        ListWorkItemsRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var page = new Page(request.PageSize, request.PageToken);
        var assignee = Delegations.UserFor(call, request.Assignee);
        var (found, processes) = await database.ReadAsync(call, async session =>
        {
            var keys = await WorkItemStore.ListOpenAsync(session, assignee, page);
            return (keys, await store.FindAsync(session, keys.Column(key => key.ProcessId)));
        });
        var (items, next) = page.Cut(found, item => Page.KeyOf(item.Id));
        var readable = await access.ReadableAsync(call, processes);
        return new()
        {
            WorkItems =
            {
                items.Join(
                    readable, item => item.ProcessId, process => process.Id, (item, process) => item.Describe(process)),
            },
            NextPageToken = next,
        };
    }

    public override async Task<AcceptWorkItemResponse> AcceptWorkItem(
        AcceptWorkItemRequest request, ServerCallContext context) =>
        new()
        {
            Process = await OnOwnItemAsync(context, request, request.Id, request.Object, item => new Accept(item)),
        };

    public override async Task<DeclineWorkItemResponse> DeclineWorkItem(
        DeclineWorkItemRequest request, ServerCallContext context) =>
        new()
        {
            Process = await OnOwnItemAsync(context, request, request.Id, request.Object, item => new Decline(item)),
        };

    public override async Task<CompleteWorkItemResponse> CompleteWorkItem(
        CompleteWorkItemRequest request, ServerCallContext context) =>
        new()
        {
            Process = await editor.WriteAsync(Call.Of(context), request, session => CompleteAsync(session, request)),
        };

    public override async Task<ReassignWorkItemResponse> ReassignWorkItem(
        ReassignWorkItemRequest request, ServerCallContext context) =>
        new()
        {
            Process = await editor.WriteAsync(Call.Of(context), request, session => ReassignAsync(session, request)),
        };

    public override Task<CreateDelegationResponse> CreateDelegation(
        CreateDelegationRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(
            Call.Of(context), request,
            async session => new CreateDelegationResponse
            {
                Delegation = await Delegations.AddAsync(session, peers, request.Delegation ?? new()),
            });

    public override async Task<ListDelegationsResponse> ListDelegations(
        ListDelegationsRequest request, ServerCallContext context) =>
        new() { Delegations = { await database.ReadAsync(Call.Of(context), DelegationStore.ListAsync) } };

    public override Task<DeleteDelegationResponse> DeleteDelegation(
        DeleteDelegationRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            await Delegations.RemoveAsync(session, request.Id);
            return new DeleteDelegationResponse();
        });

    public override async Task<ListNotificationsResponse> ListNotifications(
        ListNotificationsRequest request, ServerCallContext context)
    {
        var page = new Page(request.PageSize, request.PageToken);
        var found = await database.ReadAsync(Call.Of(context), session => NotificationStore.ListAsync(session, page));
        var (notifications, next) = page.Cut(found, notification => Page.KeyOf(notification.Id));
        return new() { Notifications = { notifications }, NextPageToken = next };
    }

    public override Task<DismissNotificationsResponse> DismissNotifications(
        DismissNotificationsRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session => new DismissNotificationsResponse
        {
            Count = await NotificationStore.DismissAsync(session, [.. request.Ids], request.All),
        });

    private Task<Process> OnOwnItemAsync<T>(
        ServerCallContext context, T request, long id, ObjectRef? about,
        Func<int, Command> command) where T : IMessage<T> =>
        editor.WriteAsync(Call.Of(context), request, async session =>
        {
            var item = await FindOwnAsync(session, id, about);
            var process = await store.LockAsync(session, item.ProcessId);
            return await driver.StepAsync(session, process, command(item.Number));
        });

    private async Task<ProcessRecord> CompleteAsync(Session session, CompleteWorkItemRequest request)
    {
        if (!request.PreviewDigest.All(char.IsAsciiHexDigitLower) || request.PreviewDigest.Length is not (0 or 16))
        {
            throw Refuse.Field("the preview's digest", "16 hexadecimal digits", request.PreviewDigest);
        }

        var key = await FindOwnAsync(session, request.Id, request.Object);
        var process = await store.LockAsync(session, key.ProcessId);
        var signed = key.Describe(process).SignatureMeaning.Length > 0
            ? await versioning.FindAsync(session.Call.Elevated(), [process.VersionId])
            : [];
        var answer = new Complete(
            key.Number, request.Vote, request.Comment, request.Variables, signed.FirstOrDefault()?.IterationId ?? 0);
        process = await driver.StepAsync(session, process, answer);

        if (key.Describe(process).SignatureMeaning.Length > 0)
        {
            await signatures.PrepareAsync(session, process, key, request);
        }
        else if (request.Met.Count + request.Unmet.Count > 0)
        {
            throw Refuse.Invalid("Criteria are judged with a signature, and this task is not signed.");
        }

        return process;
    }

    private async Task<ProcessRecord> ReassignAsync(Session session, ReassignWorkItemRequest request)
    {
        var call = session.Call;
        var previous = Optional.Text(request.PreviousAssignee.Trim().ToLowerInvariant());
        var item = request.Id == 0
            ? await FindOnObjectAsync(session, request.Object, previous)
            : await WorkItemStore.FindOpenAsync(session, request.Id);
        if (item is null || item.Assignee != (previous ?? item.Assignee))
        {
            throw Refuse.NotFound("open work item", $"{request.Id}");
        }

        var process = await store.LockAsync(session, item.ProcessId);
        await editor.AuthorizeAsync(call, process, isOwn: item.Assignee == call.User);
        if (request is { Id: not 0, Object.Etag: { Length: > 0 } etag })
        {
            await versioning.GetOneCurrentAsync(call, new() { Id = process.VersionId, Etag = etag });
        }

        var assignee = (await peers.RequireUsersAsync(call, [request.Assignee]))[0];
        return await driver.StepAsync(session, process, new Reassign(item.Number, assignee));
    }

    /// <summary>The named user's item. With no name it is the caller's, or for a manager with none, anyone's.</summary>
    private async Task<ItemKey> FindOnObjectAsync(Session session, ObjectRef? about, string? assignee)
    {
        var call = session.Call;
        var version = await versioning.GetOneCurrentAsync(call, about);
        var open = await WorkItemStore.AllOpenOnVersionAsync(session, version.Id);
        var meant = open.FindAll(item => item.Assignee == (assignee ?? call.User));
        if (meant.Count == 0 && assignee is null)
        {
            meant = await access.IsManagerAsync(call, version)
                ? open
                : throw new RefusalException(ErrorReason.NotFound, $"You have no open task on {version.Number}.");
        }

        if (meant.Count > 1)
        {
            throw new RefusalException(ErrorReason.InvalidField, $"{version.Number} has several open tasks.")
            {
                Problems = meant.ConvertAll(item => $"Task {item.Id} is assigned to {item.Assignee}."),
                Remedy = "Say whose task is meant, or name the task by its id.",
            };
        }

        return meant.FirstOrDefault() ?? throw new RefusalException(
            ErrorReason.NotFound,
            $"{version.Number} has no open task{(assignee is null ? "" : $" of {Refuse.Quote(assignee)}")}.");
    }

    private async Task<ItemKey> FindOwnAsync(Session session, long id, ObjectRef? about)
    {
        var call = session.Call;
        if (id != 0)
        {
            var item = await WorkItemStore.FindOpenAsync(session, id);
            if (item is null || item.Assignee != call.User)
            {
                throw Refuse.NotFound("open task of yours with the id", $"{id}");
            }

            // This refuses an assignee who may not read the object.
            var versionId = await ProcessStore.VersionIdAsync(session, item.ProcessId);
            await versioning.GetOneCurrentAsync(call, new() { Id = versionId, Etag = about?.Etag ?? "" });
            return item;
        }

        var version = await versioning.GetOneCurrentAsync(call, about);
        return await WorkItemStore.OpenOnVersionAsync(session, call.User, version.Id) switch
        {
            [var only] => only,
            [] => throw new RefusalException(ErrorReason.NotFound, $"You have no open task on {version.Number}."),
            _ => throw Refuse.Invalid($"You have several open tasks on {version.Number}. Name one by its id."),
        };
    }
}
