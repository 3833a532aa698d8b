using Plm.Versioning.Storage;

namespace Plm.Versioning.Editing;

/// <summary>A source's edits, merged into a destination's content.</summary>
internal sealed record PlannedMerge(Version Destination, Version Source, Content Merged)
{
    /// <summary>The other versions whose edits the merged content has too.</summary>
    public IReadOnlyList<Version> FurtherSources { get; init; } = [];
}

/// <summary>Merges one version of an object into another, from the last iteration that they share.</summary>
internal sealed class Merger(
    Finder finder, Locker locker, AccessGate gate, MergeGuards guards, CycleCheck cycles, WorkingCopies copies)
{
    /// <summary>Locks the destinations and merges in memory. The choices collect the conflicts.</summary>
    public async Task<List<PlannedMerge>> PlanAsync(
        Session session, IReadOnlyList<(VersionRef Source, VersionRef Destination)> pairs, MergeChoices choices)
    {
        await StructureLock.TakeAsync(session);
        var destinations = (await locker.LockEachAsync(session, pairs.Column(pair => pair.Destination))).Named;
        destinations.ForEach(version => version.RequireEditable("merge into"));
        await gate.RequireAsync(session.Call, Permissions.Modify, destinations);
        var sources = await SourcesAsync(session, pairs.Column(pair => pair.Source), destinations);

        var latest = destinations.Concat(sources).Column(one => one.IterationId);
        var lineage = await LineageStore.LoadAsync(session, latest);
        var bases = destinations.Zip(sources, (into, from) => BaseOf(lineage, into, from)).ToList();
        var contents = await ContentStore.LoadAsync(session, [.. bases, .. latest]);

        var merges = new List<PlannedMerge>();
        foreach (var (destination, source, mergeBase) in destinations.Zip(sources, bases))
        {
            var ours = contents[destination.IterationId];
            var theirs = contents[source.IterationId];
            var merged = choices.Merge(destination.Number, contents[mergeBase], ours, theirs);
            merges.Add(new(destination, source, merged));
        }

        return merges;
    }

    /// <summary>Gives each destination a new iteration.</summary>
    public async Task SaveAsync(Session session, List<PlannedMerge> merges, string note)
    {
        var destinations = merges.ConvertAll(merge => merge.Destination);
        var drafts = await WorkingCopies.OpenAsync(session, destinations, merges.ConvertAll(merge => merge.Merged));
        await LineageStore.RecordMergesAsync(session, drafts, merges.ConvertAll(merge => merge.Source));
        foreach (var (draft, merge) in drafts.Zip(merges))
        {
            foreach (var source in merge.FurtherSources)
            {
                await LineageStore.RecordMergesAsync(session, [draft], [source]);
            }
        }

        await copies.AuthorizeFilesAsync(session, destinations, drafts);
        await cycles.VerifyRestoredAsync(session, drafts);
        await CheckInAsync(session, drafts, merges, note, "merged");
    }

    /// <summary>Checks in the working copies that hold merged contents, as the guards allow and amend them.</summary>
    public async Task CheckInAsync(
        Session session, List<Version> drafts, List<PlannedMerge> merges, string note, string eventName)
    {
        var proposed = await PlanCheckInAsync(session, drafts, merges);
        await guards.BeforeAsync(session, drafts, proposed.ConvertAll(next => next.ToGuarded()));

        var final = await PlanCheckInAsync(session, drafts, merges);
        await copies.CheckInAsync(session, final, note, eventName);
        await guards.AfterAsync(session, final.ConvertAll(next => next.ToGuarded()));
    }

    private static IterationId BaseOf(Lineage lineage, Version destination, Version source) =>
        lineage.MergeBase(destination.IterationId, source.IterationId)
        ?? throw new InvalidOperationException($"{destination.Label} and {source.Label} share no iteration.");

    private static async Task<List<NextIteration>> PlanCheckInAsync(
        Session session, List<Version> drafts, List<PlannedMerge> merges)
    {
        var plan = await WorkingCopies.PlanCheckInAsync(session, drafts);
        return [.. plan.Zip(merges, (next, merge) => next with { MergeSource = merge.Source })];
    }

    /// <summary>As they are checked in, whoever has a working copy.</summary>
    private async Task<List<Version>> SourcesAsync(Session session, VersionRef[] references, List<Version> destinations)
    {
        var named = (await finder.GetAsync(session, references)).Named;
        var index = new RefIndex<Version>(await VersionStore.ReloadAsync(session, named));
        var sources = new List<Version>();
        foreach (var (reference, destination) in references.Zip(destinations))
        {
            var source = index.Find(reference);
            if (source is null || source.MasterId != destination.MasterId || source.Id == destination.Id)
            {
                throw Refuse.Invalid(
                    $"Only another revision of {destination.Number} can be merged into {destination.Label}.");
            }

            sources.Add(source);
        }

        return sources;
    }
}
