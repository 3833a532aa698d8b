namespace Plm.Tests.Change.Histories;

/// <summary>A part as the server has it in a unit. An unresolved one has the id 0.</summary>
public sealed record BuiltPart(long Id, string Label, SortedDictionary<string, string> Lines, ObjectVersion Drawing);

/// <summary>Asks the server what is in each unit.</summary>
public sealed class UnitReader(Scene scene)
{
    private readonly Dictionary<long, ObjectVersion> _drawings = [];

    public async Task<Dictionary<Unit, SortedDictionary<string, BuiltPart>>> ReadAllAsync()
    {
        var units = new Dictionary<Unit, SortedDictionary<string, BuiltPart>>();
        foreach (var unit in Unit.All)
        {
            units[unit] = await ReadAsync(unit);
        }

        return units;
    }

    private async Task<SortedDictionary<string, BuiltPart>> ReadAsync(Unit unit)
    {
        var rows = await scene.RowsAsync(
            unit.EndItem,
            new() { Effectivity = scene.Serial(unit.EndItem, $"{unit.Serial}"), Date = unit.Day, View = unit.View });
        var parts = new SortedDictionary<string, BuiltPart>(StringComparer.Ordinal);
        var path = new Dictionary<int, BuiltPart>();
        foreach (var row in rows)
        {
            var number = scene.Plain(row.Number);
            var lines = new SortedDictionary<string, string>(StringComparer.Ordinal);
            parts[number] = path[row.Level] = row.Unresolved
                ? new(0, "unresolved", lines, null)
                : new(row.VersionId, $"{row.Revision}.{row.Iteration}", lines, await DrawingOfAsync(row.VersionId));
            if (row.Level > 0)
            {
                path[row.Level - 1].Lines[number] = row.Quantity;
            }
        }

        return parts;
    }

    private async Task<ObjectVersion> DrawingOfAsync(long id)
    {
        if (!_drawings.TryGetValue(id, out var drawing))
        {
            var listed = await scene.Admin.Objects.ListLinksAsync(new() { Object = new() { Id = id } });
            _drawings[id] = drawing = listed.Links.SingleOrDefault()?.Document;
        }

        return drawing;
    }
}
