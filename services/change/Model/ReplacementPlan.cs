using Plm.Versioning.V1;

namespace Plm.Change.Model;

/// <summary>How a replacement comes by a version that it may edit.</summary>
internal enum DraftSource
{
    /// <summary>It is a result of the notice already.</summary>
    OwnDraft,

    /// <summary>It is taken under the notice, and revised if it is frozen.</summary>
    Taken,

    /// <summary>A one-off of it is made, and taken under the notice.</summary>
    OneOff,
}

/// <summary>One version in which a part is replaced, and the ranges to plan for the result.</summary>
internal sealed record ReplacementStep(
    ObjectVersion Version, DraftSource Source, IReadOnlyList<EffectivityStamp> Ranges);

/// <summary>What a replacement knows as it starts.</summary>
/// <param name="Part">The number of the part that goes.</param>
/// <param name="Within">The units that are to get the replacement. Null for all.</param>
internal sealed record ReplacementFacts(string Part, EffectivityStamp? Within)
{
    /// <summary>The versions that use the part, matter, and were asked for.</summary>
    public required IReadOnlySet<long> UserIds { get; init; }

    /// <summary>For each released revision of the assemblies.</summary>
    public required IReadOnlyDictionary<long, SuccessorPlan> Successors { get; init; }

    /// <summary>The ranges that are planned for each of the notice's own results.</summary>
    public required IReadOnlyDictionary<long, IReadOnlyList<EffectivityStamp>> OwnResults { get; init; }

    /// <summary>The results of other open notices.</summary>
    public required IReadOnlySet<long> HeldIds { get; init; }
}

/// <summary>
/// Decides, for each revision that uses a part, in which draft the part is replaced. Every use gets a step or a
/// warning, unless none of the units asked about has it.
/// </summary>
internal sealed class ReplacementPlan
{
    private readonly ReplacementFacts _facts;

    /// <param name="facts">What is known.</param>
    /// <param name="revisions">All revisions of the assemblies that use the part.</param>
    public ReplacementPlan(ReplacementFacts facts, IEnumerable<ObjectVersion> revisions)
    {
        _facts = facts;
        foreach (var view in revisions.GroupBy(version => (version.MasterId, version.View)))
        {
            PlanView([.. view]);
        }
    }

    public List<ReplacementStep> Steps { get; } = [];

    public List<string> Warnings { get; } = [];

    private IReadOnlyList<EffectivityStamp> Asked => _facts.Within is { } within ? [within] : [];

    private static bool AreSame(IReadOnlyList<EffectivityStamp> left, IReadOnlyList<EffectivityStamp> right) =>
        left.Count == right.Count
        && left.All(one => right.Any(other => other.SharesScopeWith(one) && other.Keys.Equals(one.Keys)));

    private bool Uses(ObjectVersion version) => _facts.UserIds.Contains(version.Id);

    private bool IsOwn(ObjectVersion version) => _facts.OwnResults.ContainsKey(version.Id);

    private IReadOnlyList<EffectivityStamp> PlanOf(ObjectVersion version) =>
        _facts.OwnResults.GetValueOrDefault(version.Id, []);

    private void Leave(ObjectVersion version, string because) =>
        Warnings.Add($"{version.Label} keeps {_facts.Part}: {because}.");

    private void PlanView(List<ObjectVersion> revisions)
    {
        var released = revisions.FindAll(version => version.Lifecycle.Effective);
        var drafts = revisions.Except(released).ToList();
        var last = released.Find(version => !_facts.Successors[version.Id].OneOff);

        // The main series goes on in the notice's own draft, or else in work that no notice has.
        var latest = revisions.Where(version => version.RevisionOrder > 0).MaxBy(version => version.RevisionOrder);
        var next = drafts.FindLast(draft => draft.OneOffOf == 0 && IsOwn(draft))
            ?? drafts.Find(draft => draft.Id == latest?.Id && !_facts.HeldIds.Contains(draft.Id));
        var reachesAllAsked = PlanMainSeries(last, next);
        drafts.RemoveAll(draft => draft.Id == next?.Id);

        foreach (var version in released.Where(version => version.Id != last?.Id && Uses(version) && !reachesAllAsked))
        {
            var own = drafts.Find(draft => draft.OneOffOf == version.Id && IsOwn(draft));
            PlanOneOff(version, own);
            drafts.RemoveAll(draft => draft.Id == own?.Id);
        }

        foreach (var draft in drafts.Where(Uses))
        {
            PlanOtherDraft(draft);
        }
    }

