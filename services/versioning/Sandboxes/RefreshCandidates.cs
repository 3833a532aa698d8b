using Plm.Versioning.Iterations;
using Plm.Versioning.Objects;
using Plm.Versioning.Structures;
using Plm.Versioning.V1;

namespace Plm.Versioning.Sandboxes;

/// <summary>
/// Finds newer iterations of what a sandbox shares, keeping parts and the documents that describe them in step.
/// </summary>
internal sealed class RefreshCandidates(AccessGate gate, Resolver resolver, Finder finder)
{
    public async Task<List<RefreshCandidate>> FindAsync(
        Session session, RefreshQuery? query, IReadOnlyCollection<ObjectRef> objects)
    {
        var only = (await finder.ReadAsync(session, objects)).Named.Select(one => one.MasterId).ToHashSet();
        var sandbox = await SandboxStore.GetAsync(session, query?.Sandbox ?? "");
        var working = (await SandboxStore.ActiveAsync(session, sandbox)).Select(copy => copy.IdentityId).ToHashSet();
        var shared =
            (await gate.FilterAsync(session.Call, Permissions.Read, await SandboxStore.SharedAsync(session, sandbox)))
            .FindAll(one => !working.Contains(one.MasterId));
        var (parts, documents) = (shared.FindAll(IsPart), shared.FindAll(one => !IsPart(one)));
        var partPicker = await resolver.PickerForAsync(session.Call, query!.Parts) with { Sandbox = "" };
        var documentPicker = await resolver.PickerForAsync(session.Call, query.Documents) with { Sandbox = "" };
        var picks = (await PickAsync(session, parts, partPicker))
            .Concat(await PickAsync(session, documents, documentPicker))
            .ToDictionary(one => one.MasterId);
        var revisions = await gate.FilterAsync(
            session.Call, Permissions.Read, await VersionStore.LoadAsync(session, picks.Keys, viewer: ""));
        var contents = await ContentStore.LoadAsync(
            session,
            [.. shared.Concat(revisions).Concat(picks.Values).Select(one => one.IterationId)],
            withLines: false);
        var describers = new Func<ObjectVersion, List<DocumentLink>>(part => contents[part.IterationId].Links
            .FindAll(link => link.Kind == LinkKind.Describes && picks.ContainsKey(link.DocumentId)));
        if (query.DocumentCentric)
        {
            FollowDocuments(picks, parts, Allowed(revisions, picks, partPicker), describers);
        }
        else
        {
            FollowParts(picks, parts, Allowed(revisions, picks, documentPicker), describers);
        }

        return
        [
            .. shared.Where(
                one => (only.Count == 0 || only.Contains(one.MasterId)) && IsNewer(picks[one.MasterId], one))
                .Select(one => new RefreshCandidate { Shared = one, Newer = picks[one.MasterId] }),
        ];
    }

    public async Task<List<RefreshCandidate>> RefreshAsync(Session session, RefreshSandboxRequest request)
    {
        var sandbox = await SandboxStore.LockAsync(session, request.Query?.Sandbox ?? "");
        var found = await FindAsync(session, request.Query, request.Objects);
        await SandboxStore.ShareAsync(session, sandbox, found.ConvertAll(one => one.Newer));
        await SandboxContents.LogAsync(session, "shared", sandbox, found.Select(one => one.Newer));
        return found;
    }

    private static bool IsPart(ObjectVersion version) => version.TypePath.Contains("part");

    /// <summary>Where a follower may go. A baseline and an instant each allow only what they pick.</summary>
    private static List<ObjectVersion> Allowed(
        List<ObjectVersion> revisions, Dictionary<long, ObjectVersion> picks, VersionPicker picker) =>
        picker is { Baseline: "", AsOf: null }
            ? revisions.FindAll(one => (picker with { Views = [one.View] }).Choose([one]).Version is not null)
            : [.. picks.Values];

    private static bool IsNewer(ObjectVersion version, ObjectVersion than) =>
        version.Id == than.Id ? version.Iteration > than.Iteration : than.Precedes(version);

    /// <summary>
    /// A document that describes a refreshed part goes to the latest revision that any such part names.
    /// </summary>
    private static void FollowParts(
        Dictionary<long, ObjectVersion> picks,
        List<ObjectVersion> parts,
        List<ObjectVersion> revisions,
        Func<ObjectVersion, List<DocumentLink>> describers)
    {
        var named = parts.SelectMany(part => describers(picks[part.MasterId]), (_, link) => link.VersionId).ToHashSet();
        revisions.FindAll(version => named.Contains(version.Id)).ForEach(version => picks[version.MasterId] = version);
    }

    /// <summary>
    /// A described part goes to its latest revision that names the refreshed documents, or else stays.
    /// </summary>
    private static void FollowDocuments(
        Dictionary<long, ObjectVersion> picks,
        List<ObjectVersion> parts,
        List<ObjectVersion> revisions,
        Func<ObjectVersion, List<DocumentLink>> describers)
    {
        var byMaster = revisions.ToLookup(version => version.MasterId);
        foreach (var part in parts.Where(part => describers(part).Count + describers(picks[part.MasterId]).Count > 0))
        {
            picks[part.MasterId] = byMaster[part.MasterId].LastOrDefault(
                version => version.View == part.View
                    && describers(version).TrueForAll(link => link.VersionId == picks[link.DocumentId].Id),
                part);
        }
    }

    /// <summary>
    /// For each shared iteration, what the configuration picks if that is newer, and otherwise itself.
    /// </summary>
    private async Task<IEnumerable<ObjectVersion>> PickAsync(
        Session session, List<ObjectVersion> shared, VersionPicker picker)
    {
        var picks = new Dictionary<long, ObjectVersion?>();
        foreach (var alike in shared.GroupBy(one => one.View))
        {
            var selection = await Selection.OpenAsync(session, gate, picker with { View = alike.Key }, checkedIn: true);
            (await selection.PickAsync(alike.Column(one => one.MasterId)))
                .ForEach(one => picks[one.MasterId] = one.Node.Version);
        }

        return shared.Select(
            one => picks.GetValueOrDefault(one.MasterId) is { } pick && IsNewer(pick, one) ? pick : one);
    }
}
