using Plm.Versioning.Baselines;
using Plm.Versioning.Objects;

namespace Plm.Versioning.Structures;

/// <summary>
/// One part as a configuration sees it. The iteration is 0 when none is picked, and is known even if hidden.
/// </summary>
internal readonly record struct Selected(long MasterId, long IterationId, Node Node);

/// <summary>
/// A configuration applied to one snapshot: it loads parts, picks their versions and hides the unreadable.
/// </summary>
internal sealed class Selection(
    Session session, AccessGate gate, VersionPicker picker, string viewer, Dictionary<long, Member>? members)
{
    public static async Task<Selection> OpenAsync(
        Session session, AccessGate gate, VersionPicker picker, bool checkedIn = false)
    {
        var viewer = picker == VersionPicker.Latest && !checkedIn ? Finder.ViewerOf(session.Call) : "";
        var members = picker.Baseline.Length == 0
            ? null
            : await BaselineStore.MembersAsync(
                session, await BaselineStore.GetAsync(session, gate, picker.Baseline), picker.AsOf);
        return new Selection(session, gate, picker, viewer, members);
    }

    /// <summary>The part that a reference names. A missing and an unreadable one are refused alike.</summary>
    public async Task<Node> FindAsync(ObjectRef reference)
    {
        var masterIds = await VersionStore.FindMastersAsync(session, [reference], forWrite: false);
        if (picker.AsOf is not null && reference.HasNumber)
        {
            masterIds.AddRange(await PastStore.FormerHoldersAsync(session, reference.Number));
        }

        var versions = await LoadAsync([.. masterIds]);
        var named = new VersionIndex(versions).Find(reference) ?? throw Refuse.Missing(reference);
        var isHeld = members is null || members.GetValueOrDefault(named.MasterId)?.VersionId == named.Id;
        var pick = reference.HasId || reference.Revision.Length > 0
            ? new Pick(isHeld ? named : null, isHeld ? "the revision asked for" : "the baseline does not hold it")
            : Choose(versions.FindAll(version => version.MasterId == named.MasterId));
        return (await AdmitAsync([(named, pick)]))[0].Node is { IsRestricted: false } node
            ? node
            : throw Refuse.Missing(reference);
    }

    /// <summary>Leaves out the masters that have no version at the instant asked about.</summary>
    public async Task<List<Selected>> PickAsync(long[] masterIds)
    {
        var parts = (await LoadAsync(masterIds)).GroupBy(version => version.MasterId).Select(all => all.ToList());
        return await AdmitAsync([.. parts.Select(revisions => (revisions[^1], Choose(revisions)))]);
    }

    private Pick Choose(List<ObjectVersion> revisions) => members is null ? picker.Choose(revisions)
        : members.TryGetValue(revisions[0].MasterId, out var member)
            ? new(revisions.Find(version => version.Id == member.VersionId), $"the baseline {picker.Baseline} holds it")
            : new(null, $"the baseline {picker.Baseline} does not hold it");

    private async Task<List<ObjectVersion>> LoadAsync(long[] masterIds)
    {
        var versions = picker.AsOf is { } time
            ? await PastStore.LoadAsync(session, masterIds, time)
            : await VersionStore.LoadAsync(session, masterIds, viewer);
        foreach (var version in versions)
        {
            if (members?.GetValueOrDefault(version.MasterId) is { } member && member.VersionId == version.Id)
            {
                (version.IterationId, version.Iteration) = (member.IterationId, member.Iteration);
            }
        }

        return versions;
    }

    /// <summary>
    /// An unreadable pick is restricted. Falling back to a readable revision would give a wrong answer.
    /// </summary>
    private async Task<List<Selected>> AdmitAsync(List<(ObjectVersion Latest, Pick Pick)> parts)
    {
        var shown = parts.ConvertAll(part => part.Pick.Version ?? part.Latest);
        var judged = picker.AsOf is null ? shown : await PastStore.WithPresentStampsAsync(session, shown);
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
