using Grpc.Core;
using Plm.Platform.Text;
using Plm.Workflow.Engine;
using Plm.Workflow.Model;
using Plm.Workflow.Stepping;
using Plm.Workflow.Storage;
using Plm.Workflow.Synchronization;
using Plm.Workflow.V1;
using Plm.Workflow.Views;

namespace Plm.Workflow.Processes;

internal sealed class ProcessApi(
    Database database,
    ProcessStore store,
    ProcessDriver driver,
    ProcessAccess access,
    ProcessEditor editor,
    PhaseProcesses phases,
    EventRaising events,
    JobQueue queue,
    VersioningPeer versioning) : ProcessService.ProcessServiceBase
{
    public override async Task<StartProcessResponse> StartProcess(
        StartProcessRequest request, ServerCallContext context) =>
        new()
        {
            Process = await editor.WriteAsync(
                Call.Of(context), request, session => editor.StartAsync(session, request)),
        };

    public override async Task<GetProcessResponse> GetProcess(GetProcessRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var process = await access.ReadAsync(call, request.Id);
        return new()
        {
            Process = (await database.ReadAsync(call, session => ProcessView.DescribeAsync(session, [process])))[0],
            Mermaid = Diagram.Of(process.Template, process.State),
            Graph = Diagram.GraphOf(process.Template),
        };
    }

    public override async Task<ListProcessesResponse> ListProcesses(
        ListProcessesRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var page = new Page(request.PageSize, request.PageToken);
        var state = request.State.Trim().ToLowerInvariant();
        var states = Enum.GetValues<RunState>().Column(Words.Name);
        if (state.Length > 0 && !states.Contains(state))
        {
            throw Refuse.Field("the state", $"one of {string.Join(", ", states)}", request.State);
        }

        var version = request.Object is null ? null : await versioning.GetAsync(call, request.Object);
        var filter = new ProcessFilter(
            version?.Id, state, request.Template, request.Team, request.Member, request.OnlyIncidents);
        var listed = await database.ReadAsync(call, session => store.ListAsync(session, filter, page));
        var (found, next) = page.Cut(listed, process => Page.KeyOf(process.Id));
        var readable = await access.ReadableAsync(call, found);
        return new()
        {
            Processes = { await database.ReadAsync(call, session => ProcessView.DescribeAsync(session, readable)) },
            NextPageToken = next,
        };
    }

    public override async Task<ListProcessStepsResponse> ListProcessSteps(
        ListProcessStepsRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var page = new Page(request.PageSize, request.PageToken);
        await access.ReadAsync(call, request.Id);
        var (steps, next) = page.Cut(
            await database.ReadAsync(call, session => AuditStore.ReadAsync(session, request.Id, page)),
            step => Page.KeyOf(step.Id));
        return new() { Steps = { steps }, NextPageToken = next };
    }

    public override async Task<ControlProcessResponse> ControlProcess(
        ControlProcessRequest request, ServerCallContext context) =>
        new()
        {
            Process = await editor.WriteAsync(Call.Of(context), request, session => ControlAsync(session, request)),
        };

    public override async Task<UpdateProcessResponse> UpdateProcess(
        UpdateProcessRequest request, ServerCallContext context) =>
        new()
        {
            Process = await editor.WriteAsync(
                Call.Of(context), request, session => editor.UpdateAsync(session, request)),
        };

    public override async Task<RaiseEventResponse> RaiseEvent(RaiseEventRequest request, ServerCallContext context) =>
        await events.RaiseAsync(Call.Of(context), request);

    public override async Task<ListQueuesResponse> ListQueues(ListQueuesRequest request, ServerCallContext context) =>
        new() { Queues = { await database.ReadAsync(Call.Of(context), JobStore.QueuesAsync) } };

    public override async Task<FollowPhasesResponse> FollowPhases(
        FollowPhasesRequest request, ServerCallContext context)
    {
        // Robots are not waited for: they may call lifecycle, which is waiting for this.
        var call = Call.Of(context);
        var roots = await database.WriteAsync(call, session => phases.FollowAsync(session, request));
        await queue.DrainAsync(call, roots, only: JobKind.Grant);
        return new();
    }

    public override Task<ListProcessRolesResponse> ListProcessRoles(
        ListProcessRolesRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
            new ListProcessRolesResponse { Roles = { await phases.RolesAsync(session, [.. request.VersionIds]) } });

    private async Task<ProcessRecord> ControlAsync(Session session, ControlProcessRequest request)
    {
        var process = await store.LockAsync(session, request.Id);
        var isOwn = process.WasStartedByHand && process.Creator == session.Call.User
            && request is { Node: "", Order: ProcessOrder.Suspend or ProcessOrder.Resume or ProcessOrder.Terminate };
        await editor.AuthorizeAsync(session.Call, process, isOwn);
        var order = Enum.IsDefined(request.Order) ? request.Order : ProcessOrder.Unspecified;
        var control = new Control(order, request.Node.Trim(), request.Event.Trim(), Times.Of("the time", request.Time))
        {
            Events = [.. request.Events.Select(name => name.Trim())],
            Propagates = !request.NoPropagate,
        };
        return await driver.StepAsync(session, process, control);
    }
}
