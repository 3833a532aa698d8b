using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Readers.Columns;
using Plm.Versioning.Exchange.Readers.Fields;
using Plm.Versioning.Exchange.Readers.Rows;

namespace Plm.Versioning.Exchange.Readers.Outlines;

/// <summary>A part while the rows are still being arranged.</summary>
internal sealed class CollectedPart(string number, Origin origin)
{
    public string Number => number;

    public string Name { get; set; } = "";

    public List<PartRow> Children { get; set; } = [];

    public IncomingPart Finish() => new(number, Name, origin, [.. Children.Select(row => row.Line)]);
}

/// <summary>Gathers the parts that rows name, each once, in the order in which they are first named.</summary>
internal sealed class PartCollector(ColumnMap map, RootChoice root, Findings findings)
{
    private readonly Dictionary<string, CollectedPart> _parts = [];

    public int LinesRead { get; private set; }

    public CollectedPart this[string key] => _parts[key];

    /// <summary>Adds the row's part and its substitutes. A part keeps the first name that it is given.</summary>
    public void AddPartsOf(PartRow row)
    {
        foreach (var substitute in row.Line.Substitutes)
        {
            GetOrAdd(substitute, row);
        }

        var part = GetOrAdd(row.Number, row);
        if (part.Name.Length == 0)
        {
            part.Name = row.Name;
        }
        else if (row.Name.Length > 0 && row.Name != part.Name)
        {
            findings.Warn(
                $"line {row.Source.Line} calls {part.Number} '{row.Name}'. Its first name, '{part.Name}', is kept.");
        }
    }

    public CollectedPart GetOrAdd(string number, PartRow namedBy)
    {
        var key = IncomingPart.KeyOf(number);
        if (!_parts.TryGetValue(key, out var part))
        {
            part = new CollectedPart(number, namedBy.Line.Origin);
            _parts.Add(key, part);
        }

        return part;
    }

    public void AddLine(List<PartRow> siblings, PartRow row)
    {
        if (!row.HasQuantity)
        {
            findings.Fault(map.OriginOf(row.Source, Field.Quantity), "the row has no quantity.");
        }

        siblings.Add(row);
        LinesRead++;
    }

    public void AddLineToRoot(PartRow row) => AddLine(GetOrAdd(root.RequireNumber(), row).Children, row);

    public Dictionary<string, IncomingPart> Finish() =>
        _parts.ToDictionary(entry => entry.Key, entry => entry.Value.Finish());
}
