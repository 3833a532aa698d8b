namespace Plm.Platform.Events;

/// <summary>What decides who must wait for an event. The versions are null when they are not known.</summary>
public sealed record EventOutline(long Position, Guid? Correlation, long[]? VersionIds);

/// <summary>The events that a call waits for: those that one write led to, and those about some versions.</summary>
public sealed record EventScope(Guid? Correlation, IReadOnlyCollection<long> VersionIds)
{
    /// <summary>Names nothing, and so stands for every event.</summary>
    public static EventScope All { get; } = new(null, []);

    public bool IsAll => Correlation is null && VersionIds.Count == 0;

    public static EventScope CausedBy(Call call) => new(call.Correlation, []);

    public static EventScope From(EventSelector? selector) =>
        selector is null ? All : new(Correlations.Parse(selector.CorrelationId), selector.VersionIds);

    public EventSelector ToSelector() =>
        new() { CorrelationId = Correlations.Format(Correlation), VersionIds = { VersionIds } };

    /// <summary>
    /// The positions of its events, in order. Each version's events must be followed in order, so an event brings
    /// every earlier one with which it shares a version.
    /// </summary>
    public List<long> PositionsAmong(IEnumerable<EventOutline> events)
    {
        var versionIds = VersionIds.ToHashSet();
        var takesAll = IsAll;
        var positions = new List<long>();
        foreach (var outline in events.OrderByDescending(one => one.Position))
        {
            var ids = outline.VersionIds ?? [];
            takesAll |= outline.VersionIds is null;
            if (takesAll || (Correlation is not null && outline.Correlation == Correlation) || versionIds.Overlaps(ids))
            {
                positions.Add(outline.Position);
                versionIds.UnionWith(ids);
            }
        }

        positions.Reverse();
        return positions;
    }
}
