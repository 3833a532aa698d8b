using Plm.Lifecycle.Model;
using Plm.Lifecycle.Storage;
using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Signatures;

/// <summary>Votes at a gate. Each is a signature, and may say which criteria are met.</summary>
internal sealed class Voting(CatalogStore store, Signing signing, VersioningPeer versioning, Peers peers)
{
    private static readonly string[] VotingRoles = ["reviewer", "promoter"];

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
        if (versions.Find(version => !version.Lifecycle.AtGate) is { } elsewhere)
        {
            throw Refuse.Cannot(ErrorReason.WrongState, "vote on", elsewhere, "it is not at a gate");
        }

        var criteria = versions.SelectMany(version => catalog.StateOf(version.Lifecycle).Gate!.Criteria.Keys);
        if (request.Met.Concat(request.Unmet).Except(criteria).FirstOrDefault() is { } unknown)
        {
            throw Refuse.NotFound("criterion", unknown);
        }

        var draft = new Signature
        {
            Role = call.IsService ? request.Role : await RoleAsync(call, versions, Optional.Text(request.Role.Trim())),
            Meaning = "Vote at the gate",
            Vote = vote,
            Comment = request.Comment,
        };
        foreach (var name in request.Unmet.Union(request.Met))
        {
            draft.Criteria[name] = !request.Unmet.Contains(name);
        }

        return await signing.SignAsync(session, catalog, versions, draft, request.Password, key);
    }

    /// <summary>A role in which the caller may vote on all the versions.</summary>
    private async Task<string> RoleAsync(Call call, List<ObjectVersion> versions, string? given)
    {
        List<string> candidates = given is null ? [.. VotingRoles] : [given];
        foreach (var alike in versions.GroupBy(version => version.Lifecycle.Roles))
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
