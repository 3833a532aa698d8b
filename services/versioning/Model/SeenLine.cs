namespace Plm.Versioning.Model;

/// <summary>A line as the author of an edit read it.</summary>
/// <param name="Line">All that it said, but for its substitutes.</param>
/// <param name="Substitutes">The numbers of those of its substitutes that the author may read.</param>
internal sealed record SeenLine(Line Line, IReadOnlyList<string> Substitutes)
{
    /// <summary>An edit gives substitutes and attributes one by one, and each of these as a whole.</summary>
    private static readonly LineField[] WholeFields =
        [.. LineFields.All.Except([LineFields.Substitutes, LineFields.Attributes])];

    /// <summary>The stored line with those fields that the edit changes. Null if a colleague changed one too.</summary>
    /// <param name="stored">The line as it is.</param>
    /// <param name="edit">Applies the edit to a line.</param>
    public Line? Merge(Line stored, Func<Line, Line> edit)
    {
        var wanted = edit(Line);
        var merged = edit(stored);
        foreach (var field in WholeFields)
        {
            var isEdited = !field.Agree(wanted, Line);
            if (isEdited && !field.Agree(stored, Line) && !field.Agree(stored, wanted))
            {
                return null;
            }

            merged = field.Copy(merged, isEdited ? wanted : stored);
        }

        var seen = Line.Attributes.ToDictionary();
        var present = stored.Attributes.ToDictionary();
        var asked = wanted.Attributes.ToDictionary();
        var attributes = new Dictionary<string, string>();
        foreach (var name in seen.Keys.Union(present.Keys).Union(asked.Keys))
        {
            string In(Dictionary<string, string> values) => values.GetValueOrDefault(name, "");

            if (SeenValues.Merge(In(seen), In(asked), In(present)) is not { } value)
            {
                return null;
            }

            attributes[name] = value;
        }

        return merged with { Attributes = AttributeSet.Of(attributes) };
    }

    public bool IsUnchanged(Line stored, ReadableNumbers numbers) =>
        WholeFields.Append(LineFields.Attributes).All(field => field.Agree(stored, Line))
        && numbers.Among(stored.Substitutes.Ids).ToHashSet().SetEquals(Substitutes);
}
