namespace Plm.Lifecycle.Model;

/// <summary>Who fills the roles of one review. The move takes an item, or a gated version, into it.</summary>
internal sealed record ReviewTeam(Catalog Catalog, Move Move)
{
    public const string Administrators = "group:administrators";

    /// <summary>The roles whose approval the review's workflow asks for, with that workflow's own members.</summary>
    public IReadOnlyList<Role> WorkflowRoles { get; init; } = [];

    /// <summary>Those whom the submitter names.</summary>
    public IReadOnlyList<Role> Named { get; init; } = [];

    /// <summary>The products and libraries that the review is about, wherever its item is filed.</summary>
    public IReadOnlyList<string> Containers { get; init; } = [];

    /// <summary>Those of earlier reviews and of gates, in the roles that they had there.</summary>
    public IReadOnlyList<Reviewer> Invited { get; init; } = [];

    /// <summary>The roles that decide on the item's track.</summary>
    public List<string> DecidingRoles
    {
        get
        {
            var roles = WorkflowRoles.Select(role => role.Name).ToList();
            if (!Move.Version.IsChangeItem() || !roles.Contains(ReviewRoles.Approver))
            {
                return roles;
            }

            if (!Reviewers.IsOnFullTrack(Move.Version))
            {
                roles.Remove(ReviewRoles.Board);
            }
            else if (roles.Contains(ReviewRoles.Board) && !Move.Version.TypePath.Contains("change-notice"))
            {
                roles.Remove(ReviewRoles.Approver);
            }

            return roles;
        }
    }

    /// <summary>Every role's members, and why each is one.</summary>
    public List<Reviewer> Members()
    {
        var named = Named.SelectMany(
            role => Reviewers.Of(role.Name, role.Members, ReviewerSource.Submitter, "named by the submitter")).ToList();
        var earlier = Invited.Where(one => one.Source is ReviewerSource.Earlier or ReviewerSource.Submitter).ToList();
        var replaced = named.Concat(earlier).Select(one => one.Role).ToHashSet();
        var usual = Usual().Where(one => one.Source != ReviewerSource.Default || !replaced.Contains(one.Role));
        var deciding = DecidingRoles;
        var members = usual.Concat(OfOtherContainers()).Concat(Invited.Except(earlier))
            .Select(one => Placed(one, deciding))
            .ToList();

        // Naming a member again, or having asked them before, is no further reason.
        foreach (var one in earlier.Concat(named).Select(one => Placed(one, deciding)))
        {
            if (!members.Exists(other => other.Role == one.Role && other.Principal == one.Principal))
            {
                members.Add(one);
            }
        }

        return [.. members.DistinctBy(one => (one.Role, one.Principal, one.Source))];
    }

    /// <summary>Who stands in when all the members of a role are disabled.</summary>
    public static List<Reviewer> StandIns(string role) => Reviewers.Of(
        role, [Administrators], ReviewerSource.Default, "nobody else in the role can sign in");

    /// <summary>
    /// Who joins each role whose team is the submitter alone, since the other approvers would all be of their choice.
    /// </summary>
    public List<Reviewer> Seconds(
        string submitter, List<Reviewer> members, Func<IEnumerable<Reviewer>, IEnumerable<string>> usersOf) =>
    [
        .. from role in DecidingRoles.Where(ReviewRoles.Approves)
           where usersOf(members.Where(one => one.Role == role && Reviewers.IsLaidDown(one))).SequenceEqual([submitter])
           from second in Reviewers.Of(
               role, [Administrators], ReviewerSource.Default, "the submitter is the team's only member")
           select second,
    ];

    /// <summary>The move, with these members in its roles and the record of whom the review asks.</summary>
    public Move Staffed(List<Reviewer> members)
    {
        var asked = DecidingRoles;
        if (asked.Contains(ReviewRoles.Board) && !asked.Contains(ReviewRoles.Analyst))
        {
            asked.Insert(0, ReviewRoles.Analyst);
        }

        var roles = members.GroupBy(one => one.Role, one => one.Principal)
            .Select(role => new Role { Name = role.Key, Members = { role.Distinct() } });
        return Move with
        {
            Appointed = [.. roles],
            Asked = [.. asked.SelectMany(role => members.Where(one => one.Role == role))],
        };
    }

    /// <summary>Whether the submitter is the only enabled user whose approval is asked for.</summary>
    public bool RestsOn(string submitter, Func<string, IEnumerable<string>> usersOfRole)
    {
        bool IsOnlySubmitter(IEnumerable<string> users) => users.Distinct().SequenceEqual([submitter]);
        return DecidingRoles.Where(ReviewRoles.Approves).Any(role => IsOnlySubmitter(usersOfRole(role)))
            || IsOnlySubmitter(DecidingRoles.SelectMany(usersOfRole));
    }

    /// <summary>The members that the life cycle and its teams give, or else the workflow.</summary>
    public List<Reviewer> Usual()
    {
        var usual = RoleResolution.Explain(Move, Catalog.Settings).ToList();
        var unfilled = WorkflowRoles.ExceptBy(usual.Select(one => one.Role), role => role.Name);
        return
        [
            .. usual,
            .. unfilled.SelectMany(
                role => Reviewers.Of(role.Name, role.Members, ReviewerSource.Default, "the workflow's default")),
        ];
    }

    /// <summary>The teams that the item would have had, had it been made in each container that it is about.</summary>
    private IEnumerable<Reviewer> OfOtherContainers()
    {
        // Whoever reads the item may not read these containers, so they are not named.
        const string Reason = "the team of a product or library that it is about";
        var roles = Move.To.Roles.Keys.Union(WorkflowRoles.Select(role => role.Name)).ToList();
        foreach (var container in Containers.Distinct())
        {
            var team = Catalog.RuleFor(Move.Version.TypePath, container)?.Team ?? "";
            var members = roles.SelectMany(role => RoleResolution.FromTeam(Move.To, Catalog.Settings, team, role)
                .Concat(RoleResolution.FromContainer(Catalog.Settings, container, role, Reason)));
            foreach (var member in members)
            {
                yield return member;
            }
        }
    }

    /// <summary>Whoever must be asked, in a role that this review does not ask, joins one that it does.</summary>
    private Reviewer Placed(Reviewer one, List<string> deciding)
    {
        if (deciding.Count == 0)
        {
            return one;
        }

        var isLeftOut = !deciding.Contains(one.Role);
        var isOfOtherTrack = isLeftOut && WorkflowRoles.Any(role => role.Name == one.Role);
        var joins = one.Source switch
        {
            ReviewerSource.Default => false,
            ReviewerSource.Gate => true,
            ReviewerSource.Rejected or ReviewerSource.Task => isLeftOut,
            ReviewerSource.Earlier => isLeftOut && one.Role != ReviewRoles.Analyst,
            ReviewerSource.Submitter when Invited.Contains(one) => isLeftOut && one.Role != ReviewRoles.Analyst,
            ReviewerSource.Submitter => isOfOtherTrack && one.Role == ReviewRoles.Approver,
            _ => isOfOtherTrack,
        };
        var joined = deciding.Contains(ReviewRoles.Approver) ? ReviewRoles.Approver : deciding[0];
        return joins ? new Reviewer(one) { Role = joined } : one;
    }
}
