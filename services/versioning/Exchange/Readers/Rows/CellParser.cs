using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Readers.Columns;
using Plm.Versioning.Exchange.Readers.Fields;
using Plm.Versioning.Exchange.Readers.Sheets;

namespace Plm.Versioning.Exchange.Readers.Rows;

/// <summary>Turns a parser's refusal into a fault of the cell, so that the rest of the file is still read.</summary>
internal sealed class CellParser(ColumnMap map, Findings findings)
{
    public T Parse<T>(SheetRow row, Field field, Func<string, T> parse, T ifFaulty)
    {
        try
        {
            return parse(map.Read(row, field));
        }
        catch (RefusalException refusal)
        {
            findings.Fault(map.OriginOf(row, field), refusal.Message.ReplaceLineEndings(" "));
            return ifFaulty;
        }
    }
}
