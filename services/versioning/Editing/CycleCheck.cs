using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>
/// Keeps any part from containing itself. It looks at the last iteration and the working copy of every revision at
/// once, so no configuration and no later check-in can close a loop. The caller holds the <see cref="StructureLock"/>.
/// </summary>
internal sealed class CycleCheck(NumberReader numbers, AccessGate gate, LevelCheck levels)
{
    /// <summary>
    /// Checks iterations whose content comes from the past, when what it names may have been deleted since.
    /// </summary>
    public async Task VerifyRestoredAsync(Session session, List<Version> iterations)
    {
        if (await UsageStore.FindNamingDeletedAsync(session, iterations) is { } broken)
        {
            throw broken.Cannot(ErrorReason.WrongState, "restore that content to", "it names something deleted");
        }

        await VerifyAsync(session, iterations);
    }

    /// <summary>Checks what the transaction has written to these parents, for loops and then for depth.</summary>
    public async Task VerifyAsync(Session session, IEnumerable<Version> parents)
    {
        // Outside their sandbox, the lines of copies count only from their check-in.
        foreach (var inSandbox in parents.GroupBy(parent => parent.Sandbox))
        {
            var ids = inSandbox.Column(parent => parent.IdentityId);
            var children = await UsageStore.ChildrenBelowAsync(session, ids, inSandbox.Key);
            var below = new Topology<MasterId>(ids, id => children[id]);
            if (below.Cycle.Count > 0)
            {
                throw await RefusalAsync(session, below.Cycle);
            }

            await levels.VerifyAsync(session, [.. inSandbox], children, below);
        }
    }

    private async Task<RefusalException> RefusalAsync(Session session, List<MasterId> cycle)
    {
        var readable = await numbers.OfAsync(session, cycle);
        var path = cycle.ConvertAll(id => readable.Find(id) ?? ReadableNumbers.Restricted);
        var drafts = string.Join(" and ", (await SetAsideOnAsync(session, cycle)).Select(draft => draft.Label));
        return new(ErrorReason.Cycle, $"{path[0]} would contain itself: {string.Join(" > ", path)}.")
        {
            Subject = path[0],
            Remedy = drafts.Length > 0 ? $"The path leads through what was set aside. Delete {drafts} first." : "",
        };
    }

    /// <summary>The set-aside drafts that alone make a step of the path, which no latest BOM then shows.</summary>
    private async Task<List<Version>> SetAsideOnAsync(Session session, List<MasterId> cycle)
    {
        var setAside = (await VersionStore.LoadAsync(session, cycle)).FindAll(version => version.IsSetAside);
        if (setAside.Count == 0)
        {
            return [];
        }

        var byId = setAside.ToDictionary(version => version.Id);
        var users = (await UsageStore.UsesAsync(session, cycle, withLinks: false))
            .ToLookup(use => (use.UserMasterId, use.UsedId), use => use.UserId);
        var step = cycle.Zip(cycle.Skip(1), (parent, child) => users[(parent, child)])
            .FirstOrDefault(ids => ids.Any() && ids.All(byId.ContainsKey));
        return await gate.ReadableAsync(session.Call, (step ?? []).Select(id => byId[id]).ToList());
    }
}
