using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Readers.Fields;
using Plm.Versioning.Exchange.Readers.Sheets;

namespace Plm.Versioning.Exchange.Readers.Columns;

/// <summary>A column of the sheet. Its index counts from 0, and messages count from 1.</summary>
internal sealed record Column(int Index, string Heading)
{
    private readonly string _label = Heading.Length > 0 ? $"column {Index + 1} ({Heading})" : $"column {Index + 1}";

    /// <summary>The heading as it is compared, without any unit.</summary>
    public string Key { get; } = Headings.KeyOf(Headings.SplitUnit(Heading).Heading);

    public Origin In(SheetRow row) => new(row.Line, _label);

    public override string ToString() => _label;
}
