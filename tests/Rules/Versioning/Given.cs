using System.Globalization;
using Plm.Versioning.Model;

namespace Plm.Tests.Versioning;

/// <summary>Versioning's model, made from short texts. A part is one letter, and its code is its master's id.</summary>
internal static class Given
{
    /// <summary>Every part but R, which stands for one that the caller may not read.</summary>
    public static ReadableNumbers Numbers { get; } = new(
        "ABCDEFGSTXYZ".Select(letter => KeyValuePair.Create(new MasterId(letter), new PartNumber($"{letter}"))));

    public static MasterId IdOf(string part) => new(part.Single());

    public static Master MasterOf(string part) => new(IdOf(part), new(part), part, new(["part"]), DomainId: 1);

    /// <summary>In work, with no ranges, in the Design view.</summary>
    public static VersionSummary Revision(string part, string label) => new()
    {
        Id = new(part.Single()),
        Master = MasterOf(part),
        Revision = new(label),
        RevisionOrder = 1,
        OneOffOf = null,
        View = new("Design"),
        UpstreamId = null,
        Owner = "ann",
        IterationId = new(1),
        Iteration = 1,
        Lifecycle = new(new("in-work"), "phase"),
        Ranges = [],
        Indicators = [],
        IsOutOfDate = false,
    };

    /// <summary>Lines such as "X #7 2 kg find=10 refs=R1,R2 unfitted or=Y colour=red", with ; between them.</summary>
    public static List<Line> Lines(string text) =>
        [.. text.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Select(LineOf)];

    public static Line LineOf(string text)
    {
        var words = text.Split(' ');
        return words.Skip(1).Aggregate(new Line(IdOf(words[0])), With);
    }

    public static string Describe(IEnumerable<Difference> differences) => string.Join(
        "; ", differences.Select(one => $"{one.Kind} {one.Parent}/{one.Subject} ({one.Before}) ({one.After})"));

    private static Line With(Line line, string word) => word.Split('=') switch
    {
        [['#', .. var id]] => line with { Id = new(long.Parse(id, CultureInfo.InvariantCulture)) },
        ["unfitted"] => line with { NotFitted = true },
        [var amount] when Quantity.TryParse(amount) is { } quantity => line with { Quantity = quantity },
        [var unit] => line with { Unit = unit },
        ["find", var number] => line with { FindNumber = number },
        ["refs", var designators] => line with { Designators = designators },
        ["or", var parts] => line with { Substitutes = MasterSet.Of(parts.Split(',').Select(IdOf)) },
        [var name, var value] => line with
        {
            Attributes = AttributeSet.Of(line.Attributes.ToDictionary().Append(new(name, value))),
        },
        _ => throw new FormatException(word),
    };
}
