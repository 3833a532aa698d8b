using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using Plm.Versioning.V1;

namespace Plm.Gateway.Web.Workbench;

/// <summary>Cells that were copied from a spreadsheet, and what each of their columns means.</summary>
public sealed class PastedRows
{
    public const string Number = "Part number";
    public const string Name = "Name of a new part";
    public const string Quantity = "Quantity";
    public const string Unit = "Unit";
    public const string FindNumber = "Find number";
    public const string Designators = "Designators";
    public const string Attribute = "Attribute of the line";

    private const int MostRows = 2000;

    private static readonly OrderedDictionary<string, string[]> Headings = new()
    {
        [Number] = ["part", "number", "partnumber", "partno", "pn", "itemnumber"],
        [Name] = ["name", "description", "partname"],
        [Quantity] = ["quantity", "qty", "count", "amount"],
        [Unit] = ["unit", "uom", "units"],
        [FindNumber] = ["find", "findnumber", "findno", "item", "pos", "position"],
        [Designators] = ["designators", "designator", "refdes", "reference", "references"],
    };

    public PastedRows(string text)
    {
        Cells = Split(text);
        if (Cells.Count is 0 or > MostRows)
        {
            throw Refuse.Invalid($"Paste 1 to {MostRows:N0} rows. Import a file for more.");
        }

        HasHeader = Cells.Count > 1 && Cells[0].Any(cell => MeaningOf(cell) is Number or Quantity);
    }

    public static IEnumerable<string> AllMeanings => Headings.Keys.Append(Attribute);

    public List<string[]> Cells { get; }

    /// <summary>Setting it works the columns' meanings out afresh.</summary>
    public bool HasHeader
    {
        get;
        set
        {
            field = value;
            var columns = Enumerable.Range(0, Cells.Max(row => row.Length));
            Meanings = [.. columns.Select(column => value ? ByHeading(column) : ByValues(column))];
        }
    }

    /// <summary>One for each column. An empty one leaves the column out.</summary>
    public string[] Meanings { get; private set; } = [];

    public IEnumerable<string[]> Body => Cells.Skip(HasHeader ? 1 : 0);

    public string HeadingOf(int column) =>
        Optional.Text(HasHeader ? Cells[0].ElementAtOrDefault(column) : null) ?? $"Column {column + 1}";

    /// <summary>Null where no column has that meaning, or its cell is empty.</summary>
    public string? Read(string[] row, string meaning) =>
        Optional.Text(row.ElementAtOrDefault(Array.IndexOf(Meanings, meaning)));

    /// <summary>
    /// A row updates the line that its part has, where there is just one of each. Any other is added.
    /// </summary>
    public List<LineEdit> EditsOf(List<Line> lines)
    {
        if (Meanings.Except(["", Attribute])
            .FirstOrDefault(one => Meanings.Count(other => other == one) > 1) is { } twice)
        {
            throw Refuse.Invalid($"Two columns are marked as '{twice}'. Leave one out.");
        }

        var numbers = Body.Select((row, index) => Read(row, Number)
            ?? throw Refuse.Invalid($"Row {index + (HasHeader ? 2 : 1)} has no part number.")).ToList();
        var pasted = numbers.CountBy(NameKey.Of).ToDictionary();
        var present = lines.Where(line => !line.Restricted).ToLookup(line => NameKey.Of(line.Child));
        return [.. Body.Zip(numbers, (row, number) => pasted[NameKey.Of(number)] == 1
            && present[NameKey.Of(number)].ToList() is [var only]
                ? LineEdits.Between(only, Fill(new(only), row))
                : LineEdits.Add(Fill(new() { Child = number, Quantity = "1", Unit = "ea" }, row)))];
    }

    private static List<string[]> Split(string text)
    {
        // A spreadsheet quotes only a cell with a tab or a line break, and an inch mark stays as it is.
        var settings = new CsvConfiguration(CultureInfo.InvariantCulture) { Delimiter = "\t", BadDataFound = null };
        using var parser = new CsvParser(new StringReader(text), settings);
        var rows = new List<string[]>();
        while (parser.Read())
        {
            rows.Add([.. (parser.Record ?? []).Select(cell => cell.Trim())]);
        }

        return rows.FindAll(row => row.Any(cell => cell.Length > 0));
    }

    private static string? MeaningOf(string heading)
    {
        var key = string.Concat(heading.Where(char.IsLetterOrDigit)).ToLowerInvariant();
        return Headings.FirstOrDefault(known => known.Value.Contains(key)).Key;
    }

    private string ByHeading(int column)
    {
        var heading = Cells[0].ElementAtOrDefault(column) ?? "";
        var meaning = MeaningOf(heading);
        var isFirst = meaning is not null && !Cells[0].Take(column).Any(earlier => MeaningOf(earlier) == meaning);
        return isFirst ? meaning! : "";
    }

    /// <summary>The first column has the numbers. A later one is the quantity only if no other could be.</summary>
    private string ByValues(int column)
    {
        bool IsNumeric(int other) => Cells.TrueForAll(row =>
            decimal.TryParse(row.ElementAtOrDefault(other), NumberStyles.Float, CultureInfo.InvariantCulture, out _));

        var numeric = Enumerable.Range(1, Cells.Max(row => row.Length) - 1).Where(IsNumeric).ToList();
        return column switch
        {
            0 => Number,
            _ when numeric is [var only] && only == column => Quantity,
            1 when !numeric.Contains(1) && numeric.Count == 1 => Name,
            _ => "",
        };
    }

    private Line Fill(Line line, string[] row)
    {
        line.Quantity = Read(row, Quantity) ?? line.Quantity;
        line.Unit = Read(row, Unit) ?? line.Unit;
        line.FindNumber = Read(row, FindNumber) ?? line.FindNumber;
        line.Designators = Read(row, Designators) ?? line.Designators;
        foreach (var (column, cell) in row.Index().Where(one => Meanings[one.Index] == Attribute && one.Item != ""))
        {
            line.Attributes[HeadingOf(column)] = cell;
        }

        return line;
    }
}
