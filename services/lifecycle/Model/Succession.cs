using Google.Protobuf.Collections;

namespace Plm.Lifecycle.Model;

/// <summary>Puts a successor in a user's place, in teams and in the stamps of versions.</summary>
internal sealed class Succession(string user, string successor)
{
    /// <summary>The roles of a team that name the user.</summary>
    public static List<string> RolesOf(string user, SortedDictionary<string, string[]> team) =>
        [.. team.Where(role => role.Value.Contains($"user:{user}")).Select(role => role.Key)];

    /// <summary>The roles in which a stamp names the user: for this phase, later ones or a new review.</summary>
    public static List<string> RolesOf(string user, LifecycleStamp stamp) =>
    [
        .. stamp.Roles.Concat(stamp.Augmented).Where(role => role.Members.Contains($"user:{user}"))
            .Select(role => role.Name)
            .Union(stamp.Reviewers.Where(one => one.Principal == $"user:{user}").Select(one => one.Role)),
    ];

    /// <summary>Why the user's roles on a version must stay theirs, if so. Workflow judges a running review.</summary>
    public string? ObstacleIn(ObjectVersion version)
    {
        var awaitsResubmission = !version.Lifecycle.Locked && version.Lifecycle.Reviewers
            .Any(one => one.Principal == $"user:{user}" && ReviewRoles.Approves(one.Role));
        return awaitsResubmission && version.Owner == successor
            ? $"{successor} owns {version.Number}, and cannot take a reviewer's place in it."
            : null;
    }

    public void Apply(SortedDictionary<string, string[]> team) =>
        RolesOf(user, team).ForEach(role => team[role] = Replaced(team[role]));

    public LifecycleStamp Applied(LifecycleStamp before)
    {
        var stamp = before.Clone();
        foreach (var role in stamp.Roles.Concat(stamp.Augmented))
        {
            Refill(role.Members, Replaced(role.Members));
        }

        var reviewers = before.Reviewers.Select(Replaced).DistinctBy(one => (one.Role, one.Principal, one.Source));
        Refill(stamp.Reviewers, reviewers);
        return stamp;
    }

    private static void Refill<T>(RepeatedField<T> field, IEnumerable<T> items)
    {
        field.Clear();
        field.Add(items);
    }

    private string[] Replaced(IEnumerable<string> members) =>
        [.. members.Select(member => member == $"user:{user}" ? $"user:{successor}" : member).Distinct()];

    private Reviewer Replaced(Reviewer one) => one.Principal == $"user:{user}"
        ? new(one) { Principal = $"user:{successor}", Reason = $"in place of {user}: {one.Reason}", Disabled = false }
        : one;
}
