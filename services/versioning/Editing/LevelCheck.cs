using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>
/// Keeps a new line from making a structure deeper than the limit Levels, past which it could not be read. Like the
/// check for loops, it counts the lines of all revisions at once.
/// </summary>
internal sealed class LevelCheck(Database database, Limits limits)
{
    /// <param name="session">The transaction that has written the lines.</param>
    /// <param name="parents">Their parents, which are all in one sandbox or in none.</param>
    /// <param name="children">The children of the parents and of all below them.</param>
    /// <param name="below">The same lines, which have no loop, in order.</param>
    public async Task VerifyAsync(
        Session session, List<Version> parents, ILookup<MasterId, MasterId> children, Topology<MasterId> below)
    {
        var sandbox = parents[0].Sandbox;
        var assemblyIds = parents.Select(parent => parent.IdentityId).Where(children.Contains).ToList();
        if (assemblyIds.Count == 0)
        {
            return;
        }

        var users = await UsageStore.ParentsAboveAsync(session, assemblyIds, sandbox);
        var above = new Topology<MasterId>(assemblyIds, id => users[id]);
        var tooDeep = (
            from parent in parents
            from childId in children[parent.IdentityId]
            let levels = above.HeightOf(parent.IdentityId) + 1 + below.HeightOf(childId)
            where levels > limits.Levels
            select (Parent: parent, ChildId: childId, Levels: levels)).ToList();
        if (tooDeep.Count == 0)
        {
            return;
        }

        // A structure that is too deep already must stay editable, or nobody could mend it. Another connection sees
        // the lines as they were before this transaction.
        var before = await database.PeekAsync(session.Call, committed =>
            UsageStore.ChildrenBelowAsync(committed, tooDeep.Select(use => use.Parent.IdentityId), sandbox));
        var known = before.SelectMany(ids => ids, (ids, childId) => (ids.Key, childId)).ToHashSet();
        if (tooDeep.FindAll(use => !known.Contains((use.Parent.IdentityId, use.ChildId))) is [var added, ..])
        {
            throw Refusal(added.Parent, added.Levels);
        }
    }

    private RefusalException Refusal(Version parent, int levels) => new(
        ErrorReason.LimitExceeded,
        $"A new line of {parent.Number} would make a structure of {levels} levels. That passes the limit "
        + $"{nameof(limits.Levels)}, which is {limits.Levels:N0}.")
    {
        Subject = nameof(limits.Levels),
        Expected = $"at most {limits.Levels}",
        Found = $"{levels}",
        Remedy = $"Use fewer levels, or raise Plm__Limits__{nameof(limits.Levels)}.",
    };
}
