using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Notation;
using Plm.Versioning.Exchange.Readers.Fields;
using Plm.Versioning.Exchange.Readers.Sheets;

namespace Plm.Versioning.Exchange.Readers.Columns;

/// <summary>Which columns hold which field. It never changes: the detector makes a new one at each step.</summary>
internal sealed class ColumnMap
{
    private readonly List<Column> _columns;

    // In the order in which they were settled, which is also the order in which they are described.
    private readonly Dictionary<Field, Column[]> _fields;

    public ColumnMap(List<Column> columns, bool isOwnExport)
        : this(columns, isOwnExport, [])
    {
    }

    private ColumnMap(List<Column> columns, bool isOwnExport, Dictionary<Field, Column[]> fields)
    {
        _columns = columns;
        _fields = fields;
        IsOwnExport = isOwnExport;
    }

    /// <summary>We wrote the file, so nothing in it needs guessing at.</summary>
    public bool IsOwnExport { get; }

    /// <summary>The user has not ruled out that dotted find numbers are levels.</summary>
    public bool FindNumbersMayBeLevels { get; private init; }

    /// <summary>Every find number was saved as in 10.0, so the point is no part of it.</summary>
    public bool FindNumbersHavePoints { get; private init; }

    public int Width => _columns.Count;

    /// <summary>The columns that give no field of a part or its line. A value and a footprint are among them.</summary>
    public IEnumerable<Column> Others =>
        _columns.Except(_fields.Where(entry => !IsElectronicField(entry.Key)).SelectMany(entry => entry.Value));

    /// <summary>The columns that are kept as attributes, by the attribute's name.</summary>
    public Dictionary<string, Column> Attributes => field ??= NameAttributes();

    /// <summary>A row that has no number can be named by its value and footprint.</summary>
    public bool IsElectronic => Has(Field.Value) && (Has(Field.Footprint) || Has(Field.Designators));

    /// <summary>The level is how far the number is indented.</summary>
    public bool LevelIsIndent =>
        Has(Field.Level) && Has(Field.Number) && ColumnOf(Field.Level) == ColumnOf(Field.Number);

    public ColumnMap With(Field field, Column[] columns) =>
        new(_columns, IsOwnExport, new(_fields) { [field] = columns });

    public ColumnMap WithFindNumbers(bool mayBeLevels, bool havePoints) => new(_columns, IsOwnExport, _fields)
    {
        FindNumbersMayBeLevels = mayBeLevels,
        FindNumbersHavePoints = havePoints,
    };

    public bool Has(Field field) => ColumnsOf(field).Length > 0;

    public Column[] ColumnsOf(Field field) => _fields.GetValueOrDefault(field, []);

    /// <summary>The field's first column. Where parts are known by their values, that is the number's.</summary>
    public Column ColumnOf(Field field) =>
        field == Field.Number && !Has(field) ? ColumnsOf(Field.Value)[0] : ColumnsOf(field)[0];

    public Origin OriginOf(SheetRow row, Field field) => ColumnOf(field).In(row);

    /// <summary>The field's value, with several columns joined by spaces.</summary>
    public string Read(SheetRow row, Field field) => ColumnsOf(field) switch
    {
        [] => "",
        [var only] => row[only.Index],
        var several => string.Join(' ', several.Select(column => row[column.Index]).Where(cell => cell.Length > 0)),
    };

    public bool IsNumeric(SheetRow row, Field field) =>
        ColumnsOf(field) is [var only] && row.Numeric.ElementAtOrDefault(only.Index);

    /// <summary>The headings that each field was read from, as a mapping would give them.</summary>
    /// <param name="levelField">The field whose columns gave the levels.</param>
    public Dictionary<string, string> Describe(Field levelField)
    {
        Column[] SourcesOf(Field field) => field switch
        {
            Field.Level => ColumnsOf(levelField),
            Field.Number when !Has(Field.Number) => [.. ColumnsOf(Field.Value), .. ColumnsOf(Field.Footprint)],
            _ when IsElectronicField(field) && !IsElectronic => [],
            _ => ColumnsOf(field),
        };

        return _fields.Keys
            .Where(field => SourcesOf(field).Length > 0)
            .ToDictionary(FieldNames.Of, field => string.Join('+', SourcesOf(field).Select(column => column.Heading)));
    }

    private static bool IsElectronicField(Field field) => field is Field.Value or Field.Footprint;

    /// <summary>A column whose heading is empty, or is an earlier column's, goes by its position.</summary>
    private Dictionary<string, Column> NameAttributes()
    {
        var attributes = new Dictionary<string, Column>();
        var kept = Others.Where(column => !(IsOwnExport && ExportColumns.Fixed.Contains(column.Heading)));
        foreach (var alike in kept.GroupBy(column => column.Heading))
        {
            var name = IsOwnExport ? ExportColumns.AttributeOf(alike.Key) : alike.Key;
            foreach (var (index, column) in alike.Index())
            {
                attributes.Add(index == 0 && alike.Key.Length > 0 ? name : $"{column}", column);
            }
        }

        return attributes;
    }
}
