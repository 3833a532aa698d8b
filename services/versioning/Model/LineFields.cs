namespace Plm.Versioning.Model;

/// <summary>
/// The one list of what a line says about its child. Comparing, merging, signing, exporting and importing again all go
/// by it, so a field that is added here takes part in each of them.
/// </summary>
internal static class LineFields
{
    public static LineField Amount { get; } = new()
    {
        Value = line => (line.Quantity, line.Unit),
        Copy = (line, from) => line with { Quantity = from.Quantity, Unit = from.Unit },
        Compared = new(DifferenceKind.Quantity, Place: 1, (line, _, _) => line.Amount),
        Phrase = (line, numbers) => $"{line.Amount} of {numbers[line.ChildId]}",
        Signed = new(Since: 1, Place: 1, line => line.Amount),
        Columns = ["quantity", "unit"],
        ShowsWhenRestricted = true,
    };

    public static LineField FindNumber { get; } = new()
    {
        Value = line => line.FindNumber,
        Copy = (line, from) => line with { FindNumber = from.FindNumber },
        Compared = new(DifferenceKind.FindNumber, Place: 4, (line, _, _) => line.FindNumber),
        Phrase = (line, _) => line.FindNumber,
        Signed = new(Since: 1, Place: 2, line => line.FindNumber),
        Columns = ["find_number"],
    };

    public static LineField Designators { get; } = new()
    {
        Value = line => line.Designators,
        Copy = (line, from) => line with { Designators = from.Designators },
        Compared = new(
            DifferenceKind.Designators,
            Place: 5,
            (line, _, _) => string.Join(", ", DesignatorList.Sorted(line.Designators))),
        Phrase = (line, _) => line.Designators,
        Signed = new(Since: 1, Place: 3, line => line.Designators),
        Columns = ["designators"],
    };

    public static LineField NotFitted { get; } = new()
    {
        Value = line => line.NotFitted,
        Copy = (line, from) => line with { NotFitted = from.NotFitted },
        Compared = new(DifferenceKind.Fitted, Place: 2, (line, _, _) => line.NotFitted ? "not fitted" : "fitted"),
        Phrase = (line, _) => line.NotFitted ? "not fitted" : "",
        Signed = new(Since: 1, Place: 5, line => line.NotFitted),
        Columns = ["not_fitted"],
        ShowsWhenRestricted = true,
    };

    public static LineField Substitutes { get; } = new()
    {
        Value = line => line.Substitutes,
        Copy = (line, from) => line with { Substitutes = from.Substitutes },
        Compared = new(
            DifferenceKind.Substitutes,
            Place: 3,
            (line, _, numbers) => string.Join(", ", numbers.Among(line.Substitutes.Ids))),
        Phrase = (line, numbers) => string.Join(' ', numbers.Among(line.Substitutes.Ids).Select(one => $"or {one}")),
        Signed = new(Since: 1, Place: 6, line => line.Substitutes.Ids.Values()),
        Columns = ["substitutes"],
    };

    /// <summary>It has no fixed column, since an export gives each attribute one of its own.</summary>
    public static LineField Attributes { get; } = new()
    {
        Value = line => line.Attributes,
        Copy = (line, from) => line with { Attributes = from.Attributes },
        Compared = new(
            DifferenceKind.LineAttributes,
            Place: 6,
            (line, other, _) => string.Join("; ", Assignments(line.Attributes.Except(other.Attributes)))),
        Phrase = (line, _) => string.Join(' ', Assignments(line.Attributes.ToDictionary())),
        Signed = new(Since: 1, Place: 4, line => line.Attributes.Json),
        Columns = [],
    };

    /// <summary>In the order in which exports and descriptions give them.</summary>
    public static IReadOnlyList<LineField> All { get; } =
        [Amount, FindNumber, Designators, NotFitted, Substitutes, Attributes];

    /// <summary>Whether both lines say the same about the same child.</summary>
    public static bool Agree(Line left, Line right) =>
        left.ChildId == right.ChildId && All.All(field => field.Agree(left, right));

    /// <summary>As in "2 ea of BOLT-4 R1,R2 not fitted". The child must be readable.</summary>
    public static string Describe(Line line, ReadableNumbers numbers) =>
        string.Join(' ', All.Select(field => field.Phrase(line, numbers)).Where(phrase => phrase.Length > 0));

    /// <summary>What a BOM shows of a line whose child the caller may not read.</summary>
    public static Line Restrict(Line line) => All
        .Where(field => field.ShowsWhenRestricted)
        .Aggregate(new Line(line.ChildId) { Id = line.Id }, (shown, field) => field.Copy(shown, line));

    private static IEnumerable<string> Assignments(IEnumerable<KeyValuePair<string, string>> attributes) =>
        attributes.Select(attribute => $"{attribute.Key}={attribute.Value}");
}
