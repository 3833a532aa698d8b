using System.Text.RegularExpressions;
using Plm.Versioning.Exchange.Incoming;
using Plm.Versioning.Exchange.Readers.Fields;
using Plm.Versioning.Exchange.Readers.Sheets;

namespace Plm.Versioning.Exchange.Readers.Columns;

/// <summary>A sheet's columns, and how a user names them in a mapping.</summary>
internal sealed partial class Header(SheetRow row, Findings findings)
{
    public List<Column> Columns { get; } =
        [.. row.Cells.Select((heading, index) => new Column(index, Spaces().Replace(heading, " ")))];

    public Origin Origin => row.Origin;

    /// <summary>The headings, for a message.</summary>
    public string Choices =>
        string.Join(", ", Columns.Select(column => column.Heading).Where(heading => heading.Length > 0));

    /// <summary>The columns that a mapping names: none, one, or several that are joined with +.</summary>
    public Column[] Resolve(string mapped)
    {
        if (mapped.Length == 0)
        {
            return [];
        }

        // A heading may have a + of its own.
        return Headed(mapped).Count > 0
            ? [ResolveOne(mapped)]
            : [.. mapped.Split('+').Select(name => ResolveOne(name.Trim()))];
    }

    /// <summary>How a mapping can name the column: by its heading, or by its position if that is shared.</summary>
    public string NameOf(Column column) =>
        Columns.Count(other => other.Heading == column.Heading) > 1 ? $"{column.Index + 1}" : column.Heading;

    private Column ResolveOne(string name)
    {
        var headed = Headed(name);
        if (headed.Count > 1)
        {
            var columns = string.Join(" and ", headed);
            throw findings.Fatal(Origin, $"{columns} have one name. Map the column by its number.");
        }

        if (headed is [var only])
        {
            return only;
        }

        if (int.TryParse(name, out var position) && position >= 1 && position <= Columns.Count)
        {
            return Columns[position - 1];
        }

        throw findings.Fatal(Origin, $"no column is called {Refuse.Quote(name)}. There are: {Choices}.");
    }

    /// <summary>The columns with exactly this heading, or else those that differ only in case or punctuation.</summary>
    private List<Column> Headed(string heading)
    {
        var exact = Columns.FindAll(column => column.Heading == heading);
        if (exact.Count > 0)
        {
            return exact;
        }

        return Columns.FindAll(
            column => column.Key.Length > 0 && Headings.KeyOf(column.Heading) == Headings.KeyOf(heading));
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
