using Grpc.Core;
using Plm.Platform.Events;
using Plm.Platform.Text;
using Plm.Versioning.V1;
using Plm.Workflow.Templates;
using Plm.Workflow.V1;

namespace Plm.Workflow.Processes;

internal sealed class WorkflowApi(
    Database database, VersioningPeer versioning, TemplateCatalog templates, ProcessDriver driver, Robots robots)
    : WorkflowService.WorkflowServiceBase
{
    public override async Task<ListWorkItemsResponse> ListWorkItems(
        ListWorkItemsRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var page = new Page(request.PageSize, request.PageToken);
        var found = await database.ReadAsync(call, session =>
            ProcessStore.ItemsAsync(session, $"{OpenFor(call)} AND item.id > {page.AfterId}", page.Size + 1));
        var (items, next) = page.Cut(found, item => Page.KeyOf(item.Id));
        var readable = await versioning.GetAsync(call, new GetObjectsRequest
        {
            Objects = { items.Select(item => ObjectRef.ToVersion(item.ObjectId)) },
            AllowMissing = true,
        });
        return new()
        {
            WorkItems =
                { items.Join(readable, i => i.ObjectId, v => v.Id, (i, v) => new WorkItem(i) { Object = v.Number }) },
            NextPageToken = next,
        };
    }

    public override async Task<CompleteWorkItemResponse> CompleteWorkItem(
        CompleteWorkItemRequest request, ServerCallContext context)
    {
        // The vote and the answer are each recorded once, since the robots run between them.
        var call = Call.Of(context);
        var voting =
            new CompleteWorkItemRequest(request) { RequestId = VersioningPeer.StepId("vote", request.RequestId) };
        var item = await database.WriteOnceAsync(call, voting, session => VoteAsync(session, request));
        await robots.DrainAsync(item.ProcessId, call.Cancellation);
        return await database.WriteOnceAsync(call, request, async session =>
            new CompleteWorkItemResponse { Process = await DescribeAsync(session, item.ProcessId) });
    }

    public override async Task<ListProcessesResponse> ListProcesses(
        ListProcessesRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var version = await versioning.GetAsync(call, request.Object);
        return new()
        {
            Processes =
                { await database.ReadAsync(call, s => ProcessStore.DescribeAsync(s, $"object_id = {version.Id}")) },
        };
    }

    public override Task<RetryProcessResponse> RetryProcess(RetryProcessRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            await driver.RetryAsync(session, await ProcessStore.LockAsync(session, request.Id));
            return new RetryProcessResponse { Process = await DescribeAsync(session, request.Id) };
        });

    public override Task<StartProcessResponse> StartProcess(StartProcessRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(Call.Of(context), request, async session =>
        {
            if (await ProcessStore
                .InsertAsync(session, request, templates.Get(request.Template).Version) is { } process)
            {
                await session.LogAsync("started", [process.ToSubject()]);
                await driver.StepAsync(session, process, run => run.Start());
            }

            var started = await ProcessStore.FindAsync(
                session, $"object_id = {request.ObjectId} AND phase = {request.Phase}");
            return new StartProcessResponse { Id = started[0].Id };
        });

    public override Task<TerminateProcessesResponse> TerminateProcesses(
        TerminateProcessesRequest request, ServerCallContext context) =>
        database.WriteAsync(Call.Of(context), async session =>
        {
            var running = await ProcessStore.LockAsync(session, $"""
                state = {ProcessRecord.Running} AND id <> {request.ExceptProcessId} AND (object_id, phase) IN
                  (SELECT * FROM unnest({request.Phases.Column(p => p.ObjectId)},
                    {request.Phases.Column(p => p.Phase)}))
                """);
            foreach (var process in running)
            {
                process.Marking.Waiting.Clear();
                await ProcessDriver.SaveAsync(session, process with { State = "terminated", Incident = "" });
            }

            return new TerminateProcessesResponse();
        });

    private static Sql OpenFor(Call call) => $"assignee = {call.User} AND status = 'open'";

    private static async Task<Process> DescribeAsync(Session session, long id) =>
        (await ProcessStore.DescribeAsync(session, $"id = {id}"))[0];

    private async Task<WorkItem> VoteAsync(Session session, CompleteWorkItemRequest request)
    {
        var item = await FindItemAsync(session, request);
        var vote = request.Vote.Trim().ToLowerInvariant();
        if (!item.Votes.Contains(vote))
        {
            throw Refuse.Field("the vote", string.Join(" or ", item.Votes), request.Vote);
        }

        // Another vote may have ended the task while this one waited for the lock.
        var process = await ProcessStore.LockAsync(session, item.ProcessId);
        if (await ProcessStore.ItemsAsync(session, $"item.id = {item.Id} AND {OpenFor(session.Call)}") is [])
        {
            throw new RefusalException(ErrorReason.NotFound, $"Your task on {item.Object} has just ended.");
        }

        await driver.VoteAsync(session, process, item, vote, Names.Prose("the comment", request.Comment));
        return item;
    }

    private async Task<WorkItem> FindItemAsync(Session session, CompleteWorkItemRequest request)
    {
        var call = session.Call;
        if (request.Id != 0)
        {
            var item = (await ProcessStore.ItemsAsync(session, $"{OpenFor(call)} AND item.id = {request.Id}"))
                .FirstOrDefault()
                ?? throw Refuse.NotFound("open task of yours with the id", $"{request.Id}");
            await versioning.GetAsync(call, ObjectRef.ToVersion(item.ObjectId));
            return item;
        }

        var version = await versioning.GetAsync(call, request.Object);
        return await ProcessStore.ItemsAsync(session, $"{OpenFor(call)} AND object_id = {version.Id}") switch
        {
            [var only] => only,
            [] => throw new RefusalException(ErrorReason.NotFound, $"You have no open task on {version.Number}."),
            _ => throw Refuse.Invalid($"You have several open tasks on {version.Number}. Name one by its id."),
        };
    }
}
