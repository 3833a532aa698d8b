using Plm.Lifecycle.Signatures;
using Plm.Lifecycle.Templates;
using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Gates;

/// <summary>Votes at a gate. Each is a signature, and may say which criteria are met.</summary>
internal sealed class Voting(CatalogStore store, Signing signing, VersioningPeer versioning, Peers peers)
{
    public async Task<Signature> VoteAsync(Session session, VoteRequest request, string key)
    {
        var (call, catalog) = (session.Call, await store.LoadAsync(session));
        var vote = request.Vote.Trim().ToLowerInvariant() is ("approve" or Signing.Reject) and var known
            ? known
            : throw Refuse.Field("the vote", "approve or reject", request.Vote);
        var versions = request.Objects.Count > 0
            ? await versioning.GetCurrentAsync(call, new() { Objects = { request.Objects } })
            : throw Refuse.Invalid("Name at least one object.");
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
            Role = call.IsService ? request.Role : await RoleAsync(call, versions, request.Role.Trim()),
            Meaning = "Vote at the gate",
            Vote = vote,
            Comment = request.Comment,
            Criteria =
            {
                request.Unmet.Union(request.Met).ToDictionary(name => name, name => !request.Unmet.Contains(name)),
            },
        };
        return await signing.SignAsync(session, catalog, versions, draft, request.Password, key);
    }

    /// <summary>A role in which the caller may vote on all the versions.</summary>
    private async Task<string> RoleAsync(Call call, List<ObjectVersion> versions, string given)
    {
        List<string> held = given.Length > 0 ? [given] : ["reviewer", "promoter"];
        foreach (var alike in versions.GroupBy(version => version.Lifecycle.Roles))
        {
            var roles = await peers.ExpandAsync(call, alike.Key.Where(role => role.Name is "reviewer" or "promoter"));
            held = [.. held.Intersect(roles.Where(role => role.Members.Contains(call.User)).Select(role => role.Name))];
            if (held.Count == 0)
            {
                throw Refuse.Cannot(
                    ErrorReason.NotAuthorized, "vote on", alike.First(),
                    $"you are not its {(given.Length > 0 ? given : "reviewer or promoter")}");
            }
        }

        return held[0];
    }
}
