using Plm.Access.V1;
using Plm.Workflow.Processes;

namespace Plm.Workflow.Tasks;

/// <summary>The ad hoc access that assignees have while their items are open.</summary>
internal sealed class Grants(Peers peers)
{
    public static HashSet<(string User, string Permission)> Of(ProcessRecord process) =>
    [
        .. process.State.Items.Where(item => item.IsOpen).SelectMany(
            item => process.Template.Nodes[item.Node].Task!.Permissions,
            (item, permission) => (item.Assignee, permission)),
    ];

    /// <summary>The process is locked, so that an older state cannot be written after a newer one.</summary>
    public async Task ReplaceAsync(Call call, ProcessRecord process)
    {
        var entries = Of(process).GroupBy(grant => grant.User, grant => grant.Permission)
            .Select(user => new AdHocEntry { Principal = $"user:{user.Key}", Permissions = { user } });
        await new AdHocService.AdHocServiceClient(peers.AsSystem(call)).ReplaceEntriesAsync(new()
        {
            Owner = new() { Key = "workflow", Id = $"{process.Id}" },
            Everywhere = true,
            Grants =
            {
                new EntryGrant
                {
                    VersionIds = { process.VersionId, process.CompanionIds },
                    Phase = process.Phase,
                    Entries = { entries },
                },
            },
        });
    }
}
