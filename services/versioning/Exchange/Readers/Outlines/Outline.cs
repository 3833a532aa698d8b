using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Readers.Columns;
using Plm.Versioning.Exchange.Readers.Fields;
using Plm.Versioning.Exchange.Readers.Rows;

namespace Plm.Versioning.Exchange.Readers.Outlines;

/// <summary>Which row lies under which: by a parent column, by levels, or else all under one root.</summary>
/// <param name="Parts">By key.</param>
/// <param name="LinesRead">The rows that lie under something.</param>
/// <param name="LevelField">The field that levels were sought in.</param>
internal sealed record Outline(IReadOnlyDictionary<string, IncomingPart> Parts, int LinesRead, Field LevelField)
{
    public static Outline Of(List<PartRow> rows, ColumnMap map, RootChoice root, Findings findings)
    {
        if (rows.Count == 0)
        {
            throw findings.Fatal("the file has no parts below its header.");
        }

        var parts = new PartCollector(map, root, findings);
        if (map.Has(Field.Parent) && !map.Has(Field.Level))
        {
            new ParentOutline(parts, map, root, findings).Arrange(rows);
            return new Outline(parts.Finish(), parts.LinesRead, Field.Level);
        }

        var levels = new LevelReader(map, findings).Read(rows);
        new LevelOutline(parts, map, root, findings).Arrange(rows, levels.OfRows);
        return new Outline(parts.Finish(), parts.LinesRead, levels.Field);
    }
}
