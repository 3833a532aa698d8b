using Plm.Platform.Text;

namespace Plm.Versioning.Model;

/// <summary>Applies edits to the lines of one parent.</summary>
/// <param name="parent">The parent.</param>
/// <param name="partOf">The version that each of the edits' references names.</param>
internal sealed class LineEditing(Version parent, Func<VersionRef, Version> partOf)
{
    /// <summary>Names the stored substitutes, for a removal that says which it has seen.</summary>
    public ReadableNumbers Numbers { get; init; } = ReadableNumbers.None;

    /// <summary>The line with one part in place of another. Its child is then not among its own substitutes.</summary>
    public static Line Replace(Line line, MasterId old, MasterId replacement)
    {
        MasterId Swapped(MasterId id) => id == old ? replacement : id;

        var child = Swapped(line.ChildId);
        var substitutes = MasterSet.Of(line.Substitutes.Ids.Select(Swapped).Except([child]));
        return line.Parts.Contains(old) ? line with { ChildId = child, Substitutes = substitutes } : line;
    }

    public List<Line> Apply(IEnumerable<Line> stored, IEnumerable<LineChange> changes)
    {
        var lines = stored.ToList();
        foreach (var change in changes)
        {
            RequireParts(change);
            RequireFitsAction(change);
            var child = partOf(change.Child);
            switch (change.Action)
            {
                case LineAction.Add:
                    var place = Math.Min(lines.Count, change.Position - 1 ?? lines.Count);
                    lines.Insert(place, Amend(new Line(child.IdentityId), change));
                    break;
                case LineAction.Set:
                    var index = IndexOf(lines, child, change.LineId);
                    lines[index] = WithReplacement(Set(lines[index], change, child), change);
                    break;
                case LineAction.Remove:
                    Remove(lines, change, child);
                    break;
                default:
                    var found = change.Action == default ? "Unspecified" : $"{change.Action}";
                    throw Refuse.Field("the operation", "add, set or remove", found);
            }
        }

        return lines;
    }

    private static AttributeSet Amend(AttributeSet attributes, IEnumerable<KeyValuePair<string, string>> given)
    {
        var changes = given.Select(one =>
            KeyValuePair.Create(Names.Label("an attribute's name", one.Key), Names.Prose(one.Key, one.Value)));
        return AttributeSet.Of(changes.UnionBy(attributes.ToDictionary(), one => one.Key));
    }

    private static string Prose(string field, string? given, string present) =>
        given is null ? present : Names.Prose(field, given);

    private static void RequireFitsAction(LineChange change)
    {
        if (change.Replacement is not null && change.Action != LineAction.Set)
        {
            throw Refuse.Invalid("Only a line that is set takes a replacement.");
        }

        if (change.Position is { } position && (position < 1 || change.Action != LineAction.Add))
        {
            throw Refuse.Field("the position", "1 or more, and only for a line that is added", $"{position}");
        }
    }

    private Line WithReplacement(Line line, LineChange change) =>
        change.Replacement is { } replacement ? Replace(line, line.ChildId, partOf(replacement).IdentityId) : line;

    private void RequireParts(LineChange change)
    {
        if (change.Parts.Select(partOf).Append(parent).FirstOrDefault(version => !version.Type.IsPart) is { } other)
        {
            throw Refuse.Invalid($"Lines join parts, and {other.Number} is a {other.Type}.");
        }
    }

    private Line Set(Line stored, LineChange change, Version child)
    {
        if (change.Seen is not { } seen)
        {
            return Amend(stored, change);
        }

        return seen.Merge(stored, line => Amend(line, change))
            ?? throw SeenValues.Overtaken(parent, $"the same field in the line for {child.Number}");
    }

    private void Remove(List<Line> lines, LineChange change, Version child)
    {
        var index = IndexOf(lines, child, change.LineId);
        if (change.Seen is { } seen && !seen.IsUnchanged(lines[index], Numbers))
        {
            throw SeenValues.Overtaken(parent, $"the line for {child.Number}");
        }

        lines.RemoveAt(index);
    }

    private Line Amend(Line line, LineChange change) => line with
    {
        Quantity = change.Quantity is null ? line.Quantity : Quantity.Parse(change.Quantity),
        Unit = change.Unit is null ? line.Unit : Units.Parse(change.Unit),
        FindNumber = Prose("the find number", change.FindNumber, line.FindNumber),
        Designators = Prose("the designators", change.Designators, line.Designators),
        NotFitted = change.NotFitted ?? line.NotFitted,
        Substitutes = MasterSet.Of(
            line.Substitutes.Ids.Except(IdsOf(change.RemoveSubstitutes)).Concat(IdsOf(change.AddSubstitutes))),
        Attributes = Amend(line.Attributes, change.Attributes),
    };

    private IEnumerable<MasterId> IdsOf(IEnumerable<VersionRef> parts) => parts.Select(part => partOf(part).IdentityId);

    private int IndexOf(List<Line> lines, Version child, LineId? id)
    {
        var fitting = lines.FindAll(line => line.ChildId == child.IdentityId && (id is null || line.Id == id));
        if (fitting.Count == 0)
        {
            throw new RefusalException(ErrorReason.NotFound, $"{parent.Label} has no such line for {child.Number}.");
        }

        if (fitting.Count > 1)
        {
            var choices = string.Join(", ", fitting.Select(line => $"{line.Id.OrZero()} ({line.Amount})"));
            throw new RefusalException(ErrorReason.InvalidField, $"{child.Number} is on several lines: {choices}.")
            {
                Remedy = "Name one by its id.",
                Suggestions = [.. fitting.Select(line => new SuggestedValue("line_id", $"{line.Id.OrZero()}"))],
            };
        }

        return lines.IndexOf(fitting[0]);
    }
}
