using Plm.Lifecycle.Model;
using Plm.Lifecycle.Signatures;
using Plm.Lifecycle.Storage;

namespace Plm.Lifecycle.Phases;

/// <summary>An item on its way into review, with what is reviewed together with it.</summary>
internal sealed record Submitted(Move Lead, IReadOnlyList<ObjectVersion> Members, IReadOnlyList<Role> Named)
{
    public IEnumerable<string> Containers { get; init; } = [];

    /// <summary>The users who approved a task whose results have changed since.</summary>
    public IEnumerable<string> TaskApprovers { get; init; } = [];

    /// <summary>The items whose reviewers are asked again.</summary>
    public IReadOnlyList<ObjectVersion> Predecessors { get; init; } = [Lead.Version];

    /// <summary>Where the approval would take the members.</summary>
    public IReadOnlyList<Move> Releases { get; init; } = [];
}

/// <summary>Decides whom a review asks, and refuses a review that would rest on its submitter alone.</summary>
internal sealed class ReviewStaffing(
    Database database,
    Signing signing,
    Rejections rejections,
    VersioningPeer versioning,
    AccessGate access,
    Peers peers)
{
    /// <summary>Gives the item's move with its roles filled, and the gates that its review must hold.</summary>
    public async Task<(Move Lead, List<HeldGate> Gates)> StaffItemAsync(Call call, Catalog catalog, Submitted submitted)
    {
        var item = submitted.Lead.Version;
        var known = new StaffingLookups(peers, call);
        var rejecters = await rejections.OfAsync(call, [item, .. submitted.Members]);
        var signatures = await SignaturesAsync(call, [.. submitted.Predecessors]);
        var (gates, gateReviewers) = await GatesAsync(call, catalog, known, submitted);
        var team = new ReviewTeam(catalog, submitted.Lead)
        {
            WorkflowRoles = await known.RolesAsync(submitted.Lead.To.WorkflowAt(gate: false)),
            Named = submitted.Named,
            Containers = [.. submitted.Containers, .. submitted.Members.Select(member => member.ContainerKey())],
            Invited =
            [
                .. gateReviewers,
                .. rejecters.SelectMany(ofOne => ofOne).Distinct(),
                .. Reviewers.OfChangedTasks(submitted.TaskApprovers.Except([call.User])),
                .. submitted.Predecessors.SelectMany(
                    one => Reviewers.AskedAgain(one, signatures[one.Id].Select(stored => stored.Signature))),
            ],
        };
        if (gates.Count > 0 && team.DecidingRoles.Count == 0)
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState, "submit", item, "a result must pass a gate, and this review has no approvers",
                "Submit that result to its gate, or give the notice a life cycle whose review has approvers.");
        }

        var atStake = submitted.Members.Count > 0 ? submitted.Members : [item];
        var (members, restsOnSubmitter) = await StaffAsync(call, known, team);
        if (restsOnSubmitter)
        {
            await RequireSetStateAsync(
                call, atStake, "You cannot be the only approver of your own submission.", "Name another approver.");
        }

        var seconds = team.Seconds(call.User, members, known.UsersOf);
        if (seconds.Count > 0 && !await MaySetStateAsync(call, atStake))
        {
            members.AddRange(seconds);
        }

        return (team.Staffed(members), gates);
    }

    /// <summary>Where the end items are kept that the versions' ranges name, by version id.</summary>
    public async Task<ILookup<long, string>> EndItemContainersAsync(Call call, IEnumerable<ObjectVersion> versions)
    {
        var named = (
            from version in versions
            from stamp in version.Effectivities
            where stamp.ContextId != 0
            select (VersionId: version.Id, EndItemId: stamp.ContextId)).ToList();
        var endItems = await versioning.RevisionsAsync(call.Elevated(), named.Select(one => one.EndItemId).Distinct());
        var containers = endItems.DistinctBy(one => one.MasterId)
            .ToDictionary(one => one.MasterId, one => one.ContainerKey());
        return named.Where(one => containers.ContainsKey(one.EndItemId))
            .ToLookup(one => one.VersionId, one => containers[one.EndItemId]);
    }

    /// <summary>Gives the moves to gates with their roles filled. A gate with no workflow asks nobody.</summary>
    public async Task<List<Move>> StaffGatesAsync(Call call, Catalog catalog, List<Move> moves)
    {
        var known = new StaffingLookups(peers, call);
        var versions = moves.ConvertAll(move => move.Version);
        var rejecters = await rejections.OfAsync(call, versions);
        var containers = await EndItemContainersAsync(call, versions);
        var staffed = new List<Move>();
        var selfApproved = new List<ObjectVersion>();
        foreach (var move in moves)
        {
            var team = new ReviewTeam(catalog, move)
            {
                WorkflowRoles = await known.RolesAsync(move.To.WorkflowAt(gate: true)),
                Containers = [.. containers[move.Version.Id].Except([move.Version.ContainerKey()])],
                Invited = [.. rejecters[move.Version.Id]],
            };
            if (team.DecidingRoles.Count == 0)
            {
                staffed.Add(move);
                continue;
            }

            var (members, restsOnSubmitter) = await StaffAsync(call, known, team);
            var filled = team.Staffed(members);
            staffed.Add(filled);
            if (restsOnSubmitter && !call.IsService && !await GetsSetStateAtGateAsync(call, known, filled))
            {
                selfApproved.Add(move.Version);
            }
        }

        await RequireOthersAtGateAsync(call, selfApproved);
        return staffed;
    }

    private static async Task<(List<Reviewer> Members, bool RestsOnSubmitter)> StaffAsync(
        Call call, StaffingLookups known, ReviewTeam team)
    {
        var members = await known.MarkDisabledAsync(team.Members());
        foreach (var role in team.DecidingRoles.Append(ReviewRoles.Analyst).Distinct())
        {
            if (members.FindAll(one => one.Role == role) is [_, ..] inRole && inRole.TrueForAll(one => one.Disabled))
            {
                members.AddRange(await known.MarkDisabledAsync(ReviewTeam.StandIns(role)));
            }
        }

        var restsOnSubmitter = team.RestsOn(call.User, role => known.UsersOf(members.Where(one => one.Role == role)));
        return (members, restsOnSubmitter);
    }

    private static async Task<bool> GetsSetStateAtGateAsync(Call call, StaffingLookups known, Move move)
    {
        var roles = move.To.PermissionsAt(gate: true)
            .Where(grant => grant.Value.Contains(Permissions.SetState) || grant.Value.Contains("all"))
            .Select(grant => grant.Key);
        var holders = move.Appointed.IntersectBy(roles, role => role.Name)
            .SelectMany(role => Reviewers.Of(role.Name, role.Members, ReviewerSource.Default, ""));
        return known.UsersOf(await known.MarkDisabledAsync([.. holders])).Contains(call.User);
    }

    /// <summary>Those whom the gate's workflow asks, or else who could vote there, or else administrators.</summary>
    private static async Task<List<Reviewer>> ReviewersOfGateAsync(Catalog catalog, StaffingLookups known, Move atGate)
    {
        var roles = await known.RolesAsync(atGate.To.WorkflowAt(gate: true));
        var team = new ReviewTeam(catalog, atGate) { WorkflowRoles = roles };
        var usual = await known.MarkDisabledAsync([.. team.Usual(), .. ReviewTeam.StandIns(role: "")]);
        List<string>[] choices = [team.DecidingRoles, [ReviewRoles.Reviewer], [ReviewRoles.Promoter], [""]];
        var reviewers = new List<Reviewer>();
        foreach (var choice in choices)
        {
            reviewers.AddRange(usual.Where(one => choice.Contains(one.Role)));
            if (reviewers.Exists(one => !one.Disabled))
            {
                break;
            }
        }

        var reason = $"the gate of {atGate.To.Key} in the life cycle {atGate.Template.Name}";
        return reviewers.ConvertAll(one => new Reviewer(one) { Source = ReviewerSource.Gate, Reason = reason });
    }

    private async Task<(List<HeldGate> Gates, List<Reviewer> Reviewers)> GatesAsync(
        Call call, Catalog catalog, StaffingLookups known, Submitted submitted)
    {
        var leadId = submitted.Lead.Version.Id;
        var gates = new List<HeldGate>();
        var invited = new List<Reviewer>();
        var selfApproved = new List<ObjectVersion>();
        var barringAuthors = submitted.Releases
            .Where(release => Gates.PassedBy(release).Exists(gated => gated.Signing.ExcludeAuthors));
        var authors = await signing.AuthorsAsync(call, [.. barringAuthors.Select(release => release.Version)]);
        foreach (var release in submitted.Releases)
        {
            foreach (var gated in Gates.PassedBy(release))
            {
                var reviewers = await ReviewersOfGateAsync(catalog, known, release with { To = gated });
                string[] principals = [.. reviewers.Select(one => one.Principal).Distinct()];
                gates.Add(new(leadId, release.Version.Id, release.Template.Key, gated.Key, principals));
                invited.AddRange(Reviewers.WithoutAuthors(reviewers, authors, one => known.UsersOf([one])));
                if (known.UsersOf(reviewers).SequenceEqual([call.User]))
                {
                    selfApproved.Add(release.Version);
                }
            }
        }

        await RequireOthersAtGateAsync(call, selfApproved);
        return (gates, [.. invited.Distinct()]);
    }

    private async Task RequireOthersAtGateAsync(Call call, List<ObjectVersion> selfApproved)
    {
        if (selfApproved is [var first, ..])
        {
            await RequireSetStateAsync(
                call, selfApproved, $"You submit {first.Label}, so you cannot be the only approver at its gate.",
                "Let someone else submit it, or have another reviewer added.");
        }
    }

    /// <summary>Only someone who could set the states anyway may decide alone on their own submission.</summary>
    private async Task RequireSetStateAsync(
        Call call, IReadOnlyList<ObjectVersion> atStake, string refusal, string remedy)
    {
        if (!await MaySetStateAsync(call, atStake))
        {
            throw new RefusalException(ErrorReason.NotAuthorized, refusal) { Remedy = remedy };
        }
    }

    private async Task<bool> MaySetStateAsync(Call call, IReadOnlyList<ObjectVersion> versions) =>
        !(await access.AllowsUserAsync(call, Permissions.SetState, versions)).Contains(false);

    private async Task<ILookup<long, StoredSignature>> SignaturesAsync(Call call, List<ObjectVersion> versions)
    {
        var found = await database.PeekAsync(
            call, session => SignatureStore.OnAsync(session, versions.Column(version => version.Id)));
        return found.ToLookup(one => one.VersionId);
    }
}
