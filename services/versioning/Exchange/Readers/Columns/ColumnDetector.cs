using System.Text.RegularExpressions;
using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Notation;
using Plm.Versioning.Exchange.Readers.Fields;
using Plm.Versioning.Exchange.Readers.Sheets;

namespace Plm.Versioning.Exchange.Readers.Columns;

/// <summary>
/// Gives each field its columns: as the user says, and otherwise by their headings and values. Where a guess could
/// misread the file, it refuses, and names the mappings that would settle the doubt.
/// </summary>
internal sealed partial class ColumnDetector
{
    private readonly Header _header;
    private readonly ColumnValues _values;
    private readonly Findings _findings;
    private readonly HashSet<Field> _mappedByUser = [];
    private ColumnMap _map;

    private ColumnDetector(SheetRow header, List<SheetRow> body, Findings findings)
    {
        _header = new Header(header, findings);
        _values = new ColumnValues(body);
        _findings = findings;
        _map = new ColumnMap(_header.Columns, ExportColumns.IsOurHeader(header.Cells));
    }

    public static ColumnMap Detect(
        SheetRow header, List<SheetRow> body, IReadOnlyDictionary<string, string> mapping, Findings findings) =>
        new ColumnDetector(header, body, findings).Detect(mapping);

    private ColumnMap Detect(IReadOnlyDictionary<string, string> mapping)
    {
        foreach (var (name, columns) in mapping)
        {
            var field = FieldNames.Parse(name);
            _mappedByUser.Add(field);
            Assign(field, _header.Resolve(columns.Trim()));
        }

        foreach (var field in Enum.GetValues<Field>().Except(_mappedByUser))
        {
            Assign(field, _map.IsOwnExport ? ExportedColumn(field) : LikeliestColumn(field));
        }

        SettleIdentity();
        SettleQuantity();
        SettleParent();
        SettleLevel();
        _findings.ThrowIfFaulty();

        var havePoints = !_map.IsOwnExport
            && _map.ColumnsOf(Field.FindNumber) is [var findNumbers]
            && _values.IsWholeWithPoint(findNumbers);
        return _map.WithFindNumbers(mayBeLevels: !_mappedByUser.Contains(Field.Level), havePoints);
    }

    private void Assign(Field field, Column[] columns) => _map = _map.With(field, columns);

    private Column[] ExportedColumn(Field field)
    {
        var heading = FieldNames.Of(field);
        return ExportColumns.Fixed.Contains(heading)
            ? [.. _header.Columns.Where(column => column.Heading == heading).Take(1)]
            : [];
    }

    private Column[] LikeliestColumn(Field field)
    {
        var candidates = CandidatesFor(field);

        // A catalogue number that some rows lack cannot be what identifies them all.
        if (field == Field.Number && candidates.FindAll(_values.IsComplete) is [var complete])
        {
            return [complete];
        }

        var shapesTheBom = field is Field.Number or Field.Quantity or Field.Unit or Field.Level or Field.Parent;
        if (candidates.Count > 1 && shapesTheBom)
        {
            Ask($"several columns could be the {FieldNames.Of(field)}.", field, [.. candidates.Select(_header.NameOf)]);
        }

        return [.. candidates.Take(1)];
    }

    /// <summary>Of the columns whose values fit the field, those with the surest headings.</summary>
    private List<Column> CandidatesFor(Field field)
    {
        List<Column> available = field switch
        {
            Field.Value or Field.Footprint => _header.Columns,
            Field.Number => [.. _map.Others.Union(_map.ColumnsOf(Field.Level))],
            _ => [.. _map.Others],
        };
        foreach (var isHeading in Headings.SurestFirst(field))
        {
            var fitting = available.FindAll(column => isHeading(column.Key) && _values.Fit(field, column));
            if (fitting.Count > 0)
            {
                return fitting;
            }
        }

        return [];
    }

