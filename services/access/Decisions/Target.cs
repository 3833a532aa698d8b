using Plm.Access.Model;
using Plm.Access.V1;

namespace Plm.Access.Decisions;

/// <summary>An object, or a whole class, with all the facts that a decision about it needs.</summary>
internal sealed record Target(Subject Subject, ObjectClass Class, string Owner, IReadOnlyList<Entry> Entries)
{
    public string Label => $"{Subject.Number} {Subject.Revision}".TrimEnd();

    /// <summary>The members of the sandbox that it lies in, if it does.</summary>
    public string[]? Members { get; init; }

    /// <summary>Known only if it was named with one.</summary>
    public string Etag { get; init; } = "";

    public bool Admits(string user, Evaluator evaluator) =>
        Members is null || Members.Contains(user) || evaluator.IsAdministrator(user);

    public PermissionSet RightsOf(string user, Evaluator evaluator) =>
        Admits(user, evaluator) ? RightsOf(user, evaluator, Class, Owner, Entries) : PermissionSet.None;

    public static PermissionSet RightsOf(
        string user, Evaluator evaluator, ObjectClass objectClass, string owner, IEnumerable<Entry> entries)
    {
        Reach reach = evaluator.ReachOf(user);
        var adHoc = PermissionSet.Union(entries.Where(e => reach.IsIn(e.Principal)).Select(e => e.Permissions));
        return evaluator.RightsOf(user, objectClass).With(owner == user, adHoc);
    }

    /// <summary>Administer shows an object here as read does, or nobody could ask why it is hidden.</summary>
    public bool IsVisibleTo(string user, Evaluator evaluator)
    {
        var rights = RightsOf(user, evaluator);
        return rights.Covers(PermissionSet.Read) || rights.Covers(PermissionSet.Administer);
    }

    public void Require(string user, Evaluator evaluator, PermissionSet needed)
    {
        var lacking = needed - RightsOf(user, evaluator);
        if (lacking != PermissionSet.None)
        {
            throw Refuse.NotAuthorized(user, $"{lacking}", Subject);
        }
    }
}
