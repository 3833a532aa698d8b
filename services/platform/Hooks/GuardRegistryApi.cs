using Grpc.Core;
using Plm.Hooks.V1;
using Plm.Platform.Events;
using Plm.Platform.Text;

namespace Plm.Platform.Hooks;

internal sealed class GuardRegistryApi(ServiceModule module, Database database)
    : GuardRegistryService.GuardRegistryServiceBase
{
    public override Task<SetGuardResponse> SetGuard(SetGuardRequest request, ServerCallContext context)
    {
        var guard = Validate(request.Guard?.Clone() ?? new Guard());
        return database.WriteOnceAsync(module.Admit(request.Service, context), request, async session =>
        {
            await RemoveAsync(session, guard.Name);
            await session.ExecuteAsync($"""
                INSERT INTO guards (name, events, address, deadline_ms, optional, built_in)
                VALUES ({guard.Name}, {guard.Events.ToArray()}, {guard.Address}, {guard.DeadlineMs}, {guard.Optional},
                  false)
                """);
            await session.LogAsync("set", "guard", guard.Name);
            return new SetGuardResponse { Guard = guard };
        });
    }

    public override async Task<ListGuardsResponse> ListGuards(ListGuardsRequest request, ServerCallContext context) =>
        new()
        {
            Guards = { await database.ReadAsync(module.Admit(request.Service, context), Guards.ListAsync) },
            Events = { module.GuardedEvents },
        };

    public override Task<DeleteGuardResponse> DeleteGuard(DeleteGuardRequest request, ServerCallContext context) =>
        database.WriteOnceAsync(module.Admit(request.Service, context), request, async session =>
        {
            if (!await RemoveAsync(session, request.Name))
            {
                throw Refuse.NotFound("guard", request.Name);
            }

            await session.LogAsync("deleted", "guard", request.Name);
            return new DeleteGuardResponse();
        });

    private static async Task<bool> RemoveAsync(Session session, string name)
    {
        var removed = await session.QueryAsync(
            $"DELETE FROM guards WHERE name = {name} RETURNING built_in", row => row.Flag("built_in"));
        if (removed is [true])
        {
            throw new RefusalException(ErrorReason.InUse, $"The guard {name} is built in.") { Subject = name };
        }

        return removed.Count > 0;
    }

    private Guard Validate(Guard guard)
    {
        guard.Name = Names.Label("the guard's name", guard.Name);
        if (module.GuardedEvents.Count == 0)
        {
            throw Refuse.Invalid($"{module.Name} has no events to guard. Guard the services that it writes through.");
        }

        if (guard.Events.Count == 0 || guard.Events.Except(module.GuardedEvents).Any())
        {
            throw Refuse.Field(
                "the events", $"among {string.Join(", ", module.GuardedEvents)}", string.Join(", ", guard.Events));
        }

        HookChannels.Validate(guard.Address);
        guard.BuiltIn = false;
        guard.DeadlineMs = guard.DeadlineMs switch
        {
            0 => 5000,
            > 0 and <= 30_000 => guard.DeadlineMs,
            _ => throw Refuse.Field("deadline_ms", "from 1 to 30000", $"{guard.DeadlineMs}"),
        };
        return guard;
    }
}
