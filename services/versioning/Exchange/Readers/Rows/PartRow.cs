using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Readers.Sheets;

namespace Plm.Versioning.Exchange.Readers.Rows;

/// <summary>A row that has been read, and has no parent yet.</summary>
/// <param name="Source">Its cells.</param>
/// <param name="Name">The part's name.</param>
/// <param name="Line">The line that it gives if it lies under something.</param>
/// <param name="HasQuantity">Only a top may do without. Its line then counts 1.</param>
internal sealed record PartRow(SheetRow Source, string Name, IncomingLine Line, bool HasQuantity)
{
    public string Number => Line.Child;

    public string Key => Line.ChildKey;

    public string Amount => $"{Line.Quantity} {Line.Unit}";
}