    /// <summary>A part is known by its number, or else by its value and footprint, or else by its name.</summary>
    private void SettleIdentity()
    {
        // A description is too loose to stand in for either.
        var isName = Headings.SurestFirst(Field.Name).First();
        var names = Array.FindAll(_map.ColumnsOf(Field.Name), column => isName(column.Key));
        if (!_map.Has(Field.Value) && _map.Has(Field.Footprint) && _map.Has(Field.Designators))
        {
            Assign(Field.Value, names);
        }

        if (_map.Has(Field.Number) || _map.IsElectronic)
        {
            return;
        }

        if (names.Length > 0 && !_mappedByUser.Contains(Field.Number))
        {
            Assign(Field.Number, names);
            _findings.Warn($"No column has part numbers, so parts are known by their {names[0].Heading}.");
        }
        else
        {
            AskForMissing(Field.Number);
        }
    }

    private void SettleQuantity()
    {
        if (_map.ColumnsOf(Field.Quantity) is [var quantity] && RolledUpHeading().IsMatch(quantity.Key))
        {
            _findings.Warn($"{quantity} is read as the quantity in one of its parent, and not as a total for the top.");
        }

        if (_map.Has(Field.Quantity) || _mappedByUser.Contains(Field.Quantity))
        {
            return;
        }

        var canCountDesignators = _map.Has(Field.Designators) && !_map.Others.Any(_values.MayBeQuantity);
        if (!canCountDesignators)
        {
            AskForMissing(Field.Quantity, " With no column, it counts designators, or else one piece a row.");
        }
    }

    /// <summary>"Assembly" may as well name a process or a database row.</summary>
    private void SettleParent()
    {
        if (_mappedByUser.Contains(Field.Parent)
            || _map.ColumnsOf(Field.Parent) is not [{ Key: "assembly" or "product" } column])
        {
            return;
        }

        if (!_map.Has(Field.Level) && _map.Has(Field.Number) && _values.Overlap(column, _map.ColumnOf(Field.Number)))
        {
            return;
        }

        Assign(Field.Parent, []);
        if (!_map.Has(Field.Level) && !_map.Has(Field.Designators) && _values.Varies(column))
        {
            Ask($"{column} may or may not name each row's parent.", Field.Parent, _header.NameOf(column), "");
        }
    }

    /// <summary>With no level and no parent, levels may still show in a column for each, or in indents.</summary>
    private void SettleLevel()
    {
        if (_mappedByUser.Contains(Field.Level) || _map.Has(Field.Level) || _map.Has(Field.Parent) || _map.IsOwnExport)
        {
            return;
        }

        var columnPerLevel = _map.Others.Where(column => OneLevelHeading().IsMatch(column.Key)).ToArray();
        if (columnPerLevel.Length > 1)
        {
            Assign(Field.Level, columnPerLevel);
        }
        else if (_map.ColumnsOf(Field.Number) is [var number]
            && _values.IsIndented(number)
            && !_map.ColumnsOf(Field.FindNumber).Any(_values.IsDotted))
        {
            Ask($"{number} is indented, which may or may not show levels.", Field.Level, _header.NameOf(number), "");
        }
    }

    private void Ask(string doubt, Field field, params string[] answers)
    {
        var columns = answers.Select(answer => answer.Length > 0 ? $"'{answer}'" : "no column");
        _findings.Fault(
            _header.Origin,
            $"{doubt} Map the {FieldNames.Of(field)} to {string.Join(" or to ", columns)}.",
            answers.Select(answer => FieldNames.Suggest(field, answer)));
    }

    private void AskForMissing(Field field, string alternative = "")
    {
        var name = FieldNames.Of(field);
        _findings.Fault(
            _header.Origin,
            $"no column is clearly the {name}. Map it to one of: {_header.Choices}.{alternative}",
            alternative.Length > 0
                ? [FieldNames.Suggest(field, column: null), FieldNames.Suggest(field, "")]
                : [FieldNames.Suggest(field, column: null)]);
    }

    [GeneratedRegex("^(level|lvl)[0-9]{1,2}$")]
    private static partial Regex OneLevelHeading();

    [GeneratedRegex("total|extended|^ext|gesamt")]
    private static partial Regex RolledUpHeading();
}
