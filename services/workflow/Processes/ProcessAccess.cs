namespace Plm.Workflow.Processes;

/// <summary>A process is seen by those who may read its object, and managed by those who may administer it.</summary>
internal sealed class ProcessAccess(
    Database database, ProcessDriver driver, VersioningPeer versioning, AccessGate gate, Peers peers)
{
    public async Task<ProcessRecord> ReadAsync(Call call, long id)
    {
        var process = await database.ReadAsync(call, session => driver.GetAsync(session, id));
        return await ReadableAsync(call, [process]) is [var readable]
            ? readable
            : throw Refuse.NotFound("process", $"{id}");
    }

    /// <summary>Each with its object's present number. Administrators also see those whose object is gone.</summary>
    public async Task<List<ProcessRecord>> ReadableAsync(Call call, List<ProcessRecord> processes)
    {
        var objects = (await versioning.FindAsync(call, processes.Select(process => process.VersionId)))
            .ToDictionary(one => one.Id);
        var missing = processes.Select(process => process.VersionId).Except(objects.Keys)
            .Where(_ => call.IsAdministrator).ToList();
        var gone = missing.Except((await versioning.FindAsync(call.Elevated(), missing)).Select(one => one.Id))
            .ToHashSet();
        return processes.FindAll(process => objects.ContainsKey(process.VersionId) || gone.Contains(process.VersionId))
            .ConvertAll(process =>
                process with
                {
                    ObjectNumber = objects.GetValueOrDefault(process.VersionId)?.Number ?? process.ObjectNumber,
                });
    }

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
        if (!call.IsAdministrator
            && !(await peers.ExpandAsync(call, [new() { Members = { principals } }]))[0]
                .Members.Contains(call.User))
        {
            throw new RefusalException(ErrorReason.NotAuthorized, $"{call.User} is not among those who may {action}.");
        }
    }
}
