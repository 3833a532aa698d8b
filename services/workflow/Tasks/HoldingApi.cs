using Grpc.Core;
using Plm.Workflow.Engine;
using Plm.Workflow.Model;
using Plm.Workflow.Stepping;
using Plm.Workflow.Storage;
using Plm.Workflow.V1;

namespace Plm.Workflow.Tasks;

/// <summary>Workflow's part of a hand-over: items and roles in running processes, and days as a deputy.</summary>
internal sealed class HoldingApi(
    Database database,
    ProcessStore store,
    TemplateStore templates,
    ProcessAccess access,
    ProcessDriver driver,
    JobQueue queue) : HoldingPartService.HoldingPartServiceBase
{
    public override Task<ListHoldingsPartResponse> ListHoldingsPart(
        ListHoldingsPartRequest request, ServerCallContext context) =>
        database.ReadAsync(Call.Of(context), async session =>
        {
            var user = request.User;
            var parts = await PartsAsync(session.Call, await store.InvolvingAsync(session, user), user);
            var delegations = await DelegationStore.OfDeputyAsync(session, user);
            var named = await TemplatesNamingAsync(session, user);
            return new ListHoldingsPartResponse
            {
                Holdings = { parts.Select(part => part.Holding), delegations.Select(Describe), named },
            };
        });

    public override async Task<HandOverPartResponse> HandOverPart(
        HandOverPartRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var rootIds = new List<long>();
        var answer = await database.WriteOnceAsync(call, request, async session =>
        {
            var handed = new HandOverPartResponse();
            var parts = await PartsAsync(call, await store.LockInvolvingAsync(session, request.User), request.User);
            foreach (var (process, holding) in parts.Where(part => request.Covers(part.Holding)))
            {
                handed.Holdings.Add(await PassAsync(session, process, holding, request));
                rootIds.Add(process.RootId);
            }

            // Only a task's hand-over is judged by the rules of approval, so no role may go ahead of its task.
            var leftOut = parts.Select(part => part.Holding).Where(task => !request.Covers(task));
            var refused = handed.Holdings.Where(task => task.Obstacle.Length > 0);
            handed.KeptVersionIds.Add(leftOut.Concat(refused).Select(task => task.VersionId));

            var delegations = await DelegationStore.OfDeputyAsync(session, request.User);
            foreach (var delegation in delegations.Where(one => request.Covers(Describe(one))))
            {
                handed.Holdings.Add(await PassAsync(session, delegation, request.Successor));
            }

            var named = (await TemplatesNamingAsync(session, request.User)).Where(request.Covers);
            handed.Holdings.Add(named.Select(holding => holding.Staying(HandOverRules.TemplateObstacle)));
            return handed;
        });

        // The successor's permissions for their new items are given by jobs.
        await queue.DrainAsync(call, [.. rootIds]);
        return answer;
    }

    private static Holding Describe(Delegation delegation) => new()
    {
        Kind = HoldingKind.Deputy,
        Name = delegation.User,
        Detail = $"from {delegation.FirstDay} to {delegation.LastDay}",
    };

    /// <summary>Nobody is their own deputy, so the successor's own delegation ends.</summary>
    private static async Task<Holding> PassAsync(Session session, Delegation delegation, string successor)
    {
        var holding = Describe(delegation);
        if (delegation.User == successor)
        {
            await Delegations.RemoveAsync(session, delegation.Id);
            holding.Detail += $", for which {successor} now needs another deputy";
        }
        else
        {
            await Delegations.ChangeDeputyAsync(session, delegation, successor);
        }

        return holding;
    }

    /// <summary>The engine refuses before anything of the step is stored, so the transaction can go on.</summary>
    private async Task<Holding> PassAsync(
        Session session, ProcessRecord process, Holding holding, HandOverPartRequest request)
    {
        try
        {
            await driver.StepAsync(session, process, new HandOver(request.User, request.Successor));
            return holding;
        }
        catch (RefusalException refusal) when (refusal.Reason is ErrorReason.WrongState or ErrorReason.NotAuthorized)
        {
            return holding.Staying(refusal.Message);
        }
    }

    /// <summary>Those of the processes in which the user still has a part, each with that part in words.</summary>
    private async Task<List<(ProcessRecord Process, Holding Holding)>> PartsAsync(
        Call call, List<ProcessRecord> processes, string user) =>
    [
        .. from process in await access.ReadableAsync(call, processes)
           let tasks = Succession.ItemsOf(process.State, user).Select(item => $"the task {item.Node}")
           let roles = Succession.RolesOf(process.Template, process.State, user).Select(role => $"the role {role}")
           let parts = string.Join(", ", tasks.Concat(roles))
           where parts.Length > 0
           select (process, new Holding
           {
               Kind = HoldingKind.Task,
               Name = process.ObjectNumber,
               Detail = $"{parts} in {process.Template.Name}",
               VersionId = process.VersionId,
           }),
    ];

    private async Task<List<Holding>> TemplatesNamingAsync(Session session, string user)
    {
        var holdings = new List<Holding>();
        foreach (var stored in await TemplateStore.LatestAsync(session))
        {
            var template = await templates.GetAsync(session, stored.Name, stored.Version);
            var roles = template.Roles.Where(role => role.Value.Contains($"user:{user}")).Select(role => role.Key);
            if (string.Join(", ", roles) is { Length: > 0 } named)
            {
                holdings.Add(
                    new() { Kind = HoldingKind.Template, Name = stored.Name, Detail = $"{named} in the workflow" });
            }
        }

        return holdings;
    }
}
