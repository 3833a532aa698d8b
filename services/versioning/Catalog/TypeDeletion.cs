using Plm.Access.V1;
using Plm.Platform.Events;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Catalog;

/// <summary>Deletes a type that nothing uses.</summary>
internal sealed class TypeDeletion(Peers peers)
{
    private static readonly string[] ServicesThatNameTypes = ["lifecycle", "workflow", "change"];

    public async Task DeleteAsync(Session session, string name)
    {
        var catalog = await TypeStore.LockAsync(session);
        var type = catalog[name];
        if (type.IsBuiltIn)
        {
            throw Refuse.Cannot(ErrorReason.InUse, "delete", type.Name, "it is built in", "");
        }

        var subtypes = catalog.All.Where(other => other.Name != type.Name && other.Path.Is(type.Name));
        var uses = subtypes.Select(subtype => $"the subtype {subtype.Name}").ToList();
        uses.AddRange(await ConfiguredUsesAsync(session.Call, type.Name));
        await TypeStore.LockForDeletionAsync(session, type);
        if (await CatalogUseStore.OfTypeAsync(session, type.Name) is { } version)
        {
            uses.Add($"objects, such as {version}");
        }

        if (uses.Count > 0)
        {
            throw new RefusalException(ErrorReason.InUse, $"Cannot delete {type.Name}: it is in use.")
            {
                Subject = type.Name,
                Remedy = "Remove these uses first.",
                Problems = [.. uses.Distinct()],
            };
        }

        await TypeStore.DeleteAsync(session, type);
        await session.LogAsync("deleted", "type", type.Name);
    }

    /// <summary>These would bind a later type of that name, and keep an export from being applied again.</summary>
    private async Task<List<string>> ConfiguredUsesAsync(Call call, string type)
    {
        var policy = new PolicyService.PolicyServiceClient(peers.AsSystem(call));
        var rules = await Pages.CollectAsync(new ListRulesRequest(), policy.ListRulesAsync, page => page.Rules);
        var uses = rules.Where(rule => rule.Key.Type == type)
            .Select(rule => $"the access rule for {rule.Key.Principal} in {rule.Key.Domain}")
            .ToList();
        foreach (var service in ServicesThatNameTypes)
        {
            var part = new ConfigurationPartService.ConfigurationPartServiceClient(peers.AsSystem(call, service));
            uses.AddRange((await part.ListTypeUsesAsync(new() { Type = type })).Uses);
        }

        return uses;
    }
}
