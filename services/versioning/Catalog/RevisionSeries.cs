namespace Plm.Versioning.Catalog;

/// <summary>The labels of revisions, in order. Order comes from here, and never from comparing text.</summary>
internal sealed class RevisionSeries(string name, IEnumerable<string> labels)
{
    public const string Default = "letters";

    public static IReadOnlyList<RevisionSeries> BuiltIn { get; } =
    [
        new(Default, Words("ABCDEFGHIJKLMNOPQRSTUVWXYZ")),
        new("asme", Words("ABCDEFGHJKLMNPRTUVWY")),
        new("numeric", Enumerable.Range(1, int.MaxValue).Select(number => $"{number}")),
    ];

    public string Name { get; } = name;

    public IEnumerable<string> Labels { get; } = labels;

    /// <summary>The first unused label after one, or from the start. Null when the series has run out.</summary>
    public string? Next(string? after, IEnumerable<string> used)
    {
        var taken = used.ToHashSet(StringComparer.OrdinalIgnoreCase);
        return Labels.SkipWhile(label => after is not null && label != after).FirstOrDefault(l => !taken.Contains(l));
    }

    private static IEnumerable<string> Words(string letters)
    {
        string Word(int place) =>
            place == 0 ? "" : Word((place - 1) / letters.Length) + letters[(place - 1) % letters.Length];

        return Enumerable.Range(1, int.MaxValue).Select(Word);
    }
}
