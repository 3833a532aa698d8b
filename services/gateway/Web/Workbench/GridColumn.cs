using Plm.Client;
using Plm.Versioning.V1;

namespace Plm.Gateway.Web.Workbench;

/// <summary>One column of the grid. Its key is what the browser remembers.</summary>
public sealed record GridColumn(string Key, string Title, Func<BomRow, string> Text)
{
    private const string LinePrefix = "line:";
    private const string PartPrefix = "part:";

    public static GridColumn Number { get; } = new("number", "Part", row => row.Restricted ? "restricted" : row.Number);

    public static GridColumn State { get; } = new("state", "State", row => row.State);

    public static GridColumn Remarks { get; } = new("remarks", "Why this version", row => row.Remark());

    public static IReadOnlyList<GridColumn> Standard { get; } =
    [
        Number,
        new("name", "Name", row => row.Name),
        new("version", "Version", row => row.IterationLabel()),
        State,
        new("quantity", "Quantity", row => row.Quantity) { Set = (edit, typed) => edit.Quantity = typed },
        new("unit", "Unit", row => row.Unit) { Set = (edit, typed) => edit.Unit = typed },
        new("find", "Find", row => row.FindNumber) { Set = (edit, typed) => edit.FindNumber = typed },
        new("designators", "Designators", row => row.Designators) { Set = (edit, typed) => edit.Designators = typed },
        Remarks,
    ];

    public static IReadOnlyList<GridColumn> Further { get; } =
    [
        new("substitutes", "Substitutes", row => string.Join(", ", row.Substitutes)),
        new("fitted", "Fitted", row => row.NotFitted ? "no" : "yes"),
        new("view", "View", row => row.View),
    ];

    /// <summary>Puts what was typed into an edit of the line. Null for a column that cannot be typed into.</summary>
    public Action<LineEdit, string>? Set { get; init; }

    /// <summary>Its text needs the row's version, which a BOM does not bring.</summary>
    public bool IsOfPart => Key.StartsWith(PartPrefix, StringComparison.Ordinal);

    /// <summary>It says something of the line, and so can be redlined.</summary>
    public bool IsOfLine => Set is not null || Key is "number" or "substitutes" or "fitted";

    public static GridColumn OfLineAttribute(string name) =>
        new(LinePrefix + name, name, row => row.Attributes.GetValueOrDefault(name, ""))
        {
            Set = (edit, typed) => edit.Attributes[name] = typed,
        };

    public static GridColumn OfPartAttribute(string name, Func<long, ObjectVersion?> partOf) =>
        new(PartPrefix + name, name, row => partOf(row.VersionId) switch
        {
            null => "",
            var part when part.Attributes.TryGetValue(name, out var value) => value,
            var part => name switch { "type" => part.Type, "owner" => part.Owner, "folder" => part.Folder, _ => "" },
        });

    /// <summary>Null for a key that names no column.</summary>
    public static GridColumn? Find(string key, Func<long, ObjectVersion?> partOf)
    {
        if (key.StartsWith(LinePrefix, StringComparison.Ordinal))
        {
            return OfLineAttribute(key[LinePrefix.Length..]);
        }

        return key.StartsWith(PartPrefix, StringComparison.Ordinal)
            ? OfPartAttribute(key[PartPrefix.Length..], partOf)
            : Standard.Concat(Further).FirstOrDefault(column => column.Key == key);
    }

    /// <summary>In pixels: enough for the longest of some rows, within reason.</summary>
    public int WidthFor(IEnumerable<BomRow> rows)
    {
        const double PerCharacter = 7.6;
        const int PerLevel = 16;
        var needed = rows
            .Select(row => (Text(row).Length * PerCharacter) + (this == Number ? 44 + (row.Level * PerLevel) : 0))
            .Append((Title.Length * PerCharacter) + 8)
            .Max();
        return (int)Math.Min(needed + (this == State ? 32 : 18), this == Remarks ? 340 : 560);
    }
}
