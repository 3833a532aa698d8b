using Plm.Change.Storage;
using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Editing;

/// <summary>Replaces one component in many assemblies, each revised under the same change.</summary>
internal sealed class Replacement(ResultEditor editor, VersioningPeer versioning, Peers peers)
{
    public async Task<ObjectVersion> ReplaceAsync(Session session, V1.ReplaceChildRequest request)
    {
        var call = session.Call;
        var structures = new StructureService.StructureServiceClient(peers.As(call));
        var assemblies = request.Parents.Count > 0
            ? [.. request.Parents]
            : await AssembliesUsingAsync(structures, request.Child);
        var swap = new Versioning.V1.ReplaceChildRequest
        {
            Parents = { assemblies },
            Child = request.Child,
            Replacement = request.Replacement,
        };

        // Nothing is revised unless every line can be replaced.
        await structures.ReplaceChildAsync(new(swap) { DryRun = true });
        var (item, results) = await editor.AddAsync(
            session, new() { Change = request.Change, Objects = { assemblies }, Effectivity = request.Effectivity });
        swap.Parents.Clear();
        swap.Parents.Add(results.Select(result => ObjectRef.ToVersion(result.Id)));
        await structures.ReplaceChildAsync(
            new(swap)
            {
                Note = $"Replaced under {item.Number}",
                RequestId = VersioningPeer.StepId("replace", request.RequestId),
            });
        var replaced = await versioning.GetAsync(call, request.Child);
        await LinkStore.PutAsync(session, item, ChangeLinkKind.Affected, [replaced], new());
        return item;
    }

    private static async Task<List<ObjectRef>> AssembliesUsingAsync(
        StructureService.StructureServiceClient structures, ObjectRef? component)
    {
        var found = await structures.WhereUsedAsync(new() { Part = component ?? new() });
        if (found.Incomplete)
        {
            throw new RefusalException(ErrorReason.NotAuthorized, "Assemblies that you may not read use it too.")
            {
                Remedy = "Name the assemblies to change.",
            };
        }

        var numbers = found.Uses.Where(use => use.State != "obsolete").Select(use => use.Number).Distinct().ToList();
        if (numbers.Count == 0)
        {
            throw Refuse.Invalid("No assembly uses it.");
        }

        return numbers.ConvertAll(number => new ObjectRef { Number = number });
    }
}
