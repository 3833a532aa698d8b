using Grpc.Core;
using Plm.Access.Decisions;
using Plm.Access.Model;
using Plm.Access.Storage;
using Plm.Access.V1;
using Plm.Platform.Events;

namespace Plm.Access.People;

/// <summary>
/// Gathers what a user holds from the services, and has each hand its part on. A part moves whatever the user still
/// holds, so a hand-over that was cut short is finished by repeating it.
/// </summary>
internal sealed class HandOverApi(Database database, PolicyCache cache, PolicyEditor editor, Peers peers)
    : HandOverService.HandOverServiceBase
{
    /// <summary>
    /// Workflow judges the running reviews, and lifecycle follows it. Tasks and roles can give the permissions that a
    /// check-out needs, and owning a baseline those that a notice's edit of it needs.
    /// </summary>
    private static readonly string[] ServicesInOrder = ["workflow", "lifecycle", "versioning", "change"];

    public override async Task<ListHoldingsResponse> ListHoldings(
        ListHoldingsRequest request, ServerCallContext context)
    {
        var call = Call.Of(context);
        var policy = (await cache.CurrentAsync(call)).Policy;
        return new() { Holdings = { InOrder(await ListAsync(call, policy, policy.People.User(request.User).Name)) } };
    }

    public override Task<HandOverResponse> HandOver(HandOverRequest request, ServerCallContext context) =>
        database.CoordinateOnceAsync(Call.Of(context), request, async session =>
        {
            var call = session.Call;
            var evaluator = await cache.CurrentAsync(call);
            var part = Check(request, evaluator);
            await RequireNamesAsync(call, evaluator.Policy, part);

            var holdings = await HandOverCabinetsAsync(call, part);
            foreach (var service in ServicesInOrder)
            {
                var handed = await Client(call, service).HandOverPartAsync(part);
                part.KeptVersionIds.Add(handed.KeptVersionIds);
                holdings.AddRange(handed.Holdings);
            }

            if (!request.DryRun && holdings.Exists(one => one.Obstacle.Length == 0))
            {
                await session.LogAsync(
                    HandOverRules.EventName,
                    [new Subject { Type = "user", Number = part.User }],
                    new Dictionary<string, string> { ["to"] = part.Successor });
            }

            return new HandOverResponse { Holdings = { InOrder(holdings) } };
        });

    private static HandOverPartRequest Check(HandOverRequest request, Evaluator evaluator)
    {
        var user = evaluator.Policy.People.User(request.User);
        var successor = evaluator.Policy.People.User(request.Successor);
        if (successor.Name == user.Name)
        {
            throw Refuse.Field("the successor", "another user", request.Successor);
        }

        if (successor.Disabled)
        {
            throw new RefusalException(ErrorReason.WrongState, $"{successor.Name} is disabled, and takes nothing over.")
            {
                Subject = successor.Name,
                Remedy = "Choose another successor.",
            };
        }

        if (request.Kinds.Any(kind => kind == HoldingKind.Unspecified || !Enum.IsDefined(kind)))
        {
            throw Refuse.Invalid($"A kind of holding is {Words.Choices<HoldingKind>()}.");
        }

        return new()
        {
            User = user.Name,
            Successor = successor.Name,
            SuccessorIsAdministrator = evaluator.IsAdministrator(successor.Name),
            Kinds = { request.Kinds },
            Names = { request.Names.Select(name => name.Trim()) },
            DryRun = request.DryRun,
            RequestId = VersioningPeer.StepId("hand-over", request.RequestId),
        };
    }

    private static IEnumerable<Holding> InOrder(IEnumerable<Holding> holdings) =>
        holdings.OrderBy(one => one.Kind).ThenBy(one => one.Name, StringComparer.OrdinalIgnoreCase);

    private static Holding Describe(OrphanedCabinet cabinet) =>
        new() { Kind = HoldingKind.Cabinet, Name = cabinet.Path, Detail = "closed to everyone else" };

    private async Task<List<Holding>> ListAsync(Call call, Policy policy, string user)
    {
        var parts = await Task.WhenAll(ServicesInOrder.Select(
            service => Client(call, service).ListHoldingsPartAsync(new() { User = user }).ResponseAsync));
        return [.. parts.SelectMany(part => part.Holdings), .. OrphanedCabinets.KeptBy(policy, user).Select(Describe)];
    }

    /// <summary>What the successor holds is no typing mistake: an earlier attempt may have handed it on.</summary>
    private async Task RequireNamesAsync(Call call, Policy policy, HandOverPartRequest part)
    {
        var unknown = part.Names.ToList();
        foreach (var user in (string[])[part.User, part.Successor])
        {
            var held = unknown.Count > 0 ? await ListAsync(call, policy, user) : [];
            unknown.RemoveAll(name => held.Exists(one => NameKey.Same(one.Name, name)));
        }

        if (unknown is [var first, ..])
        {
            throw Refuse.NotFound($"holding of {part.User} called", first);
        }
    }

    private async Task<List<Holding>> HandOverCabinetsAsync(Call call, HandOverPartRequest part)
    {
        var answer = await editor.EditOnceAsync(call, part, (policy, _) =>
        {
            var cabinets = OrphanedCabinets.KeptBy(policy, part.User).FindAll(one => part.Covers(Describe(one)));
            cabinets.ForEach(cabinet => OrphanedCabinets.HandOver(policy, cabinet, part.User, part.Successor));
            return new HandOverPartResponse { Holdings = { cabinets.Select(Describe) } };
        });
        return [.. answer.Holdings];
    }

    private HoldingPartService.HoldingPartServiceClient Client(Call call, string service) =>
        new(peers.AsSystem(call, service));
}
