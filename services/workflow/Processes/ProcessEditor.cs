using Google.Protobuf;
using Plm.Platform.Text;
using Plm.Workflow.Engine;
using Plm.Workflow.Model;
using Plm.Workflow.Stepping;
using Plm.Workflow.Storage;
using Plm.Workflow.Templates;
using Plm.Workflow.V1;
using Plm.Workflow.Views;

namespace Plm.Workflow.Processes;

/// <summary>The writes that users make to processes.</summary>
internal sealed class ProcessEditor(
    Database database, ProcessStore store, ProcessDriver driver, ProcessAccess access, JobQueue queue,
    VersioningPeer versioning, Peers peers)
{
    /// <summary>
    /// Takes a step, waits for the work that it sets off in our own services, and says where the process then stands.
    /// The step and the answer are each recorded once, since that work runs between them.
    /// </summary>
    public async Task<Process> WriteAsync<T>(
        Call call, T request, Func<Session, Task<ProcessRecord>> step) where T : IMessage<T>
    {
        var stepping = request.Clone();
        var requestId = request.Descriptor.FindFieldByName("request_id").Accessor;
        if (requestId.GetValue(request) is string { Length: > 0 } given)
        {
            requestId.SetValue(stepping, $"step:{given}");
        }

        // The step's recorded answer is a Process with only its id and, as the parent, its root.
        var taken = await database.WriteOnceAsync(call, stepping, async session =>
        {
            var process = await step(session);
            return new Process { Id = process.Id, ParentId = process.RootId };
        });
        await queue.DrainAsync(call, [taken.ParentId]);
        return await database.WriteOnceAsync(
            call, request,
            async session => (await ProcessView.DescribeAsync(session, [await store.GetAsync(session, taken.Id)]))[0]);
    }

    public async Task<ProcessRecord> StartAsync(Session session, StartProcessRequest request)
    {
        var call = session.Call;
        var version = await versioning.GetOneCurrentAsync(call, request.Object);
        var draft = await driver.DraftAsync(session, request.Template, version.Id, version.Number);
        await access.RequireAmongAsync(call, draft.Template.StartedBy, $"start {draft.Template.Name}");
        var own = version.Lifecycle;
        var team = PhaseProcesses.TeamOf(own.Roles.Where(role => role.Members.Count > 0));
        var given = await TeamAsync(call, draft.Template, request.Roles);

        // Whoever could replace the reviewers that were laid down could approve anything.
        if (given.Keys.Any(role => team.ContainsKey(role) || draft.Template.Roles[role].Count > 0))
        {
            await access.RequireManagerAsync(call, version.Id);
        }

        var launch = new Launch(
            given.UnionBy(team, role => role.Key).ToDictionary(), request.Variables,
            Times.Of("the start time", request.StartTime));
        return (await driver.StartAsync(session, draft with { Team = own.Team }, launch, origin: null))!;
    }

    public async Task<ProcessRecord> UpdateAsync(Session session, UpdateProcessRequest request)
    {
        var process = await store.LockAsync(session, request.Id);
        await AuthorizeAsync(session.Call, process, isOwn: false);
        process = await driver.StepAsync(session, process, new SetVariables(request.Variables));
        var roles = await TeamAsync(session.Call, process.Template, request.Roles);
        var target = request.Object is null ? null : await TargetAsync(session.Call, process, request.Object);
        var family = await store.LockFamilyFromAsync(session, process);
        if (target is null && roles.Count == 0)
        {
            return process;
        }

        foreach (var member in WithDescendants(process, family))
        {
            var moved = target is null ? member : await MoveAsync(session, member, target);
            await driver.StepAsync(session, member, moved, new Reteam(roles, IsByUser: true));
        }

        return process;
    }

    public async Task AuthorizeAsync(Call call, ProcessRecord process, bool isOwn)
    {
        if (!call.IsAdministrator && await access.ReadableAsync(call, [process]) is [])
        {
            throw Refuse.NotFound("process", $"{process.Id}");
        }

        if (!isOwn)
        {
            await access.RequireManagerAsync(call, process.VersionId);
        }
    }

    /// <summary>The process and those inside it, out of a family in which parents come first.</summary>
    private static List<ProcessRecord> WithDescendants(ProcessRecord process, List<ProcessRecord> family)
    {
        var found = new List<ProcessRecord>();
        var ids = new HashSet<long>();
        foreach (var member in family)
        {
            if (member.Id == process.Id || ids.Contains(member.ParentId))
            {
                found.Add(member);
                ids.Add(member.Id);
            }
        }

        return found;
    }

    private static async Task<ProcessRecord> MoveAsync(Session session, ProcessRecord process, ObjectVersion target)
    {
        var moved = process with { VersionId = target.Id, ObjectNumber = target.Number };
        var details = new Dictionary<string, string> { ["previous_version_id"] = $"{process.VersionId}" };
        await AuditStore.WriteAsync(session, moved, [new Happened("object-changed", Node.Root, details)]);
        return moved;
    }

    private async Task<ObjectVersion> TargetAsync(Call call, ProcessRecord process, ObjectRef reference)
    {
        var target = await versioning.GetOneCurrentAsync(call, reference);
        await access.RequireManagerAsync(call, target.Id);
        return process.WasStartedByHand
            ? target
            : throw Run.WrongState("This process has the object of its life cycle's phase, or of its parent.");
    }

    private async Task<Dictionary<string, string[]>> TeamAsync(Call call, Template template, IEnumerable<Role> given)
    {
        var team = new Dictionary<string, string[]>();
        foreach (var role in given)
        {
            if (!template.Roles.ContainsKey(role.Name))
            {
                throw Refuse.NotFound($"role of {template.Name} called", role.Name);
            }

            team[role.Name] = await peers.RequirePrincipalsAsync(call, role.Members);
        }

        return team;
    }
}
