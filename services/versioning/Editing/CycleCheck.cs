using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>
/// Keeps any part from containing itself. It looks at the last iteration and the working copy of every revision at
/// once, so no configuration and no later check-in can close a loop. The caller holds the <see cref="StructureLock"/>.
/// </summary>
internal sealed class CycleCheck(NumberReader numbers)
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

    /// <summary>Checks what the transaction has written to these parents.</summary>
    public async Task VerifyAsync(Session session, IEnumerable<Version> parents)
    {
        // Outside their sandbox, the lines of copies count only from their check-in.
        foreach (var inSandbox in parents.GroupBy(parent => parent.Sandbox, parent => parent.IdentityId))
        {
            var children = await UsageStore.ChildrenBelowAsync(session, inSandbox, inSandbox.Key);
            var cycle = new Topology<MasterId>(inSandbox, id => children[id]).Cycle;
            if (cycle.Count > 0)
            {
                throw Refusal(cycle, await numbers.OfAsync(session, cycle));
            }
        }
    }

    private static RefusalException Refusal(List<MasterId> cycle, ReadableNumbers readable)
    {
        var path = cycle.ConvertAll(id => readable.Find(id) ?? ReadableNumbers.Restricted);
        return new(ErrorReason.Cycle, $"{path[0]} would contain itself: {string.Join(" > ", path)}.")
        {
            Subject = path[0],
        };
    }
}
