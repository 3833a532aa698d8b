using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Model;

/// <summary>Lists of those whom a review asks, and what later reviews take from them.</summary>
internal static class Reviewers
{
    public const string Added = "added by an administrator";
    private const string Earlier = "asked in the last review";

    public static List<Reviewer> Of(string role, IEnumerable<string> members, ReviewerSource source, string reason) =>
    [
        .. members.Select(member => new Reviewer { Role = role, Principal = member, Source = source, Reason = reason }),
    ];

    public static bool IsOnFullTrack(ObjectVersion item) => item.Attributes.GetValueOrDefault("track") == "full";

    /// <summary>Those of an item's last review. One that release 0.1.0 started has only its roles.</summary>
    public static IEnumerable<Reviewer> LastOf(ObjectVersion item)
    {
        var stamp = item.Lifecycle ?? new();
        if (stamp.Reviewers.Count > 0 || stamp is not { Locked: true, State: "under-review" })
        {
            return stamp.Reviewers;
        }

        return stamp.Roles
            .Where(role => role.Name == ReviewRoles.Approver || (role.Name == ReviewRoles.Board && IsOnFullTrack(item)))
            .SelectMany(role => Of(role.Name, role.Members, ReviewerSource.Earlier, Earlier));
    }

    /// <summary>Who is asked again. An item that release 0.1.0 sent back has only its signatures to tell.</summary>
    public static IEnumerable<Reviewer> AskedAgain(ObjectVersion item, IEnumerable<Signature> signatures)
    {
        var last = LastOf(item).ToList();
        if (last.Count == 0)
        {
            return signatures.Where(one => ReviewRoles.Approves(one.Role))
                .SelectMany(one => Of(one.Role, [$"user:{one.Signer}"], ReviewerSource.Earlier, Earlier));
        }

        bool IsOwnerAsAnalyst(Reviewer one) => one is { Role: ReviewRoles.Analyst, Source: ReviewerSource.Default };

        // With no team, those of earlier reviews bind. So whom the submitter added beside them stays an addition.
        var boundByEarlier = last.GroupBy(one => one.Role)
            .Where(role => !role.Any(one => IsLaidDown(one) && one.Source != ReviewerSource.Default))
            .Where(role => role.Any(one => one.Source is ReviewerSource.Earlier or ReviewerSource.Rejected))
            .Select(role => role.Key)
            .ToHashSet();
        ReviewerSource SourceOf(Reviewer one) =>
            one.Source == ReviewerSource.Submitter && boundByEarlier.Contains(one.Role)
                ? ReviewerSource.Submitter
                : ReviewerSource.Earlier;

        return last.Where(one => !one.Disabled && !IsOwnerAsAnalyst(one))
            .Select(one => new Reviewer(one) { Source = SourceOf(one), Reason = Earlier });
    }

    /// <summary>Those whose last vote on one of the versions is a rejection. The signatures are oldest first.</summary>
    public static IEnumerable<Reviewer> WhoRejected(
        IEnumerable<StoredSignature> signatures, string submitter, string reason = "rejected it before") =>
        signatures.GroupBy(one => (one.VersionId, one.Signature.Signer), (_, votes) => votes.Last().Signature)
            .Where(last => last.Vote == "reject" && last.Signer != Call.SystemUser && last.Signer != submitter)
            .SelectMany(last => Of(last.Role, [$"user:{last.Signer}"], ReviewerSource.Rejected, reason))
            .Distinct();

    /// <summary>Those whose approval of a task no longer covers what the notice would release.</summary>
    public static List<Reviewer> OfChangedTasks(IEnumerable<string> users) => Of(
        ReviewRoles.Approver, users.Select(user => $"user:{user}"), ReviewerSource.Task,
        "approved one of its tasks, whose results have changed since");

    /// <summary>
    /// For each role to which a submitter has added people, the members whom those can neither stand in for nor
    /// outvote: the ones that were laid down, or with none such, the ones from earlier reviews.
    /// </summary>
    public static IEnumerable<Role> Binding(IEnumerable<Reviewer> reviewers)
    {
        foreach (var role in reviewers.GroupBy(one => one.Role))
        {
            var laidDown = role.Where(IsLaidDown).ToList();
            var binding = laidDown.Exists(one => one.Source != ReviewerSource.Default)
                ? laidDown
                : [.. role.Where(one => one.Source != ReviewerSource.Submitter)];
            if (binding.Count > 0 && binding.Count < role.Count())
            {
                yield return new() { Name = role.Key, Members = { binding.Select(one => one.Principal).Distinct() } };
            }
        }
    }

    /// <summary>
    /// A gate's reviewers without the authors whom its rules keep from approving, since the review would wait for them
    /// for ever. If nobody else reviews it, they stay, and must hand their task on.
    /// </summary>
    public static List<Reviewer> WithoutAuthors(
        List<Reviewer> reviewers, HashSet<string> authors, Func<Reviewer, IEnumerable<string>> usersOf)
    {
        if (reviewers.SelectMany(usersOf).All(authors.Contains))
        {
            return reviewers;
        }

        IEnumerable<Reviewer> Others(Reviewer one) => Of(
            one.Role, usersOf(one).Except(authors).Select(user => $"user:{user}"), one.Source,
            $"{one.Reason}, which leaves authors out");
        return [.. reviewers.SelectMany(one => usersOf(one).Any(authors.Contains) ? Others(one) : [one])];
    }

    /// <summary>The list of a running review, after an administrator has changed its roles.</summary>
    public static IEnumerable<Reviewer> InLineWith(IEnumerable<Role> roles, IList<Reviewer> before) =>
        from role in roles
        where before.Any(one => one.Role == role.Name)
        from member in role.Members
        from reviewer in before.Where(one => one.Role == role.Name && one.Principal == member)
            .DefaultIfEmpty(Of(role.Name, [member], ReviewerSource.Added, Added)[0])
        select reviewer;

    /// <summary>Whether someone else than the submitter, or an earlier review, has put them in the role.</summary>
    public static bool IsLaidDown(Reviewer one) =>
        one.Source is not (
            ReviewerSource.Submitter or ReviewerSource.Earlier or ReviewerSource.Rejected or ReviewerSource.Task);
}
