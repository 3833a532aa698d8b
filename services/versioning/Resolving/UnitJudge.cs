namespace Plm.Versioning.Resolving;

/// <summary>Picks among one view's revisions for the unit that is asked about, and says why.</summary>
internal sealed class UnitJudge(AskedUnit unit)
{
    private static readonly RangeScope BuildDate = new(UnitKind.Date, EndItem: null);

    private readonly UnitFacts _facts = unit.Facts;
    private readonly Phrases _withoutDay = new((unit.Named ?? unit.Day).Description);

    private readonly Phrases _withDay = new(
        unit.Named is null ? unit.Day.Description : $"{unit.Named.Description} on {unit.Day.Stamp.Text}");

    // Many parts share a stamp, so its reason is worded once.
    private readonly Dictionary<RangeStamp, string> _reasons = new(ReferenceEqualityComparer.Instance);

    public Pick Choose(List<VersionSummary> released)
    {
        if (released.Count == 0)
        {
            return Pick.None("no revision is released");
        }

        if (IsInAnotherFormat(released))
        {
            return Pick.None("its ranges were set in another format, and must be set again");
        }

        var phrases = released.Exists(HasDates) ? _withDay : _withoutDay;
        if (_facts.Choose(released) is not { } picked)
        {
            return Pick.None(phrases.NoneIsEffective);
        }

        return new(picked, picked.Ranges.Count == 0 ? phrases.HasNoRange : WhyRanged(picked) ?? phrases.IsNotRuledOut);
    }

    /// <summary>
    /// What the question left unsaid, and some value of which would change the pick. A date with no end item stands for
    /// the unit's build date. Values are tried one at a time: if several together change a pick, so does one of them.
    /// </summary>
    /// <param name="picked">The revision that was picked, if any.</param>
    /// <param name="views">The released revisions of each view that counts, the nearest view first.</param>
    public List<RangeScope> DependenciesOf(VersionSummary? picked, List<List<VersionSummary>> views)
    {
        var comparable = views.FindAll(released => !IsInAnotherFormat(released));
        var unsaid =
            from version in comparable.SelectMany(released => released)
            from ranges in version.Ranges
            let scope = UnsaidScopeOf(ranges, version)
            where scope is not null
            group ranges by scope.Value;

        bool Changes(RangeScope scope, string key)
        {
            var facts = scope == BuildDate ? _facts with { Day = key } : _facts with { Supposed = new(scope, key) };
            return !ReferenceEquals(comparable.Select(facts.Choose).FirstOrDefault(one => one is not null), picked);
        }

        return
        [
            .. from stamps in unsaid
               where SampleKeys.Of(stamps).Any(key => Changes(stamps.Key, key))
               orderby stamps.Key.Kind, stamps.Key.EndItem.OrZero()
               select stamps.Key,
        ];
    }

    /// <summary>Whether the version has a range about which the question says nothing.</summary>
    public bool LeavesOpen(VersionSummary version)
    {
        for (var index = 0; index < version.Ranges.Count; index++)
        {
            if (UnsaidScopeOf(version.Ranges[index], version) is not null)
            {
                return true;
            }
        }

        return false;
    }

    private static bool HasDates(VersionSummary version)
    {
        for (var index = 0; index < version.Ranges.Count; index++)
        {
            if (version.Ranges[index].Scope.Kind == UnitKind.Date)
            {
                return true;
            }
        }

        return false;
    }

    private RangeScope? UnsaidScopeOf(RangeStamp ranges, VersionSummary version)
    {
        if (_facts.KeyFor(ranges, version) is null)
        {
            // Dates with no end item go unjudged only where the end item's own take their place.
            return ranges.Scope == BuildDate ? null : ranges.Scope;
        }

        return unit.IsDayAssumed && ranges.Scope.Kind == UnitKind.Date ? BuildDate : null;
    }

    private bool IsInAnotherFormat(List<VersionSummary> released)
    {
        if (unit.Named?.Stamp is not { } asked)
        {
            return false;
        }

        foreach (var version in released)
        {
            for (var index = 0; index < version.Ranges.Count; index++)
            {
                var ranges = version.Ranges[index];
                if (ranges.Scope == asked.Scope && ranges.Keys.Count > 0 && ranges.KeySpace != asked.KeySpace)
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Null when none of the picked version's ranges could be judged.</summary>
    private string? WhyRanged(VersionSummary picked)
    {
        if (picked.Ranges.Count == 1 && _reasons.TryGetValue(picked.Ranges[0], out var known))
        {
            return known;
        }

        var matching = picked.Ranges.Where(ranges => _facts.KeyFor(ranges, picked) is not null).ToList();
        if (matching.Count == 0)
        {
            return null;
        }

        var clauses = matching.OrderByDescending(ranges => ranges.Scope.Kind).Select(ranges =>
        {
            var value = ranges.Scope.Kind == UnitKind.Date ? unit.Day : unit.Named!;
            return $"whose range ({ranges.Text}) has {value.Description}";
        });
        var reason = $"the latest released revision {string.Join(", and ", clauses)}";
        if (picked.Ranges.Count == 1)
        {
            _reasons[picked.Ranges[0]] = reason;
        }

        return reason;
    }

    private sealed class Phrases(string unit)
    {
        public string HasNoRange { get; } = $"the latest released revision with no range; none has {unit}";

        public string IsNotRuledOut { get; } =
            $"the latest released revision that {unit} does not rule out; its ranges count other units";

        public string NoneIsEffective { get; } = $"no released revision is effective for {unit}";
    }
}
