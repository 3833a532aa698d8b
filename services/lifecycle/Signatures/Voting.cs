using Google.Protobuf.Collections;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.Storage;
using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Signatures;

/// <summary>Votes at a gate. Each is a signature, and may say which criteria are met.</summary>
internal sealed class Voting(
    CatalogStore store, Signing signing, ReleaseDigests releases, VersioningPeer versioning, Peers peers)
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

        RequireDigestOfOne(request);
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

        // A robot has read nothing, and could not vote again.
        if (Signing.ApprovesAnything(draft) && call.User != Call.SystemUser)
        {
            await BindAsync(session, versions, request.PreviewDigest, key);
        }

        return await signing.SignAsync(session, catalog, versions, draft, request.Password, key);
    }

    private static void RequireDigestOfOne(VoteRequest request)
    {
        var digest = request.PreviewDigest;
        if (!digest.All(char.IsAsciiHexDigitLower) || digest.Length is not (0 or 16))
        {
            throw Refuse.Field("the preview's digest", "16 hexadecimal digits", digest);
        }

        if (digest.Length > 0 && request.Objects.Count > 1)
        {
            throw Refuse.Invalid("Each version at a gate has its own preview. With a digest, name one version.");
        }
    }

    /// <summary>What a notice holds is released by the notice, which the gate's reviewers sign too.</summary>
    private async Task BindAsync(Session session, List<ObjectVersion> versions, string digestRead, string key)
    {
        if (digestRead.Length > 0 && versions[0].Lifecycle is { AtGate: false, LeadId: var noticeId })
        {
            await releases.OfAsync(session.Call, [noticeId], digestRead);
        }

        var atGates = versions.Where(one => one.Lifecycle.AtGate).Select(one => one.Id);
        await SignedPreviewStore.AddAsync(session, key, await releases.OfAsync(session.Call, atGates, digestRead));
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
