using System.Security.Cryptography;
using System.Text;
using Google.Protobuf.WellKnownTypes;
using Plm.Access.V1;
using Plm.Hooks.V1;
using Plm.Lifecycle.Operations;
using Plm.Lifecycle.Templates;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Signatures;

/// <summary>Makes signatures under the rules of the states that are signed in, and verifies them.</summary>
internal sealed class Signing(Secrets secrets, Guards guards, Peers peers)
{
    public const string Reject = "reject";

    /// <summary>The draft has the role, meaning and vote. The same key gives the same signature.</summary>
    public async Task<Signature> SignAsync(
        Session session, Catalog catalog, List<ObjectVersion> versions, Signature draft, string password, string key)
    {
        if (await SignatureStore.FindAsync(session, key) is { } earlier)
        {
            return earlier;
        }

        var call = session.Call;
        var digests = await DigestsAsync(call, versions.Select(version => version.IterationId));
        SigningRules Rules(ObjectVersion version) =>
            call.User == Call.SystemUser ? new(false, false) : catalog.StateOf(version.Lifecycle).Signing;

        if (versions.Find(one =>
            Rules(one).ExcludeAuthors && (draft.Vote != Reject || draft.Criteria.Values.Contains(true))
                && digests[one.IterationId].Authors.Contains(call.User)) is { } own)
        {
            throw Refuse.Cannot(
                ErrorReason.NotAuthorized, "approve", own, "you are one of its authors",
                "Someone else must. If it is your task, reassign it.");
        }

        var proven = password.Length > 0 || versions.Exists(one => Rules(one).Reauthenticate);
        if (proven)
        {
            await new DecisionService.DecisionServiceClient(peers.AsSystem(call))
                .ReauthenticateAsync(new() { User = call.User, Secret = password });
        }

        var gated = versions.FindAll(one => one.Lifecycle.AtGate);
        var vote = new Dictionary<string, string> { ["vote"] = draft.Vote };
        await guards.AskAsync(
            session, MoveGuards.Vote,
            gated.Select(one => new GuardedObject(GuardedObject.Of(one)) { Subject = { Details = { vote } } }));
        var signed = versions.ConvertAll(one =>
            new SignedIteration(
                one.IterationId, one.Id, one.Lifecycle.Phase, $"{one.Number} {one.IterationLabel}",
                digests[one.IterationId].Sha256));
        var signature = new Signature(draft)
        {
            Signer = call.User,
            Time = session.Now.ToTimestamp(),
            Comment = Names.Prose("the comment", draft.Comment),
            Reauthenticated = proven,
            Digest = SignatureStore.DigestOf(signed),
            IterationCount = signed.Count,
        };
        var body = Google.Protobuf.JsonFormatter.Default.Format(signature);
        signature.Id = await SignatureStore.AddAsync(session, key, body, SealOf(body), signed);
        await session.LogAsync(
            "signed", versions.Select(version => version.ToSubject()),
            new Dictionary<string, string>
            {
                ["role"] = draft.Role,
                ["vote"] = draft.Vote,
                ["digest"] = signature.Digest,
            });
        await session.LogAsync("voted", gated.Select(one => one.ToSubject()), vote);
        return signature;
    }

    /// <summary>What is wrong with a signature. It names no object, since the caller may not read them all.</summary>
    public async Task<Verification> VerifyAsync(Session session, StoredSignature stored)
    {
        var signed = await SignatureStore.IterationsAsync(session, stored.Signature.Id);
        var now = await DigestsAsync(session.Call, signed.Select(one => one.IterationId));
        var changed = signed.Count(one => now.GetValueOrDefault(one.IterationId)?.Sha256 != one.Sha256);
        (bool Holds, string Text)[] faults =
        [
            (
                !CryptographicOperations.FixedTimeEquals(SealOf(stored.Body), stored.Seal),
                "The signature's record has been altered."),
            (
                SignatureStore.DigestOf(signed) != stored.Signature.Digest,
                "The list of what was signed has been altered."),
            (
                changed > 0,
                $"{changed} of the {signed.Count} signed iterations no longer have the content that was signed."),
        ];
        var found = faults.Where(fault => fault.Holds).Column(fault => fault.Text);
        return new() { Signature = stored.Signature, Valid = found.Length == 0, Faults = { found } };
    }

    private byte[] SealOf(string body) => secrets.Sign("signature", Encoding.UTF8.GetBytes(body));

    private async Task<Dictionary<long, IterationDigest>> DigestsAsync(Call call, IEnumerable<long> iterationIds)
    {
        var answer = await new StampService.StampServiceClient(peers.AsSystem(call))
            .DigestIterationsAsync(new() { IterationIds = { iterationIds } });
        return answer.Digests.ToDictionary(digest => digest.IterationId);
    }
}
