using System.Text.RegularExpressions;
using Plm.Versioning.Export;

namespace Plm.Versioning.Import;

internal sealed record Column(int Index, string Heading)
{
    public string Key { get; } = Headings.KeyOf(Headings.WithoutUnit(Heading).Heading);

    public override string ToString() =>
        Heading.Length > 0 ? $"column {Index + 1} ({Heading})" : $"column {Index + 1}";
}

/// <summary>Which columns hold which field: as the user says, and otherwise by their headings and values.</summary>
internal sealed partial class ColumnMap
{
    private readonly Dictionary<string, Column[]> _fields = [];
    private readonly List<Column> _columns;
    private readonly ColumnValues _values;
    private readonly SheetRow _header;
    private readonly Findings _findings;
    private readonly bool _findNumbersHavePoints;

    public ColumnMap(SheetRow header, List<SheetRow> rows, IDictionary<string, string> given, Findings findings)
    {
        (_header, _values, _findings) = (header, new ColumnValues(rows), findings);
        _columns = [.. header.Cells.Select((heading, index) => new Column(index, Spaces().Replace(heading, " ")))];
        IsOwnExport = BomTable.IsHeaderOfOne(header.Cells);
        foreach (var (field, text) in given)
        {
            var name = Headings.Fields.FirstOrDefault(known => Headings.KeyOf(known) == Headings.KeyOf(field))
                ?? throw Refuse.Field("a mapped field", $"one of {string.Join(", ", Headings.Fields)}", field);
            _fields[name] = Named(text.Trim());
        }

        foreach (var field in Headings.Fields.Where(field => !_fields.ContainsKey(field)))
        {
            _fields[field] = IsOwnExport
                ? [.. _columns.Where(column => column.Heading == field && BomTable.Fixed.Contains(field)).Take(1)]
                : Detect(field);
        }

        Complete(given.Keys.Select(Headings.KeyOf).ToHashSet());
        findings.ThrowIfFaulty();
        _findNumbersHavePoints = !IsOwnExport
            && _fields[Headings.FindNumber] is [var items] && _values.IsWholeWithPoint(items);
    }

    /// <summary>We wrote the file, so nothing in it needs guessing at.</summary>
    public bool IsOwnExport { get; }

    /// <summary>The columns that are kept as attributes: those that give no field of a part or its line.</summary>
    public IEnumerable<Column> Others => _columns.Except(
        _fields.Where(one => one.Key is not (Headings.Value or Headings.Footprint)).SelectMany(one => one.Value));

    public int Width => _columns.Count;

    /// <summary>The user has not ruled out that dotted find numbers are levels.</summary>
    public bool ItemsMayBeLevels { get; private set; }

    /// <summary>They have turned out to be.</summary>
    public bool ItemsAreLevels { get; set; }

    /// <summary>A row that has no number can be named by its value and footprint.</summary>
    public bool IsElectronic => Has(Headings.Value) && (Has(Headings.Footprint) || Has(Headings.Designators));

    /// <summary>The level is how far the number is indented.</summary>
    public bool LevelIsIndent => Has(Headings.Level) && Has(Headings.Number)
        && ColumnOf(Headings.Level) == ColumnOf(Headings.Number);

    public bool Has(string field) => _fields.GetValueOrDefault(field) is { Length: > 0 };

    public Column[] ColumnsOf(string field) => _fields[field];

    public Column ColumnOf(string field) =>
        _fields[field == Headings.Number && !Has(field) ? Headings.Value : field][0];

    /// <summary>The field's value, with several columns joined by spaces.</summary>
    public string Read(SheetRow row, string field) => _fields[field] switch
    {
        [] => "",
        [var only] => row[only.Index],
        var several => string.Join(' ', several.Select(column => row[column.Index]).Where(cell => cell.Length > 0)),
    };

    public string FindNumberOf(SheetRow row) =>
        _findNumbersHavePoints ? Read(row, Headings.FindNumber).Split('.')[0] : Read(row, Headings.FindNumber);

    public bool IsNumeric(SheetRow row, string field) =>
        _fields[field] is [var only] && row.Numeric.ElementAtOrDefault(only.Index);

    public Dictionary<string, string> Describe()
    {
        var fields = _fields.Where(one => IsElectronic || one.Key is not (Headings.Value or Headings.Footprint))
            .ToDictionary();
        fields[Headings.Level] = _fields[ItemsAreLevels ? Headings.FindNumber : Headings.Level];
        if (!Has(Headings.Number))
        {
            fields[Headings.Number] = [.. _fields[Headings.Value], .. _fields[Headings.Footprint]];
        }

        return fields.Where(field => field.Value.Length > 0)
            .ToDictionary(field => field.Key, field => string.Join('+', field.Value.Select(column => column.Heading)));
    }

    private string Choices => string.Join(", ", _columns.Select(column => column.Heading).Where(h => h.Length > 0));

