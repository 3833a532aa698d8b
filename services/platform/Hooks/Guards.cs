using Grpc.Core;
using Plm.Hooks.V1;
using Serilog;

namespace Plm.Platform.Hooks;

/// <summary>Asks the registered guards about a write, from inside its transaction.</summary>
public sealed class Guards(ServiceModule module, Peers peers, HookChannels channels, ILogger log)
{
    /// <summary>What a veto has found when the guard could not be reached.</summary>
    public const string NoAnswer = "no answer";

    /// <summary>Stays under the 4 MB that a gRPC server takes by default.</summary>
    public const int BytesPerCall = 3_500_000;

    private const int ObjectsPerCall = 5000;

    /// <summary>For an event whose description is costly to gather.</summary>
    public static async Task<bool> AreAnyOnAsync(Session session, string eventName) =>
        (await ListAsync(session)).Exists(guard => guard.Events.Contains(eventName));

    /// <summary>Throws on a veto, and returns the amendments. Stamps are taken only from our own services.</summary>
    public async Task<GuardResponse> AskAsync(
        Session session, string eventName, IEnumerable<GuardedObject> objects, bool withBuiltIn = true)
    {
        var amendments = new GuardResponse();
        var guards = await ListAsync(session);
        foreach (var guard in guards.Where(one => one.Events.Contains(eventName) && (withBuiltIn || !one.BuiltIn)))
        {
            foreach (var chunk in Chunks(objects))
            {
                var request = new GuardRequest
                {
                    Event = $"{module.Name}.{eventName}",
                    Actor = session.Call.User,
                    Objects = { chunk },
                    DryRun = session.IsDryRun,
                };
                var answer = await CallAsync(guard, request, session.Call);
                if (answer.Veto.Length > 0)
                {
                    throw Veto(guard, request, answer.Veto);
                }

                amendments.Amendments.Add(answer.Amendments);
                amendments.FirstStamps.Add(guard.BuiltIn ? answer.FirstStamps : []);
            }
        }

        return amendments;
    }

    internal static Task<List<Guard>> ListAsync(Session session) => session.QueryAsync(
        $"SELECT * FROM guards ORDER BY name",
        row => new Guard
        {
            Name = row.Text("name"),
            Events = { row.Get<string[]>("events") },
            Address = row.Text("address"),
            DeadlineMs = row.Get<int>("deadline_ms"),
            Optional = row.Flag("optional"),
            BuiltIn = row.Flag("built_in"),
        });

    private static IEnumerable<List<GuardedObject>> Chunks(IEnumerable<GuardedObject> objects)
    {
        var chunk = new List<GuardedObject>();
        var bytes = 0;
        foreach (var guarded in objects)
        {
            var size = guarded.CalculateSize();
            if (chunk.Count == ObjectsPerCall || (chunk.Count > 0 && bytes + size > BytesPerCall))
            {
                yield return chunk;
                chunk = [];
                bytes = 0;
            }

            chunk.Add(guarded);
            bytes += size;
        }

        if (chunk.Count > 0)
        {
            yield return chunk;
        }
    }

    private async Task<GuardResponse> CallAsync(Guard guard, GuardRequest request, Call call)
    {
        // Only our own services ever see the service key.
        var invoker = guard.BuiltIn
            ? peers.AsSystem(call, guard.Address)
            : channels.To(guard.Address);
        try
        {
            return await new GuardService.GuardServiceClient(invoker).GuardAsync(
                request,
                deadline: DateTime.UtcNow.AddMilliseconds(guard.DeadlineMs),
                cancellationToken: call.Cancellation);
        }
        catch (RpcException failure) when (!guard.BuiltIn && !call.Cancellation.IsCancellationRequested)
        {
            log.Warning("The guard {Guard} failed: {Status}", guard.Name, failure.StatusCode);
            if (!guard.Optional)
            {
                throw Veto(guard, request, $"it gave no answer ({failure.StatusCode}).", found: NoAnswer);
            }

            return new();
        }
    }

    private static RefusalException Veto(Guard guard, GuardRequest request, string reason, string found = "") =>
        new(ErrorReason.Vetoed, $"The guard {guard.Name} refused: {reason}")
        {
            Subject = guard.Name,
            Found = found,
            Audit = request.DryRun ? null : new Event
            {
                Name = "vetoed",
                Subjects = { request.Objects.Select(guarded => guarded.Subject) },
                Details = { ["guard"] = guard.Name, ["event"] = request.Event, ["reason"] = reason },
            },
        };
}