    /// <summary>Returns whether the draft takes all the units asked for, so that none is left for a one-off.</summary>
    private bool PlanMainSeries(ObjectVersion? last, ObjectVersion? next)
    {
        var successor = last is null ? null : _facts.Successors[last.Id];
        var source = next ?? last;
        if (source is null || !Uses(source))
        {
            if (last is not null && next is not null && Uses(last) && successor!.HasUnits)
            {
                NameUnitsLeftBehind(last, next, successor);
            }

            return false;
        }

        var isOwnDraft = next is not null && IsOwn(next);
        var isPlannedAsAsked = isOwnDraft && (_facts.Within is null || AreSame(PlanOf(source), Asked));
        if (successor is { HasUnits: false } && !isPlannedAsAsked)
        {
            Leave(source, _facts.Within is null ? "no unit has it" : "none of the units asked for has it");
            return false;
        }

        var ranges = Add(source, isOwnDraft ? DraftSource.OwnDraft : DraftSource.Taken, successor);
        if (last is not null && next is not null && !IsOwn(next))
        {
            Warnings.Add($"{next.Label} was in work, so its other edits are released with the replacement.");
        }

        if (successor is { Exact: false } && PlanOf(source).Count == 0)
        {
            Warnings.Add(
                $"No range names just the units of {last!.Label}, so its successor brings its other differences to "
                + "units that have another revision. The preview shows them.");
        }

        return _facts.Within is not null && AreSame(ranges, Asked);
    }

    /// <summary>The draft that follows a released user of the part has lost the part already.</summary>
    private void NameUnitsLeftBehind(ObjectVersion last, ObjectVersion next, SuccessorPlan successor)
    {
        if (!IsOwn(next))
        {
            Leave(last, $"{next.Label} is in work, and does not use {_facts.Part}. Release that, or delete it");
        }
        else if (!AreSame(PlanOf(next), successor.Ranges) && !AreSame(PlanOf(next), Asked))
        {
            Leave(
                last,
                $"the notice has {next.Label}, which does not use {_facts.Part}, and plans it for other units. Plan "
                    + "that for these units too, or replace under another notice");
        }
    }

    private void PlanOneOff(ObjectVersion version, ObjectVersion? own)
    {
        var successor = _facts.Successors[version.Id];
        if (own is not null)
        {
            if (Uses(own) && successor.HasUnits)
            {
                Add(own, DraftSource.OwnDraft, successor);
            }
            else if (successor.HasUnits)
            {
                NameUnitsLeftBehind(version, own, successor);
            }
        }
        else if (successor.Exact)
        {
            Add(version, DraftSource.OneOff, successor);
        }
        else if (successor.HasUnits || _facts.Within is null)
        {
            Leave(version, "no range names just its units. Make a one-off of it, and plan that yourself");
        }
    }

    private void PlanOtherDraft(ObjectVersion draft)
    {
        if (IsOwn(draft))
        {
            Add(draft, DraftSource.OwnDraft, successor: null);
        }
        else if (_facts.HeldIds.Contains(draft.Id))
        {
            Leave(draft, "it is the draft of another notice");
        }
        else
        {
            Leave(draft, "it is in work beside the main series. Add it to the notice, and replace again");
        }
    }

    /// <summary>A draft keeps its plan, which also carries its other edits. Returns the draft's ranges.</summary>
    private IReadOnlyList<EffectivityStamp> Add(ObjectVersion version, DraftSource source, SuccessorPlan? successor)
    {
        var wanted = successor is null ? Asked : successor.Ranges;
        var planned = source == DraftSource.OwnDraft ? PlanOf(version) : [];
        if (planned.Count == 0)
        {
            Steps.Add(new(version, source, wanted));
            return wanted;
        }

        var differs = !AreSame(planned, wanted);
        if (differs && _facts.Within is not null && !AreSame(planned, Asked))
        {
            throw Refuse.Cannot(
                ErrorReason.WrongState,
                $"replace {_facts.Part} in",
                version,
                "the notice plans it for other units",
                "Replace for those units, or under another notice.");
        }

        if (differs && _facts.Within is null && successor is not null)
        {
            Warnings.Add($"{version.Label} stays planned as it was, so only those units get the replacement.");
        }

        Steps.Add(new(version, source, []));
        return planned;
    }
}
