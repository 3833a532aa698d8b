using Plm.Versioning.Editing;
using Plm.Versioning.Storage;

namespace Plm.Versioning.Resolving;

/// <summary>One part as a question sees it. The picked iteration is known even when the part is restricted.</summary>
internal readonly record struct Selected(MasterId MasterId, IterationId? IterationId, Node Node)
{
    /// <summary>Why the version matters, where no question picked it.</summary>
    public Relevant? Relevance { get; init; }
}

/// <summary>
/// A question put to one source: it picks each part's version, and hides what the caller may not read.
/// </summary>
internal sealed class Selection(
    Session session, AccessGate gate, NumberReader numbers, Question question, VersionSource source,
    VersionPicker picker)
{
    /// <summary>The part that a reference names. A missing and an unreadable one are refused alike.</summary>
    public async Task<Node> FindAsync(VersionRef given)
    {
        var (named, revisions) = await LookUpAsync(given);
        var pick = given.NamesRevision ? source.Accept(named) : source.Choose(revisions, picker);
        var node = (await AdmitAsync([(named, pick)]))[0].Node;
        return node.IsRestricted ? throw given.Missing() : node;
    }

    /// <summary>The master that a reference names, whether or not the caller may read it.</summary>
    public async Task<MasterId> IdentifyAsync(VersionRef given) => (await LookUpAsync(given)).Named.IdentityId;

    /// <summary>Leaves out the masters that have no version at the instant asked about.</summary>
    public async Task<List<Selected>> PickAsync(MasterId[] ids)
    {
        var parts = await source.PartsAsync(ids);
        return await AdmitAsync(parts.ConvertAll(revisions => (revisions[^1], source.Choose(revisions, picker))));
    }

    /// <summary>Every revision of the masters that matters, in place of one pick of each.</summary>
    public async Task<List<Selected>> RelevantAsync(MasterId[] ids)
    {
        var relevant = (await source.PartsAsync(ids)).SelectMany(Relevance.Of).ToList();
        var admitted = await AdmitAsync(relevant.ConvertAll(one => (one.Version, new Pick(one.Version, ""))));
        return [.. admitted.Zip(relevant, (selected, one) => selected with { Relevance = one })];
    }

    public Task<Dictionary<IterationId, Line[]>> LinesAsync(IterationId[] picked) => source.LinesAsync(picked);

    private static Node NodeOf(Master master, Pick pick, ReadableNumbers endItems) => pick.DependsOn is { } unsaid
        ? new(master, pick) { DependsOn = InWords(unsaid, endItems) }
        : new(master, pick);

    private static string[] InWords(IEnumerable<RangeScope> unsaid, ReadableNumbers endItems) =>
        [.. unsaid.Select(scope => Assumptions.InWords(scope, endItems)).Distinct()];

    private async Task<(VersionSummary Named, List<VersionSummary> Revisions)> LookUpAsync(VersionRef given)
    {
        var reference = given with { Sandbox = question.Sandbox ?? "", View = "" };
        var parts = await source.PartsAsync([.. await source.CandidatesAsync(reference)]);
        var versions = parts.SelectMany(revisions => revisions).ToList();
        var index = new RefIndex<VersionSummary>(versions);
        var named = index.Find(reference with { View = question.View ?? "" })
            ?? index.Find(reference)
            ?? throw given.Missing();
        return (named, versions.FindAll(version => version.MasterId == named.MasterId));
    }

    /// <summary>
    /// An unreadable pick is restricted. Falling back to a readable revision would give a wrong answer.
    /// </summary>
    private async Task<List<Selected>> AdmitAsync(List<(VersionSummary Latest, Pick Pick)> parts)
    {
        parts = await WithoutUnrelatedDoubtsAsync(parts);
        var shown = parts.ConvertAll(part => part.Pick.Version ?? part.Latest);
        var readable = await gate.AllowsAsync(session.Call, Permissions.Read, await source.ForAccessAsync(shown));
        var unsaid = parts.Where(part => part.Pick.DependsOn is not null).SelectMany(part => part.Pick.DependsOn!);
        var endItems = await numbers.OfAsync(session, unsaid.Select(scope => scope.EndItem).OfType<MasterId>());
        var selected = new List<Selected>(parts.Count);
        for (var index = 0; index < parts.Count; index++)
        {
            var pick = parts[index].Pick;
            var node = readable[index] ? NodeOf(shown[index].Master, pick, endItems) : Node.Restricted();
            selected.Add(new(shown[index].MasterId, pick.Version?.IterationId, node));
        }

        return selected;
    }

    /// <summary>
    /// A unit has a serial of another end item only if one of the two contains the other. So where a range names this
    /// very unit, the ranges of an unrelated product cast no doubt on the pick.
    /// </summary>
    private async Task<List<(VersionSummary Latest, Pick Pick)>> WithoutUnrelatedDoubtsAsync(
        List<(VersionSummary Latest, Pick Pick)> parts)
    {
        if (question.Unit is not { EndItem: { } endItem, Named.Stamp.Scope: var asked })
        {
            return parts;
        }

        bool IsNamed(Pick pick) =>
            pick is { DependsOn: not null, Version: { } picked } && picked.Ranges.Any(one => one.Scope == asked);

        var others = parts.Where(part => IsNamed(part.Pick))
            .SelectMany(part => part.Pick.DependsOn!.Select(scope => scope.EndItem).OfType<MasterId>())
            .Except([endItem])
            .ToList();
        if (others.Count == 0)
        {
            return parts;
        }

        var unrelated = others.Except(await UsageStore.NestedWithAsync(session, endItem, others)).ToHashSet();
        Pick Settled(Pick pick)
        {
            var left = pick.DependsOn!.Where(one => one.EndItem is not { } id || !unrelated.Contains(id)).ToList();
            return pick with { DependsOn = left.Count > 0 ? left : null };
        }

        return parts.ConvertAll(part => IsNamed(part.Pick) ? (part.Latest, Settled(part.Pick)) : part);
    }
}
