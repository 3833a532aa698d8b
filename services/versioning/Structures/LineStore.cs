using Plm.Versioning.Objects;

namespace Plm.Versioning.Structures;

internal static class LineStore
{
    /// <summary>The lines of each iteration, in order.</summary>
    public static async Task<ILookup<long, BomLine>> LoadAsync(Session session, IEnumerable<long> iterationIds)
    {
        var rows = await session.QueryAsync(
            $"""
            SELECT iteration_id, id, child_id, quantity::text, unit, find_number, designators, attributes
            FROM lines WHERE iteration_id = ANY({iterationIds.ToArray()}) ORDER BY iteration_id, position
            """,
            row => (Iteration: row.Id("iteration_id"), Line: new BomLine(
                row.Id("id"),
                row.Id("child_id"),
                Quantity.Parse(row.Text("quantity")),
                row.Text("unit"),
                row.Text("find_number"),
                row.Text("designators"),
                new AttributeSet(row.Text("attributes")))));
        return rows.ToLookup(row => row.Iteration, row => row.Line);
    }

    /// <summary>Stores the lines of iterations that have none. A line with the id 0 is new.</summary>
    public static async Task InsertAsync(Session session, IEnumerable<(long IterationId, List<BomLine> Lines)> parents)
    {
        var all = parents.SelectMany(p => p.Lines.Select((line, position) => (p.IterationId, position, line)));
        foreach (var rows in all.Chunk(100_000))
        {
            await session.ExecuteAsync($"""
                INSERT INTO lines (iteration_id, id, position, child_id, quantity, unit, find_number, designators,
                  attributes)
                SELECT iteration_id, CASE id WHEN 0 THEN nextval('ids') ELSE id END, position, child_id,
                  quantity::numeric,
                  unit, find_number, designators, attributes::json
                FROM unnest({rows.Column(r => r.IterationId)}, {rows.Column(r => r.line.Id)},
                  {rows.Column(r => r.position)},
                  {rows.Column(r => r.line.ChildId)}, {rows.Column(r => $"{r.line.Quantity}")},
                  {rows.Column(r => r.line.Unit)}, {rows.Column(r => r.line.FindNumber)},
                  {rows.Column(r => r.line.Designators)}, {rows.Column(r => r.line.Attributes.Json)})
                  AS line (iteration_id, id, position, child_id, quantity, unit, find_number, designators, attributes)
                """);
        }
    }

    /// <summary>Replaces the lines of working copies.</summary>
    public static async Task ReplaceAsync(Session session, List<(long IterationId, List<BomLine> Lines)> copies)
    {
        await session.ExecuteAsync($"DELETE FROM lines WHERE iteration_id = ANY({copies.Column(c => c.IterationId)})");
        await InsertAsync(session, copies);
    }

    public static Task CopyAsync(Session session, long[] fromIterationIds, long[] toIterationIds) =>
        session.ExecuteAsync($"""
            INSERT INTO lines (iteration_id, id, position, child_id, quantity, unit, find_number, designators,
              attributes)
            SELECT copy.target, id, position, child_id, quantity, unit, find_number, designators, attributes
            FROM unnest({fromIterationIds}, {toIterationIds}) AS copy (source, target)
            JOIN lines ON iteration_id = copy.source
            """);
}
