using Plm.Lifecycle.Model;
using Plm.Lifecycle.Storage;
using Plm.Lifecycle.V1;

namespace Plm.Lifecycle.Signatures;

/// <summary>
/// Signs the answers to tasks. Workflow stores a vote after it has been signed, and that can fail, so a signature is
/// prepared first and stands only once workflow confirms it.
/// </summary>
internal sealed class TaskSigning(CatalogStore store, Signing signing, VersioningPeer versioning, Peers peers)
{
    public static async Task ConfirmAsync(Session session, IEnumerable<string> keys)
    {
        foreach (var key in keys)
        {
            if (await PreparedSignatureStore.TakeAsync(session, key) is { } prepared)
            {
                await Signing.RecordAsync(session, key, prepared);
            }
        }
    }

    public async Task SignAsync(Session session, SignForTaskRequest request)
    {
        var catalog = await store.LoadAsync(session);
        var versions = await versioning.FindAsync(session.Call, request.VersionIds);
        var subject = versions.Find(version => version.Id == request.VersionIds[0]);
        var draft = new Signature
        {
            Role = request.Role,
            Meaning = request.Meaning,
            Vote = request.Vote,
            Comment = request.Comment,
            Criteria = { await FindingsAsync(session, catalog, subject, request) },
        };

        // A workflow replica of release 0.1.0 names no work item, and never confirms.
        if (request.WorkItemId == 0)
        {
            await signing.SignAsync(session, catalog, versions, draft, request.Password, request.Key);
            return;
        }

        var prepared = await signing.PrepareAsync(session, catalog, versions, draft, request.Password);
        await PreparedSignatureStore.AddAsync(session, request.Key, request.WorkItemId, prepared);
    }

    /// <summary>Approving with a criterion that nobody is left to judge would only get the release refused.</summary>
    private static void RequireJudged(IEnumerable<Criterion> criteria, Dictionary<string, bool> findings)
    {
        var open = criteria
            .Where(criterion => !findings.GetValueOrDefault(criterion.Name, criterion.Met))
            .Select(criterion => $"{criterion.Name}: {criterion.Text}")
            .Distinct()
            .ToList();
        if (open.Count > 0)
        {
            throw new RefusalException(
                ErrorReason.WrongState, "You are the gate's last reviewer to answer, and these criteria are not met.")
            {
                Problems = open,
                Remedy = "Say with your approval that they are met, or reject the change.",
            };
        }
    }

    /// <summary>What the answer says of the criteria. Only the review of the subject's present phase has any.</summary>
    private async Task<Dictionary<string, bool>> FindingsAsync(
        Session session, Catalog catalog, ObjectVersion? subject, SignForTaskRequest request)
    {
        if (subject is null || subject.Lifecycle.Phase != request.Phase)
        {
            return Criteria.Findings(request.Met, request.Unmet, known: []);
        }

        if (subject.Lifecycle.AtGate)
        {
            var gated = catalog.StateOf(subject.Lifecycle);
            var found = Criteria.Findings(request.Met, request.Unmet, gated.Gate!.Criteria.Keys);
            if (request.Promotes && request.Vote != Signing.Reject)
            {
                var votes = await Voting.VotesOnCriteriaAsync(session, catalog, [subject]);
                RequireJudged(Criteria.Judge(gated, votes[subject.Id]), found);
            }

            return found;
        }

        var review = await HeldGateStore.LoadAsync(session, catalog, subject);
        var findings = Criteria.Findings(
            request.Met, request.Unmet, review.CriteriaFor(subject.Id).Select(criterion => criterion.Name));
        var users = await peers.UsersOfAsync(session.Call, review.Gates.SelectMany(gate => gate.Reviewers));
        bool IsReviewedBy(HeldGate gate, IEnumerable<string> people) =>
            gate.Reviewers.SelectMany(principal => users[principal]).Intersect(people).Any();

        var own = review.Gates.FindAll(gate => IsReviewedBy(gate, [session.Call.User, request.Member]));
        var ownCriteria = own.SelectMany(review.CriteriaOf).Select(criterion => criterion.Name);
        if (findings.Keys.Except(ownCriteria).FirstOrDefault() is { } name)
        {
            throw new RefusalException(ErrorReason.NotAuthorized, $"Only a reviewer of its gate can judge {name}.");
        }

        var answersForGates = subject.Lifecycle.Reviewers
            .Any(one => one.Source == ReviewerSource.Gate && one.Role == request.Role);
        if (answersForGates && request.Vote == Signing.Approve)
        {
            var answered = own.Where(gate => !IsReviewedBy(gate, request.Awaited));
            RequireJudged(answered.SelectMany(review.CriteriaOf), findings);
        }

        return findings;
    }
}
