using Plm.Change.V1;

namespace Plm.Change.Model;

/// <summary>What a variance says of one object in one view, and how an edit changes that.</summary>
/// <param name="Revisions">The object's revisions in that view.</param>
/// <param name="Links">The variance's links to any of them.</param>
/// <param name="Given">The details that the edit gives.</param>
internal sealed record VarianceScope(List<ObjectVersion> Revisions, List<ItemLink> Links, LinkDetails Given)
{
    private ItemLink? LastEdited => Links.MaxBy(link => (link.ModifyTime, link.Id));

    /// <summary>
    /// What a number alone stands for: the revisions that the units have, and those that are linked already. The latest
    /// may be in none of the units, where the variance would never show.
    /// </summary>
    public List<ObjectVersion> Meant()
    {
        if (Links.Count == 0 && Given.Planned.Count == 0)
        {
            return VarianceRules.RevisionsInAnyUnit(Revisions);
        }

        return [.. InGivenUnits().Union(Revisions.Where(one => Links.Exists(link => link.VersionId == one.Id)))];
    }

    /// <summary>The linked revisions that none of the units have, once the edit has moved those to others.</summary>
    public List<ObjectVersion> LeftBehind()
    {
        bool IsInNoUnit(ObjectVersion revision, ItemLink link)
        {
            var planned = link.DetailsWith(Given).Planned.ToList();
            var units = planned.FindAll(stamp => stamp.Kind != EffectivityKind.Date);
            return !(units.Count > 0 ? units : planned)
                .Exists(stamp => VarianceRules.RevisionsIn(stamp, Revisions).Contains(revision));
        }

        if (InGivenUnits().Count == 0)
        {
            return [];
        }

        return
        [
            .. from revision in Revisions.Except(InGivenUnits())
               join link in Links on revision.Id equals link.VersionId
               where revision.Lifecycle.Effective && IsInNoUnit(revision, link)
               select revision,
        ];
    }

    /// <summary>
    /// A revision's details after the edit. One that is newly linked starts from what was last said of the object, but
    /// if it is named by its label, then not from the units of another revision.
    /// </summary>
    public LinkDetails DetailsOf(ObjectVersion revision, bool isNamed)
    {
        if (Links.Find(link => link.VersionId == revision.Id) is { } own)
        {
            return own.DetailsWith(Given);
        }

        if (LastEdited is not { } other)
        {
            return Given.Clone();
        }

        var carried = other.Details.Clone();
        if (isNamed)
        {
            carried = new()
            {
                ExpiryDate = carried.ExpiryDate,
                StandInId = carried.StandInId,
                Planned = { carried.Planned.Where(stamp => stamp.Kind == EffectivityKind.Date) },
            };
        }

        return (other with { Details = carried }).DetailsWith(Given);
    }

    /// <summary>Whether the edit replaces something that no link any longer has as its author saw it.</summary>
    public bool WasOvertaken(ObjectVersion variance, AddLinksRequest edit)
    {
        bool HasChanged<T>(Func<LinkDetails, T> part) =>
            !Links.Exists(link => Equals(part(link.Details), part(edit.Seen)));

        bool HasMoved(EffectivityStamp scope)
        {
            string? RangesIn(IEnumerable<EffectivityStamp> units) =>
                units.FirstOrDefault(scope.SharesScopeWith)?.Ranges;

            return !Links.Exists(
                link => RangesIn(VarianceRules.UnitsOf(variance, link.Details)) == RangesIn(edit.Seen.Planned));
        }

        var setsExpiry = Given.ExpiryDate.Length > 0 || edit.ClearExpiry;
        var setsStandIn = Given.StandInId != 0 || edit.ClearStandIn;
        return (setsExpiry && HasChanged(details => details.ExpiryDate))
            || (setsStandIn && HasChanged(details => details.StandInId))
            || Given.Planned.Any(HasMoved);
    }

    private List<ObjectVersion> InGivenUnits() =>
        Given.Planned is [var units, ..] ? VarianceRules.RevisionsIn(units, Revisions) : [];
}
