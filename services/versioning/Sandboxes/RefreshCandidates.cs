using Plm.Versioning.Editing;
using Plm.Versioning.Resolving;
using Plm.Versioning.Storage;
using Plm.Versioning.V1;

namespace Plm.Versioning.Sandboxes;

/// <summary>An iteration that a sandbox shares, and a newer one that it could share instead.</summary>
internal sealed record Refresh(Version Shared, Version Newer);

/// <summary>
/// Finds newer iterations of what a sandbox shares, keeping parts and the documents that describe them in step.
/// </summary>
internal sealed class RefreshCandidates(AccessGate gate, QuestionReader questions, Selections selections, Finder finder)
{
    /// <summary>Of the objects that are named, or with none named, of all.</summary>
    public async Task<List<Refresh>> FindAsync(Session session, RefreshQuery query, VersionRef[] objects)
    {
        var only = (await finder.GetAsync(session, objects)).Named.Select(one => one.MasterId).ToHashSet();
        var shared = await SharedWithoutWorkAsync(session, await SandboxStore.GetAsync(session, query.Sandbox));
        var parts = shared.FindAll(one => one.Type.IsPart);
        var documents = shared.FindAll(one => !one.Type.IsPart);
        var ofParts = await QuestionAsync(session.Call, query.Parts);
        var ofDocuments = await QuestionAsync(session.Call, query.Documents);

        var picks = (await PickAsync(session, parts, ofParts))
            .Concat(await PickAsync(session, documents, ofDocuments))
            .ToDictionary(one => one.MasterId);
        var revisions = await gate.ReadableAsync(session.Call, await VersionStore.LoadAsync(session, picks.Keys));
        var links = await ContentStore.LinksAsync(
            session, shared.Concat(revisions).Concat(picks.Values).Select(one => one.IterationId));

        var pairing = new DocumentPairing(picks, links);
        if (query.DocumentCentric)
        {
            pairing.MakePartsFollow(parts, Allowed(revisions, picks, ofParts));
        }
        else
        {
            pairing.MakeDocumentsFollow(parts, Allowed(revisions, picks, ofDocuments));
        }

        return
        [
            .. from one in shared
               where (only.Count == 0 || only.Contains(one.MasterId)) && IsNewer(picks[one.MasterId], one)
               select new Refresh(one, picks[one.MasterId]),
        ];
    }

    public async Task<List<Refresh>> RefreshAsync(Session session, RefreshQuery query, VersionRef[] objects)
    {
        var sandbox = await SandboxStore.LockAsync(session, query.Sandbox);
        var found = await FindAsync(session, query, objects);
        var newer = found.ConvertAll(one => one.Newer);
        await SandboxStore.ShareAsync(session, sandbox, newer);

        // Only now are the objects locked.
        (await finder.GetAsync(session, objects)).RequireCurrent(objects);
        await session.LogAsync("shared", sandbox, newer);
        return found;
    }

    /// <summary>Where a follower may go. A baseline and an instant each allow only what they pick.</summary>
    private static List<Version> Allowed(
        List<Version> revisions, Dictionary<MasterId, Version> picks, Question question)
    {
        if (question is not { Baseline: null, AsOf: null })
        {
            return [.. picks.Values];
        }

        return revisions.FindAll(version =>
        {
            var inOwnView = new VersionPicker(question.State, question.Unit, version.View is { } view ? [view] : []);
            return inOwnView.Choose([version]).Version is not null;
        });
    }

    private static bool IsNewer(Version version, Version than) =>
        version.Id == than.Id ? version.Iteration > than.Iteration : than.Precedes(version);

    private async Task<Question> QuestionAsync(Call call, Configuration? configuration) =>
        configuration is { Change.Length: > 0 }
            ? throw Refuse.Invalid("A sandbox is not refreshed from a notice's drafts. Share them instead.")
            : await questions.ReadAsync(call, configuration) with { Sandbox = null, CheckedInOnly = true };

    private async Task<List<Version>> SharedWithoutWorkAsync(Session session, SandboxRecord sandbox)
    {
        var workedOn = (await SandboxStore.WorkAsync(session, sandbox)).Select(copy => copy.IdentityId).ToHashSet();
        var shared = await gate.ReadableAsync(session.Call, await SandboxStore.SharedAsync(session, sandbox));
        return shared.FindAll(one => !workedOn.Contains(one.MasterId));
    }

    /// <summary>
    /// For each shared iteration, what the question picks in its view if that is newer, or else itself.
    /// </summary>
    private async Task<List<Version>> PickAsync(Session session, List<Version> shared, Question question)
    {
        var picks = new Dictionary<MasterId, Version>();
        foreach (var inView in shared.GroupBy(one => one.View, one => one.MasterId))
        {
            var selection = await selections.OpenWholeAsync(session, question with { View = inView.Key?.Text });
            var parts = await selection.PickAsync([.. inView]);
            foreach (var version in parts.Select(part => (Version?)part.Node.Version).OfType<Version>())
            {
                picks[version.MasterId] = version;
            }
        }

        return shared.ConvertAll(one =>
            picks.TryGetValue(one.MasterId, out var pick) && IsNewer(pick, one) ? pick : one);
    }
}
