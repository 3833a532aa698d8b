using Plm.Access.V1;
using Plm.Workflow.Model;

namespace Plm.Workflow.Jobs;

/// <summary>Tells access what a process's assignees may do while their items are open.</summary>
internal sealed class Grants(Peers peers)
{
    /// <summary>The process is locked, so that an older state cannot be written after a newer one.</summary>
    public async Task ReplaceAsync(Call call, ProcessRecord process)
    {
        var entries = process.Grants().GroupBy(grant => grant.User, grant => grant.Permission)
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