    private Column[] Named(string text)
    {
        List<Column> Matching(string heading) => _columns.FindAll(c => c.Heading == heading) is { Count: > 0 } exact
            ? exact
            : _columns.FindAll(c => c.Key.Length > 0 && Headings.KeyOf(c.Heading) == Headings.KeyOf(heading));

        Column One(string heading) => Matching(heading) switch
        {
            [var only] => only,
            [] when int.TryParse(heading, out var place) && place >= 1 && place <= Width => _columns[place - 1],
            [] => throw _findings.Fatal(
                _header.Line, $"no column is called {Refuse.Quote(heading)}. There are: {Choices}."),
            var several => throw _findings.Fatal(
                _header.Line, $"{string.Join(" and ", several)} have one name. Map the column by its number."),
        };

        return text.Length == 0 ? []
            : Matching(text).Count > 0 ? [One(text)]
            : text.Split('+').Column(heading => One(heading.Trim()));
    }

    private Column[] Detect(string field)
    {
        var free = field switch
        {
            Headings.Value or Headings.Footprint => _columns,
            Headings.Number => [.. Others.Union(_fields.GetValueOrDefault(Headings.Level, []))],
            _ => [.. Others],
        };
        var fitting = Headings.For(field)
            .Select(isHeading => free.FindAll(column => isHeading(column.Key) && _values.Fit(field, column)))
            .FirstOrDefault(columns => columns.Count > 0) ?? [];

        // A catalogue number that some rows lack cannot be what identifies them all.
        if (field == Headings.Number && fitting.FindAll(_values.IsComplete) is [var complete])
        {
            return [complete];
        }

        if (fitting.Count > 1
            && field is Headings.Number or Headings.Quantity or Headings.Unit or Headings.Level or Headings.Parent)
        {
            Ask($"several columns could be the {field}.", field, [.. fitting.Select(OptionFor)]);
        }

        return [.. fitting.Take(1)];
    }

    /// <summary>Settles what depends on several fields, and asks about what stays open.</summary>
    private void Complete(HashSet<string> given)
    {
        var name = _fields[Headings.Name].Where(column => Headings.For(Headings.Name).First()(column.Key)).ToArray();
        if (!Has(Headings.Value) && Has(Headings.Footprint) && Has(Headings.Designators))
        {
            _fields[Headings.Value] = name;
        }

        if (!Has(Headings.Number) && !IsElectronic && name.Length > 0 && !given.Contains(Headings.Number))
        {
            _fields[Headings.Number] = name;
            _findings.Warn($"No column has part numbers, so parts are known by their {name[0].Heading}.");
        }

        Require(Headings.Number, IsElectronic, "");
        Require(
            Headings.Quantity,
            given.Contains(Headings.Quantity) || (Has(Headings.Designators) && !Others.Any(_values.MayBeQuantity)),
            " To count designators, or else one piece a row, add --map quantity= with no column.");
        ItemsMayBeLevels = !given.Contains(Headings.Level);
        if (_fields[Headings.Quantity] is [var quantity] && RolledUp().IsMatch(quantity.Key))
        {
            _findings.Warn($"{quantity} is read as the quantity in one of its parent, and not as a total for the top.");
        }

        if (!given.Contains(Headings.Parent))
        {
            DoubtParent();
        }

        if (!given.Contains(Headings.Level) && !Has(Headings.Level) && !Has(Headings.Parent) && !IsOwnExport)
        {
            FindOtherLevels();
        }
    }

    /// <summary>"Assembly" may as well name a process or a database row.</summary>
    private void DoubtParent()
    {
        if (_fields[Headings.Parent] is not [{ Key: "assembly" or "product" } column]
            || (!Has(Headings.Level) && Has(Headings.Number) && _values.Overlap(column, ColumnOf(Headings.Number))))
        {
            return;
        }

        _fields[Headings.Parent] = [];
        if (!Has(Headings.Level) && !Has(Headings.Designators) && _values.Varies(column))
        {
            Ask($"{column} may or may not name each row's parent.", Headings.Parent, OptionFor(column), "");
        }
    }

    private void FindOtherLevels()
    {
        if (Others.Where(column => OneLevel().IsMatch(column.Key)).ToArray() is { Length: > 1 } steps)
        {
            _fields[Headings.Level] = steps;
        }
        else if (_fields[Headings.Number] is [var number]
            && _values.IsIndented(number)
            && !_fields[Headings.FindNumber].Any(_values.IsDotted))
        {
            Ask($"{number} is indented, which may or may not show levels.", Headings.Level, OptionFor(number), "");
        }
    }

    private string OptionFor(Column column) =>
        _columns.Count(other => other.Heading == column.Heading) > 1 ? $"{column.Index + 1}" : column.Heading;

    private void Ask(string doubt, string field, params string[] options) => _findings.Fault(
        _header.Line, $"{doubt} Add {string.Join(" or ", options.Select(option => $"--map \"{field}={option}\""))}.");

    private void Require(string field, bool canDoWithout, string otherwise)
    {
        if (!Has(field) && !canDoWithout)
        {
            _findings.Fault(
                _header.Line,
                $"no column is clearly the {field}. Add --map {field}=COLUMN, with one of: {Choices}.{otherwise}");
        }
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    [GeneratedRegex("^(level|lvl)[0-9]{1,2}$")]
    private static partial Regex OneLevel();

    [GeneratedRegex("total|extended|^ext|gesamt")]
    private static partial Regex RolledUp();
}
