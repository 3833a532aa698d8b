using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Plm.Access.V1;
using Plm.Hooks.V1;
using Plm.Lifecycle.Model;
using Plm.Lifecycle.Storage;
using Plm.Lifecycle.V1;
using Plm.Platform.Events;
using Plm.Platform.Hooks;
using Plm.Platform.Text;
using Plm.Versioning.V1;

namespace Plm.Lifecycle.Signatures;

/// <summary>Makes signatures under the rules of the states that are signed in, and verifies them.</summary>
internal sealed class Signing(Secrets secrets, Guards guards, Peers peers)
{
    public const string Approve = "approve";
    public const string Reject = "reject";

    /// <summary>The draft has the role, meaning and vote. The same key gives the same signature.</summary>
    public async Task<Signature> SignAsync(
        Session session, Catalog catalog, List<ObjectVersion> versions, Signature draft, string password, string key)
    {
        if (await SignatureStore.FindAsync(session, key) is { } earlier)
        {
            return earlier;
        }

        return await RecordAsync(session, key, await PrepareAsync(session, catalog, versions, draft, password));
    }

    /// <summary>Checks and seals a signature, and stores nothing. A notice's gates add their states' rules.</summary>
    public async Task<PreparedSignature> PrepareAsync(
        Session session, Catalog catalog, List<ObjectVersion> versions, Signature draft, string password)
    {
        var call = session.Call;
        var gates = (await HeldGateStore.AroundAsync(session, versions))
            .ToLookup(gate => gate.VersionId, gate => gate.StateIn(catalog));
        IEnumerable<SigningRules> RulesOf(ObjectVersion version) => call.User == Call.SystemUser
            ? []
            : gates[version.Id].Append(catalog.StateOf(version.Lifecycle)).Select(state => state.Signing);

        var digests = await DigestsAsync(call, versions.Select(version => version.IterationId));
        bool IsExcludedFrom(ObjectVersion version) =>
            RulesOf(version).Any(rules => rules.ExcludeAuthors)
            && digests[version.IterationId].Authors.Contains(call.User);

        if (ApprovesAnything(draft) && versions.Find(IsExcludedFrom) is { } own)
        {
            throw Refuse.Cannot(
                ErrorReason.NotAuthorized, "approve", own, "you are one of its authors",
                "Someone else must. If it is your task, reassign it.");
        }

        var reauthenticates = password.Length > 0 || versions.SelectMany(RulesOf).Any(rules => rules.Reauthenticate);
        if (reauthenticates)
        {
            await new DecisionService.DecisionServiceClient(peers.AsSystem(call))
                .ReauthenticateAsync(new() { User = call.User, Secret = password });
        }

        var atGates = versions.FindAll(one => one.Lifecycle.AtGate);
        var vote = new Dictionary<string, string> { ["vote"] = draft.Vote };
        await guards.AskAsync(
            session, LifecycleEvents.BeforeVote,
            atGates.Select(one => new GuardedObject(GuardedObject.Of(one)) { Subject = { Details = { vote } } }));

        var signed = versions.ConvertAll(one => new SignedIteration(
            one.IterationId, one.Id, one.Lifecycle.Phase, $"{one.Number} {one.IterationLabel}",
            digests[one.IterationId].Sha256));
        var signature = new Signature(draft)
        {
            Signer = call.User,
            Time = session.Now.ToTimestamp(),
            Comment = Names.Prose("the comment", draft.Comment),
            Reauthenticated = reauthenticates,
            Digest = SignedIteration.DigestOf(signed),
            IterationCount = signed.Count,
        };
        var body = JsonFormatter.Default.Format(signature);
        return new(
            body, SealOf(body), signed, versions.ConvertAll(one => one.ToSubject()),
            atGates.ConvertAll(one => one.ToSubject()));
    }

    /// <summary>Makes a prepared signature stand, and logs its events as its signer's.</summary>
    public static async Task<Signature> RecordAsync(Session session, string key, PreparedSignature prepared)
    {
        var signature = Signature.Parser.ParseJson(prepared.Body);
        signature.Id = await SignatureStore.AddAsync(session, key, prepared.Body, prepared.Seal, prepared.Iterations);
        session.OnBehalfOf(signature.Signer);
        await LogSignedAsync(session, prepared.Signed, signature);
        await session.LogAsync("voted", prepared.VotedOn, new Dictionary<string, string> { ["vote"] = signature.Vote });
        return signature;
    }

    /// <summary>Everyone who has worked on one of the versions.</summary>
    public async Task<HashSet<string>> AuthorsAsync(Call call, List<ObjectVersion> versions)
    {
        var digests = versions.Count > 0 ? await DigestsAsync(call, versions.Select(one => one.IterationId)) : [];
        return [.. digests.Values.SelectMany(digest => digest.Authors)];
    }

    /// <summary>What is wrong with a signature. It names no object, since the caller may not read them all.</summary>
    public async Task<Verification> VerifyAsync(Session session, StoredSignature stored)
    {
        var signed = await SignatureStore.IterationsAsync(session, stored.Signature.Id);
        var now = await DigestsAsync(session.Call, signed.Select(one => one.IterationId));
        var faults = new List<string>();
        if (!CryptographicOperations.FixedTimeEquals(SealOf(stored.Body), stored.Seal))
        {
            faults.Add("The signature's record has been altered.");
        }

        if (SignedIteration.DigestOf(signed) != stored.Signature.Digest)
        {
            faults.Add("The list of what was signed has been altered.");
        }

        var changed = signed.Count(one => now.GetValueOrDefault(one.IterationId)?.Sha256 != one.Sha256);
        if (changed > 0)
        {
            faults.Add(
                $"{changed} of the {signed.Count} signed iterations no longer have the content that was signed.");
        }

        return new() { Signature = stored.Signature, Valid = faults.Count == 0, Faults = { faults } };
    }

    /// <summary>A rejection that finds a criterion met approves that much.</summary>
    public static bool ApprovesAnything(Signature draft) =>
        draft.Vote != Reject || draft.Criteria.Values.Contains(true);

    private static Task LogSignedAsync(Session session, IList<Subject> subjects, Signature signature) =>
        session.LogAsync(
            "signed", subjects,
            new Dictionary<string, string>
            {
                ["role"] = signature.Role,
                ["vote"] = signature.Vote,
                ["digest"] = signature.Digest,
            });

    private byte[] SealOf(string body) => secrets.Sign("signature", Encoding.UTF8.GetBytes(body));

    private async Task<Dictionary<long, IterationDigest>> DigestsAsync(Call call, IEnumerable<long> iterationIds)
    {
        var answer = await new StampService.StampServiceClient(peers.AsSystem(call))
            .DigestIterationsAsync(new() { IterationIds = { iterationIds } });
        return answer.Digests.ToDictionary(digest => digest.IterationId);
    }
}
