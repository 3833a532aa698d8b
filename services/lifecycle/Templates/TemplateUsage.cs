using Plm.Lifecycle.Model;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Templates;

/// <summary>Asks versioning which life cycles objects are in.</summary>
internal sealed class TemplateUsage(Peers peers)
{
    /// <summary>The keys of the definitions that objects are in now.</summary>
    public async Task<IList<string>> InUseAsync(Call call) =>
        (await new StampService.StampServiceClient(peers.AsSystem(call)).ListStampedTemplatesAsync(new())).Templates;

    /// <summary>
    /// Refuses to change a working copy that objects are in. They are taken for tests, and must be cleared away.
    /// </summary>
    public async Task RequireNoTestObjectsAsync(Call call, Catalog catalog, string name)
    {
        var inUse = await InUseAsync(call);
        var workingCopy = catalog.Of(name, catalog.MasterOf(name).WorkingVersion);
        if (inUse.Contains(workingCopy.Key))
        {
            throw new RefusalException(ErrorReason.InUse, $"Test objects use the working copy of {name}.")
            {
                Remedy = "Delete or reassign them first.",
            };
        }
    }

    /// <summary>A definition that objects are in or can be put into, and that starts the workflow.</summary>
    public async Task<Template?> FindUserOfAsync(Call call, Catalog catalog, string workflow)
    {
        var current = catalog.Settings.Masters.SelectMany(
            one => new[] { $"{one.Key}/{one.Value.Version}", $"{one.Key}/{one.Value.WorkingVersion}" });
        return (await InUseAsync(call)).Concat(current)
            .Select(catalog.Templates.GetValueOrDefault)
            .FirstOrDefault(template => template is not null && template.Uses(workflow));
    }
}
