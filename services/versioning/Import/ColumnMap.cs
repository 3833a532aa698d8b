using System.Text.RegularExpressions;

namespace Plm.Versioning.Import;

internal sealed record Column(int Index, string Heading)
{
    public string Key { get; } = Headings.KeyOf(Heading);

    public override string ToString() => Heading.Length > 0 ? $"column {Index + 1} ({Heading})" : $"column {Index + 1}";
}

/// <summary>Which columns hold which field: as the user says, and otherwise by their headings and values.</summary>
internal sealed partial class ColumnMap
{
    private readonly Dictionary<string, Column[]> _fields = [];
    private readonly List<Column> _columns;
    private readonly List<SheetRow> _rows;
    private readonly SheetRow _header;
    private readonly Findings _findings;

    public ColumnMap(SheetRow header, List<SheetRow> rows, IDictionary<string, string> given, Findings findings)
    {
        (_header, _rows, _findings) = (header, rows, findings);
        _columns = [.. header.Cells.Select((heading, index) => new Column(index, Spaces().Replace(heading, " ")))];
        foreach (var (field, text) in given)
        {
            var name = Headings.Fields.FirstOrDefault(known => Headings.KeyOf(known) == Headings.KeyOf(field))
                ?? throw Refuse.Field("a mapped field", $"one of {string.Join(", ", Headings.Fields)}", field);
            _fields[name] = Named(text.Trim());
        }

        foreach (var field in Headings.Fields.Where(field => !_fields.ContainsKey(field)))
        {
            Detect(field);
        }

        Require(Headings.Number, "");
        if (!_fields.ContainsKey(Headings.Quantity) && !Has(Headings.Designators))
        {
            Require(Headings.Quantity, " If each row is one piece, add --map quantity= with no column.");
        }

        findings.ThrowIfFaulty();
    }

    /// <summary>The columns that no field uses.</summary>
    public IEnumerable<Column> Others => _columns.Except(_fields.Values.SelectMany(columns => columns));

    public int Width => _columns.Count;

    public bool Has(string field) => _fields.GetValueOrDefault(field) is { Length: > 0 };

    public Column ColumnOf(string field) => _fields[field][0];

    /// <summary>The field's value, with several columns joined by spaces.</summary>
    public string Read(SheetRow row, string field) => _fields.GetValueOrDefault(field) switch
    {
        null => "",
        [var only] => row[only.Index],
        var several => string.Join(' ', several.Select(column => row[column.Index]).Where(cell => cell.Length > 0)),
    };

    public Dictionary<string, string> Describe() => _fields.Where(field => field.Value.Length > 0)
        .ToDictionary(field => field.Key, field => string.Join('+', field.Value.Select(column => column.Heading)));

    private string Choices => string.Join(", ", _columns.Select(column => column.Heading).Where(h => h.Length > 0));

    private Column[] Named(string text)
    {
        List<Column> Matching(string heading) => _columns.FindAll(c => c.Heading == heading) is { Count: > 0 } exact
            ? exact
            : _columns.FindAll(column => column.Key.Length > 0 && column.Key == Headings.KeyOf(heading));

        Column One(string heading) => Matching(heading) switch
        {
            [var only] => only,
            [] when int.TryParse(heading, out var place) && place >= 1 && place <= Width => _columns[place - 1],
            [] => throw _findings.Fatal(
                _header.Line, $"no column is called {Refuse.Quote(heading)}. There are: {Choices}."),
            var several => throw _findings.Fatal(
                _header.Line, $"{string.Join(" and ", several)} have one name. Map the column by its number."),
        };

        return text.Length == 0
            ? []
            : Matching(text).Count > 0 ? [One(text)] : text.Split('+').Column(h => One(h.Trim()));
    }

    private void Detect(string field)
    {
        foreach (var headings in Headings.For(field))
        {
            var fitting = Others.Where(column => headings.Contains(column.Key) && Fits(field, column)).ToList();
            if (fitting.Count > 1 && field is not (Headings.Name or Headings.FindNumber or Headings.Designators))
            {
                var options = fitting.Select(column => $"--map \"{field}={OptionFor(column)}\"");
                _findings.Fault(
                    _header.Line, $"several columns could be the {field}. Add {string.Join(" or ", options)}.");
            }

            if (fitting.Count > 0)
            {
                _fields[field] = [fitting[0]];
                return;
            }
        }
    }

    private string OptionFor(Column column) =>
        _columns.Count(other => other.Heading == column.Heading) > 1 ? $"{column.Index + 1}" : column.Heading;

    /// <summary>Whether a column's values are what its heading suggests.</summary>
    private bool Fits(string field, Column column)
    {
        var values = _rows.Take(2000).Select(row => row[column.Index]).Where(cell => cell.Length > 0).ToList();
        bool Mostly(Regex form) => values.Count(form.IsMatch) * 10 >= values.Count * 8;

        return values.Count > 0 && (field, column.Key) switch
        {
            (Headings.Number, "item" or "itemno" or "itemnumber" or "itemid" or "component" or "number") =>
                !Mostly(RowNumber()),
            (Headings.Number, "reference" or "part") => !Mostly(Designators()),
            (Headings.Designators, "reference" or "parts") => Mostly(Designators()),
            _ => true,
        } || (values.Count == 0 && field == Headings.Quantity);
    }

    private void Require(string field, string otherwise)
    {
        if (!Has(field))
        {
            _findings.Fault(
                _header.Line,
                $"no column is clearly the {field}. Add --map {field}=COLUMN, with one of: {Choices}.{otherwise}");
        }
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    [GeneratedRegex(@"^[0-9]{1,3}(\.[0-9]{1,3})*\.?$")]
    private static partial Regex RowNumber();

    [GeneratedRegex(@"^[A-Za-z]{1,4}[1-9][0-9]{0,3}[A-Za-z]?([-,; ]+[A-Za-z]{0,4}[0-9]{1,4}[A-Za-z]?)*,?$")]
    private static partial Regex Designators();
}
