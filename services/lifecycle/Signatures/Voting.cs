using Google.Protobuf.Collections;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.Storage;
using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Signatures;

/// <summary>Votes at a gate. Each is a signature, and may say which criteria are met.</summary>
internal sealed class Voting(CatalogStore store, Signing signing, VersioningPeer versioning, Peers peers)
{
    private static readonly string[] VotingRoles = [ReviewRoles.Reviewer, ReviewRoles.Promoter];

    /// <summary>The votes of the phase that each version is in, where its gate has criteria, by version id.</summary>
    public static async Task<ILookup<long, Signature>> VotesOnCriteriaAsync(
        Session session, Catalog catalog, List<ObjectVersion> versions)
    {
        var judged = versions.FindAll(version => Criteria.AreAskedOf(catalog, version));
        var votes = await SignatureStore.InPhasesAsync(session, judged);
        return votes.ToLookup(vote => vote.VersionId, vote => vote.Signature);
    }

    public async Task<Signature> VoteAsync(Session session, VoteRequest request, string key)
    {
        var call = session.Call;
        var catalog = await store.LoadAsync(session);
        var vote = request.Vote.Trim().ToLowerInvariant();
        if (vote is not (Signing.Approve or Signing.Reject))
        {
            throw Refuse.Field("the vote", "approve or reject", request.Vote);
        }

        if (request.Objects.Count == 0)
        {
            throw Refuse.Invalid("Name at least one object.");
        }

        var versions = await versioning.GetCurrentAsync(call, new() { Objects = { request.Objects } });
        var held = (await HeldGateStore.AroundAsync(session, versions)).ToLookup(gate => gate.VersionId);
        if (versions.Find(version => !version.Lifecycle.AtGate && !held.Contains(version.Id)) is { } elsewhere)
        {
            throw Refuse.Cannot(ErrorReason.WrongState, "vote on", elsewhere, "it is not at a gate");
        }

        IEnumerable<StateDefinition> GatedStatesOf(ObjectVersion version) => version.Lifecycle.AtGate
            ? [catalog.StateOf(version.Lifecycle)]
            : held[version.Id].Select(gate => gate.StateIn(catalog));
        var criteria = versions.SelectMany(GatedStatesOf).SelectMany(state => state.Gate!.Criteria.Keys);
        var findings = Criteria.Findings(request.Met, request.Unmet, criteria);
        var given = Optional.Text(request.Role.Trim());
        var draft = new Signature
        {
            Role = call.IsService ? request.Role : await RoleAsync(call, versions, held, given),
            Meaning = "Vote at the gate",
            Vote = vote,
            Comment = request.Comment,
            Criteria = { findings },
        };
        return await signing.SignAsync(session, catalog, versions, draft, request.Password, key);
    }

    /// <summary>A role in which the caller may vote on all the versions.</summary>
    private async Task<string> RoleAsync(
        Call call, List<ObjectVersion> versions, ILookup<long, HeldGate> gates, string? given)
    {
        RepeatedField<Role> RolesOf(ObjectVersion version)
        {
            var reviewers = gates[version.Id].SelectMany(gate => gate.Reviewers);
            return version.Lifecycle.AtGate
                ? version.Lifecycle.Roles
                : [new Role { Name = ReviewRoles.Reviewer, Members = { reviewers } }];
        }

        List<string> candidates = given is null ? [.. VotingRoles] : [given];
        foreach (var alike in versions.GroupBy(RolesOf))
        {
            var roles = await peers.ExpandAsync(call, alike.Key.Where(role => VotingRoles.Contains(role.Name)));
            var held = roles.Where(role => role.Members.Contains(call.User)).Select(role => role.Name);
            candidates = [.. candidates.Intersect(held)];
            if (candidates.Count == 0)
            {
                throw Refuse.Cannot(
                    ErrorReason.NotAuthorized, "vote on", alike.First(),
                    $"you are not its {given ?? "reviewer or promoter"}");
            }
        }

        return candidates[0];
    }
}
