namespace Plm.Versioning.Resolving;

/// <summary>Pieces of one scope's units, each a stamp with one range.</summary>
internal sealed record ScopePieces(RangeScope Scope, List<RangeStamp> Pieces)
{
    /// <summary>The pieces as one stamp, whose ranges are not merged.</summary>
    public RangeStamp Joined => new(
        Scope,
        string.Join(',', Pieces.Select(piece => piece.Text)),
        [.. Pieces.SelectMany(piece => piece.Keys)],
        Pieces.FirstOrDefault()?.KeySpace ?? "");
}

/// <summary>How a new revision takes a released one's units.</summary>
/// <param name="HasUnits">Some of the units asked about have the released revision.</param>
/// <param name="IsExact">The ranges reach just those units.</param>
/// <param name="IsOneOff">The new revision cannot be the next of the main series.</param>
/// <param name="Ranges">What to plan for it.</param>
internal sealed record Successor(bool HasUnits, bool IsExact, bool IsOneOff, List<RangeStamp> Ranges);

/// <summary>
/// Finds ranges for a revision's successor, and tries them on a unit of every kind that the ranges tell apart.
/// </summary>
internal sealed class Succession
{
    private readonly List<VersionSummary> _released;
    private readonly RangeStamp? _within;
    private readonly List<ScopePieces> _scopes;
    private readonly List<(UnitFacts Unit, VersionId? Picked)> _units;

    /// <param name="released">The released revisions of one object in one view.</param>
    /// <param name="within">The units that are to change. Null for all.</param>
    /// <param name="piecesOf">All of a scope's units, in pieces that each range holds wholly or not at all.</param>
    public Succession(List<VersionSummary> released, RangeStamp? within, Func<RangeScope, List<RangeStamp>> piecesOf)
    {
        _released = released;
        _within = within;
        var stamps = released.SelectMany(version => version.Ranges).Append(within).OfType<RangeStamp>();
        var scopes = stamps.Select(stamp => stamp.Scope).Distinct();
        _scopes = [.. scopes.Select(scope => new ScopePieces(scope, piecesOf(scope)))];

        // A range says nothing of other end items, so only the units that it can judge are held to it.
        _units =
        [
            .. from unit in SampleUnits()
               where within is null || KeyOf(unit, within.Scope) is not null
               select (unit, unit.Choose(released)?.Id),
        ];
    }

    public Successor Of(VersionSummary version)
    {
        var isOneOff = version.RevisionOrder < 0 || _released.Exists(version.Precedes);
        var wanted = _units.FindAll(one => one.Picked == version.Id && IsWithin(one.Unit)).ConvertAll(one => one.Unit);
        List<RangeStamp> plain = _within is null ? [.. version.Ranges.Where(own => own.Keys.Count > 0)] : [_within];
        if (wanted.Count == 0)
        {
            return new(HasUnits: false, IsExact: false, isOneOff, plain);
        }

        var exact = new[] { plain, Enclosing(version, wanted) }
            .FirstOrDefault(ranges => ReachesJust(wanted, SuccessorOf(version, isOneOff, ranges)));
        return new(HasUnits: true, IsExact: exact is not null, isOneOff, exact ?? plain);
    }

    private static string? KeyOf(UnitFacts unit, RangeScope scope)
    {
        if (scope.Kind == UnitKind.Date)
        {
            return scope.EndItem is null || scope.EndItem == unit.EndItem ? unit.Day : null;
        }

        return unit.Named?.Scope == scope ? unit.Named.Value.Key : null;
    }

    private static string StartOf(RangeStamp piece) => piece.Keys[0].Start;

    private static VersionSummary SuccessorOf(VersionSummary version, bool isOneOff, List<RangeStamp> ranges) =>
        version with
        {
            Id = new(long.MaxValue),
            RevisionOrder = isOneOff ? int.MinValue : int.MaxValue,
            OneOffOf = isOneOff ? version.Id : null,
            Lifecycle = version.Lifecycle with { ReleaseTime = DateTimeOffset.MaxValue },
            Ranges = ranges,
        };

    private bool IsWithin(UnitFacts unit) => _within is null || _within.Contains(KeyOf(unit, _within.Scope)!);

    /// <summary>An end item whose serials some range counts is tried by serial, and any other by date alone.</summary>
    private IEnumerable<UnitFacts> SampleUnits()
    {
        var counted = _scopes.FindAll(one => one.Scope.Kind != UnitKind.Date);
        var days = _scopes.Except(counted).SelectMany(one => one.Pieces).Select(StartOf).Distinct().DefaultIfEmpty("");
        var others = _scopes.Select(one => one.Scope.EndItem).Append(null)
            .Except(counted.Select(one => one.Scope.EndItem));
        var named = counted.SelectMany(one => one.Pieces, (one, piece) => new ScopedKey(one.Scope, StartOf(piece)));
        return days.SelectMany(day => others.Select(endItem => new UnitFacts(endItem, day, Named: null))
            .Concat(named.Select(value => new UnitFacts(value.Scope.EndItem, day, value))));
    }

    /// <summary>In each scope, the wanted units' pieces. A scope that rules out no unit is left out.</summary>
    private List<RangeStamp> Enclosing(VersionSummary version, List<UnitFacts> wanted)
    {
        var ranges = new List<RangeStamp>();
        foreach (var (scope, pieces) in _scopes)
        {
            var keys = wanted.Select(unit => KeyOf(unit, scope)).ToHashSet();
            var held = pieces.FindAll(piece => keys.Contains(StartOf(piece)));
            var mustMatch = scope == _within?.Scope || version.Ranges.Any(own => own.Scope == scope);
            if (held.Count > 0 && (held.Count < pieces.Count || mustMatch))
            {
                ranges.Add(new ScopePieces(scope, held).Joined);
            }
        }

        return ranges;
    }

    /// <summary>Whether its release would give it the wanted units, and leave all others what they have.</summary>
    private bool ReachesJust(List<UnitFacts> wanted, VersionSummary successor)
    {
        var isWanted = wanted.ToHashSet();
        var afterwards = _released.ConvertAll(version =>
            version with { Ranges = [.. version.Ranges.Select(own => ClosedOff(own, successor))] });
        afterwards.Add(successor);
        return _units.TrueForAll(one =>
            one.Unit.Choose(afterwards)?.Id == (isWanted.Contains(one.Unit) ? successor.Id : one.Picked));
    }

    private RangeStamp ClosedOff(RangeStamp own, VersionSummary successor)
    {
        if (successor.Ranges.FirstOrDefault(ranges => ranges.Scope == own.Scope) is not { } taken)
        {
            return own;
        }

        var kept = _scopes.Single(one => one.Scope == own.Scope).Pieces
            .FindAll(piece => own.Contains(StartOf(piece)) && !taken.Contains(StartOf(piece)));
        return new ScopePieces(own.Scope, kept).Joined;
    }
}
