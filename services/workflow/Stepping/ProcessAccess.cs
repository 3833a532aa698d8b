using Plm.Workflow.Model;
using Plm.Workflow.Storage;

namespace Plm.Workflow.Stepping;

/// <summary>A process is seen by those who may read its object, and managed by those who may administer it.</summary>
internal sealed class ProcessAccess(
    Database database, ProcessStore store, VersioningPeer versioning, AccessGate gate, Peers peers)
{
    public async Task<ProcessRecord> ReadAsync(Call call, long id)
    {
        var process = await database.ReadAsync(call, session => store.GetAsync(session, id));
        return await ReadableAsync(call, [process]) is [var readable]
            ? readable
            : throw Refuse.NotFound("process", $"{id}");
    }

    /// <summary>Each with its object's present number. Administrators also see those whose object is gone.</summary>
    public async Task<List<ProcessRecord>> ReadableAsync(Call call, List<ProcessRecord> processes)
    {
        var versionIds = processes.ConvertAll(process => process.VersionId);
        var numbers = (await versioning.FindAsync(call, versionIds)).ToDictionary(one => one.Id, one => one.Number);
        var gone = call.IsAdministrator ? await GoneAsync(call, [.. versionIds.Except(numbers.Keys)]) : [];
        var readable = new List<ProcessRecord>();
        foreach (var process in processes)
        {
            if (numbers.TryGetValue(process.VersionId, out var number))
            {
                readable.Add(process with { ObjectNumber = number });
            }
            else if (gone.Contains(process.VersionId))
            {
                readable.Add(process);
            }
        }

        return readable;
    }

    public async Task<bool> IsManagerAsync(Call call, ObjectVersion version) =>
        call.IsAdministrator || (await gate.AllowsAsync(call, Permissions.Administer, [version]))[0];

    public async Task RequireManagerAsync(Call call, long versionId)
    {
        if (!call.IsAdministrator)
        {
            await gate.RequireAsync(
                call, Permissions.Administer, [await versioning.GetAsync(call, ObjectRef.ToVersion(versionId))]);
        }
    }

    /// <summary>Administrators are always among them.</summary>
    public async Task RequireAmongAsync(Call call, IEnumerable<string> principals, string action)
    {
        if (call.IsAdministrator)
        {
            return;
        }

        var users = (await peers.ExpandAsync(call, [new() { Members = { principals } }]))[0].Members;
        if (!users.Contains(call.User))
        {
            throw new RefusalException(ErrorReason.NotAuthorized, $"{call.User} is not among those who may {action}.");
        }
    }

    /// <summary>Those of the versions that exist for nobody.</summary>
    private async Task<HashSet<long>> GoneAsync(Call call, List<long> versionIds)
    {
        var existing = await versioning.FindAsync(call.Elevated(), versionIds);
        return [.. versionIds.Except(existing.Select(version => version.Id))];
    }
}
