namespace Plm.Effectivity.Model;

/// <summary>Letters that count like the columns of a spreadsheet: A to Z, then AA.</summary>
internal sealed class AlphabeticFormat : RangeFormat
{
    public override string Description => "letters such as B or AC";

    public override string KeySpace => "letters";

    public override string RangeSeparator => "-";

    protected override long Smallest => 1;

    protected override long Largest => Parse("ZZZZZZZZZZZZ")!.Value;

    protected override long? Parse(string value) => value.Length <= 12 && value.All(char.IsAsciiLetter)
        ? value.ToUpperInvariant().Aggregate(0L, (ordinal, letter) => (ordinal * 26) + (letter - 'A' + 1))
        : null;

    protected override string Print(long ordinal) =>
        ordinal == 0 ? "" : Print((ordinal - 1) / 26) + (char)('A' + ((ordinal - 1) % 26));
}
