using Plm.Versioning.Baselines;
using Plm.Versioning.Iterations;
using Plm.Versioning.Objects;
using Plm.Versioning.Sandboxes;
using Plm.Versioning.Views;

namespace Plm.Versioning.Structures;

/// <summary>
/// One part as a configuration sees it. The iteration is 0 when none is picked, and is known even if hidden.
/// </summary>
internal readonly record struct Selected(long MasterId, long IterationId, Node Node);

/// <summary>
/// A configuration applied to one snapshot: it loads parts, picks their versions and hides the unreadable.
/// </summary>
internal sealed class Selection(
    Session session,
    AccessGate gate,
    VersionPicker picker,
    string viewer,
    Dictionary<long, Member>? members,
    Overlay? overlay, RevisionCache.Reader? cache)
{
    public static async Task<Selection> OpenAsync(
        Session session, AccessGate gate, VersionPicker picker, bool checkedIn = false)
    {
        var viewer = picker.IsLatest && !checkedIn ? Finder.ViewerOf(session.Call) : "";
        if (picker.View.Length > 0)
        {
            var tree = await ViewTree.LoadAsync(session);
            picker = picker with { Views = tree.Chain(tree.Parse(picker.View)) };
        }

        var members = picker.Baseline.Length == 0 ? null : await BaselineStore.MembersAsync(
            session, (await BaselineStore.GetAsync(session, gate, picker.Baseline)).Id, picker.AsOf);
        var overlay = picker.Sandbox.Length == 0
            ? null
            : await Overlay.LoadAsync(session, picker.Sandbox, picker.AsOf, viewer);
        var cache = picker is { Cache: not null, AsOf: null, Assumed: null, Baseline: "", Sandbox: "" }
            ? await picker.Cache.OpenAsync(session, viewer)
            : null;
        return new Selection(session, gate, picker, viewer, members, overlay, cache);
    }

    /// <summary>The part that a reference names. A missing and an unreadable one are refused alike.</summary>
    public async Task<Node> FindAsync(ObjectRef given)
    {
        var reference = new ObjectRef(given) { Sandbox = picker.Sandbox, View = "" };
        var masterIds = await VersionStore.FindMastersAsync(session, [reference], forWrite: false);
        if (picker.AsOf is not null && reference.HasNumber)
        {
            masterIds.AddRange(await PastStore.FormerHoldersAsync(session, reference.Number));
            masterIds.AddRange(overlay?.MasterIds ?? []);
        }

        var versions = cache is null
            ? await LoadAsync([.. masterIds])
            : [.. (await cache.LoadAsync([.. masterIds], viewer)).SelectMany(revisions => revisions)];
        var index = new VersionIndex(versions);
        var named = index.Find(new(reference) { View = picker.View })
            ?? index.Find(reference) ?? throw Refuse.Missing(given);
        var isHeld = members is null || members.GetValueOrDefault(named.MasterId)?.VersionId == named.Id;
        var pick = reference.HasId || reference.Revision.Length > 0
            ? new Pick(isHeld ? named : null, isHeld ? "the revision asked for" : "the baseline does not hold it")
            : Choose(versions.FindAll(version => version.MasterId == named.MasterId));
        return (await AdmitAsync([(named, pick)]))[0].Node is { IsRestricted: false } node
            ? node
            : throw Refuse.Missing(given);
    }

    /// <summary>Leaves out the masters that have no version at the instant asked about.</summary>
    public async Task<List<Selected>> PickAsync(long[] masterIds)
    {
        var parts = cache is null
            ? (await LoadAsync(masterIds)).GroupBy(version => version.MasterId).Select(all => all.ToList())
            : await cache.LoadAsync(masterIds, viewer);
        return await AdmitAsync([.. parts.Select(revisions => (revisions[^1], Choose(revisions)))]);
    }

    /// <summary>The lines of iterations that were picked.</summary>
    public async Task<Dictionary<long, BomLine[]>> LinesAsync(long[] iterationIds)
    {
        if (cache is not null)
        {
            return await cache.LinesAsync(iterationIds);
        }

        var stored = await LineStore.LoadAsync(session, iterationIds);
        return iterationIds.Distinct()
            .ToDictionary(id => id, id => (overlay?.MergedLines.GetValueOrDefault(id) ?? stored[id]).ToArray());
    }

    private static void Assume(ObjectVersion version, IEnumerable<StampChange> changes)
    {
        foreach (var change in changes)
        {
            (version.Lifecycle, version.State) = (
                change.Lifecycle ?? version.Lifecycle, change.Lifecycle?.State ?? version.State);
            var kept = version.Effectivities.Where(stamp => !change.Effectivities.Any(stamp.HasScopeOf)).ToList();
            version.Effectivities.Clear();
            version.Effectivities.Add([.. kept, .. change.Effectivities]);
        }
    }

    private Pick Choose(List<ObjectVersion> revisions)
    {
        if (members is null)
        {
            return overlay?.Choose(revisions, picker) ?? picker.Choose(revisions);
        }

        var id = members.GetValueOrDefault(revisions[0].MasterId)?.VersionId;
        return revisions.Find(
            version => version.Id == id && (picker.View.Length == 0 || picker.Reaches(version))) is { } held
            ? new(held, $"the baseline {picker.Baseline} holds it")
            : new(null, $"the baseline {picker.Baseline} does not hold it{(id is null ? "" : " in that view")}");
    }

    private async Task<List<ObjectVersion>> LoadAsync(long[] masterIds)
    {
        var versions = picker.AsOf is { } time
            ? await PastStore.LoadAsync(session, masterIds, time)
            : await VersionStore.LoadAsync(session, masterIds, viewer);
        versions.RemoveAll(version => version.Sandbox.Length > 0);
        foreach (var version in versions)
        {
            // It is known only for the present.
            version.OutOfDate &= picker.AsOf is null && members is null;
            Assume(version, picker.Assumed?[version.Id] ?? []);
            if (picker.AsOf is not null)
            {
                version.Indicators.Clear();
            }
        }

        await PinAsync(versions, members ?? overlay?.Shared ?? []);
        versions.AddRange(overlay?.CopiesOf(masterIds) ?? []);
        return versions;
    }

    /// <summary>Makes the versions that a baseline or a sandbox holds show the iterations that it holds.</summary>
    private async Task PinAsync(List<ObjectVersion> versions, Dictionary<long, Member> held)
    {
        var moved = versions.FindAll(version => held.GetValueOrDefault(version.MasterId) is { } member
            && member.VersionId == version.Id && member.IterationId != version.IterationId);
        var attributes = moved.Count == 0
            ? []
            : await ContentStore.AttributesAsync(session, moved.Column(version => held[version.MasterId].IterationId));
        foreach (var version in moved)
        {
            var member = held[version.MasterId];
            (version.IterationId, version.Iteration, version.WorkingCopy) =
                (member.IterationId, member.Iteration, false);
            version.Attributes.Clear();
            version.Attributes.Add(attributes[member.IterationId].ToDictionary());
        }
    }

    /// <summary>
    /// An unreadable pick is restricted. Falling back to a readable revision would give a wrong answer.
    /// </summary>
    private async Task<List<Selected>> AdmitAsync(List<(ObjectVersion Latest, Pick Pick)> parts)
    {
        var shown = parts.ConvertAll(part => part.Pick.Version ?? part.Latest);
        var judged = picker is { AsOf: null, Assumed: null }
            ? shown
            : await PastStore.WithPresentStampsAsync(session, shown);
        var readable = await gate.AllowsAsync(session.Call, Permissions.Read, judged);
        return
        [
            .. parts.Select((part, index) => new Selected(
                part.Latest.MasterId,
                part.Pick.Version?.IterationId ?? 0,
                readable[index] ? new Node(shown[index], part.Pick) : Node.Restricted())),
        ];
    }
}
