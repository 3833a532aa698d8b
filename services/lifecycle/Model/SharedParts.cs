namespace Plm.Lifecycle.Model;

/// <summary>A version that has a line to a part, or has it as a substitute.</summary>
internal sealed record PartUse(ObjectVersion User, string UsedNumber);

/// <summary>A version that a move leaves as it is, and one of the versions that still use it.</summary>
internal sealed record SharedPart(ObjectVersion Part, ObjectVersion User);

/// <summary>Which parts must stay when a whole structure is moved to a state that takes it out of use.</summary>
internal sealed class SharedParts(Catalog catalog, string state)
{
    /// <summary>Whether the move ends the version's release, or retires it as obsolete does.</summary>
    public bool TakesOutOfUse(ObjectVersion version)
    {
        var template = catalog.Of(version.Lifecycle);
        if (version.State == state || template.Find(state) is not { Released: false, Locked: false } target)
        {
            return false;
        }

        return Retires(template, target) || version.Lifecycle.Released || UndoesRelease(version);
    }

    /// <summary>
    /// What something outside the structure uses stays, and so does all below that. What was named always moves.
    /// </summary>
    /// <param name="structure">The versions that were named, and all below them.</param>
    /// <param name="namedIds">Those that were named.</param>
    /// <param name="uses">The uses of all in the structure.</param>
    /// <param name="revisions">All revisions of the users, by master.</param>
    public List<SharedPart> Find(
        List<ObjectVersion> structure, IReadOnlySet<long> namedIds, List<PartUse> uses,
        ILookup<long, ObjectVersion> revisions)
    {
        var insideIds = structure.Select(one => one.Id).ToHashSet();
        var undoneIds = structure.Where(UndoesRelease).Select(one => one.Id).ToHashSet();
        var unclaimed = structure.Where(one => !namedIds.Contains(one.Id))
            .DistinctBy(one => one.Number)
            .ToDictionary(one => one.Number);
        var usesByUser = uses.Where(use => !IsRetired(use.User)).ToLookup(use => use.User.Id);
        var pending = new Queue<PartUse>(usesByUser.Where(own => !insideIds.Contains(own.Key))
            .SelectMany(own => own)
            .Where(use => !IsSuperseded(use.User, revisions[use.User.MasterId], undoneIds)));

        var shared = new List<SharedPart>();
        while (pending.TryDequeue(out var use))
        {
            if (unclaimed.Remove(use.UsedNumber, out var part))
            {
                shared.Add(new(part, use.User));
                usesByUser[part.Id].ToList().ForEach(pending.Enqueue);
            }
        }

        return shared.FindAll(one => TakesOutOfUse(one.Part));
    }

    /// <summary>A frozen state that follows the last released one.</summary>
    private static bool Retires(Template template, StateDefinition target)
    {
        var lastReleased = template.States.FindLastIndex(one => one.Released);
        return target.Frozen && lastReleased >= 0 && template.States.IndexOf(target) > lastReleased;
    }

    /// <summary>Whether it was released, and later revisions have taken all its units.</summary>
    private static bool IsSuperseded(ObjectVersion user, IEnumerable<ObjectVersion> revisions, HashSet<long> undoneIds)
    {
        if (user.Effectivities.Count > 0)
        {
            return user.Lifecycle.Effective && user.Effectivities.All(stamp => stamp.Keys.Count == 0);
        }

        return revisions.Any(later =>
            later is { Lifecycle.Effective: true, Effectivities.Count: 0 }
            && !undoneIds.Contains(later.Id)
            && user.WasReleasedBefore(later));
    }

    private bool IsRetired(ObjectVersion version) =>
        Retires(catalog.Of(version.Lifecycle), catalog.StateOf(version.Lifecycle));

    private bool UndoesRelease(ObjectVersion version)
    {
        var template = catalog.Of(version.Lifecycle);
        return template.Find(state) is { } target && new Move(version, template, target).UndoesRelease;
    }
}
