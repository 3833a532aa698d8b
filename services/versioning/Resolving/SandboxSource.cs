using Plm.Versioning.Storage;

namespace Plm.Versioning.Resolving;

/// <summary>A sandbox's work, and what it shares, laid over the enterprise as it would be after the check-in.</summary>
internal sealed class SandboxSource : LayeredSource
{
    private readonly SandboxName _name;
    private readonly Dictionary<MasterId, Member> _shared;

    // Under both its own master id and its original's.
    private readonly Dictionary<MasterId, Version> _work = [];

    // The lines of each copy whose original has moved on, by the copy's iteration.
    private readonly Dictionary<IterationId, Line[]> _mergedLines = [];

    private bool _isPast;

    private SandboxSource(Session session, TableSource below, SandboxName name, Dictionary<MasterId, Member> shared)
        : base(session, below)
    {
        _name = name;
        _shared = shared;
    }

    public static async Task<SandboxSource> OpenAsync(
        Session session, TableSource below, string name, DateTimeOffset? asOf, string? viewer)
    {
        Task<List<Version>> LoadAsync(IEnumerable<MasterId> ids, string? seenBy) => asOf is { } instant
            ? PastStore.LoadAsync(session, ids, instant)
            : VersionStore.LoadAsync(session, ids, seenBy);

        var sandbox = await SandboxStore.GetAsync(session, name);
        var shared = await BaselineStore.MembersAsync(session, sandbox.Id, asOf);
        var source = new SandboxSource(session, below, sandbox.Name, shared) { _isPast = asOf is not null };

        var work = await LoadAsync(await SandboxStore.WorkIdsAsync(session, sandbox, asOf), viewer);
        foreach (var version in work)
        {
            // Lines name the original's master, so a copy stands in under that id.
            var standIn = version with { Master = version.Master with { Id = version.IdentityId }, IsTerminal = false };
            source._work[version.MasterId] = standIn;
            source._work[version.IdentityId] = standIn;
        }

        var copies = work.FindAll(version => version.OriginalId is not null);
        var originals = await LoadAsync(copies.Select(copy => copy.IdentityId), seenBy: null);
        var merges = await CopyMerge.LoadAsync(session, copies, originals, new(new Dictionary<string, string>()));
        foreach (var merge in merges.Where(merge => merge.TargetHasMovedOn))
        {
            source._mergedLines[merge.Copy.IterationId] = [.. merge.Merged.Lines];
        }

        return source;
    }

    public override async Task<List<Version>> VersionsAsync(MasterId[] ids) =>
    [
        .. await PinAsync(await Below.VersionsAsync(ids), _shared),
        .. ids.Select(_work.GetValueOrDefault).OfType<Version>().DistinctBy(version => version.Id),
    ];

    public override async Task<Dictionary<IterationId, Line[]>> LinesAsync(IterationId[] ids)
    {
        var lines = await Below.LinesAsync(ids);
        foreach (var id in ids.Where(_mergedLines.ContainsKey))
        {
            lines[id] = _mergedLines[id];
        }

        return lines;
    }

    /// <summary>Work that has been checked in since no longer has its number, so all of it is a candidate.</summary>
    public override async Task<List<MasterId>> CandidatesAsync(VersionRef reference)
    {
        var candidates = await Below.CandidatesAsync(reference);
        if (_isPast && reference.Number is not null)
        {
            candidates.AddRange(_work.Keys);
        }

        return candidates;
    }

    /// <summary>The sandbox's own version of a part, in place of another that is in the same view.</summary>
    public override Pick Choose(IReadOnlyList<VersionSummary> revisions, VersionPicker picker)
    {
        var outside = picker.Choose(revisions.Where(version => !version.IsInSandbox));
        var fitting = revisions
            .Where(picker.Reaches)
            .Where(version => outside.Version is null || outside.Version.View == version.View)
            .ToList();
        if (fitting.Find(version => version.IsInSandbox) is { } work)
        {
            var merged = _mergedLines.ContainsKey(work.IterationId)
                ? ", with the changes made outside it that do not conflict"
                : "";
            return new(work, $"the work in the sandbox {_name}{merged}");
        }

        var sharedId = _shared.GetValueOrDefault(revisions[0].MasterId)?.VersionId;
        return fitting.Find(version => version.Id == sharedId) is { } shared
            ? new(shared, $"it is shared with the sandbox {_name}")
            : outside;
    }
}
