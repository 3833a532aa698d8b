using Plm.Versioning.Objects;

namespace Plm.Versioning.Structures;

internal static class LineStore
{
    private static readonly Sql Fields =
        $"position, child_id, quantity, unit, find_number, designators, attributes, not_fitted, substitute_ids";

    /// <summary>The lines of each iteration, in order.</summary>
    public static async Task<ILookup<long, BomLine>> LoadAsync(Session session, IEnumerable<long> iterationIds)
    {
        var rows = await session.QueryAsync(
            $"""
            SELECT iteration_id, id, child_id, quantity::text, unit, find_number, designators, attributes, not_fitted,
              array_to_string(substitute_ids, ',') AS substitutes
            FROM lines WHERE iteration_id = ANY({iterationIds.ToArray()}) ORDER BY iteration_id, position
            """,
            row => (Iteration: row.Id("iteration_id"), Line: Read(row)));
        return rows.ToLookup(row => row.Iteration, row => row.Line);
    }

    /// <summary>Selects the lines that have some parts as child or substitute, as used and iteration_id.</summary>
    public static Sql UsesOf(long[] masterIds) => $"""
        SELECT child_id AS used, iteration_id FROM lines WHERE child_id = ANY({masterIds})
        UNION ALL SELECT used, iteration_id FROM lines, unnest(substitute_ids) AS used
          WHERE substitute_ids <> ARRAY[]::bigint[] AND substitute_ids && {masterIds} AND used = ANY({masterIds})
        """;

    /// <summary>The masters that have ever had a line to one of these.</summary>
    public static Task<List<long>> PossibleParentsAsync(Session session, long[] childIds) => session.QueryAsync(
        $"""
        SELECT DISTINCT coalesce(nullif(original_master_id, 0), master_id) AS master_id
        FROM lines JOIN iterations i ON i.id = lines.iteration_id
        JOIN versions v ON v.id = i.version_id JOIN masters m ON m.id = v.master_id
        WHERE child_id = ANY({childIds})
        """,
        row => row.Id("master_id"));

    /// <summary>Stores the lines of iterations that have none. A line with the id 0 is new.</summary>
    public static async Task InsertAsync(Session session, IEnumerable<(long IterationId, List<BomLine> Lines)> parents)
    {
        var all = parents.SelectMany(p => p.Lines.Select((line, position) => (p.IterationId, position, line)));
        foreach (var rows in all.Chunk(100_000))
        {
            var lines = rows.Column(row => row.line);
            await session.ExecuteAsync($"""
                INSERT INTO lines (iteration_id, id, {Fields})
                SELECT iteration_id, CASE id WHEN 0 THEN nextval('ids') ELSE id END, position, child_id,
                  quantity::numeric, unit, find_number, designators, attributes::json, not_fitted,
                  string_to_array(substitute_ids, ',')::bigint[]
                FROM unnest({rows.Column(r => r.IterationId)}, {lines.Column(l => l.Id)},
                  {rows.Column(r => r.position)},
                  {lines.Column(l => l.ChildId)}, {lines.Column(l => $"{l.Quantity}")}, {lines.Column(l => l.Unit)},
                  {lines.Column(l => l.FindNumber)}, {lines.Column(l => l.Designators)},
                  {lines.Column(l => l.Attributes.Json)}, {lines.Column(l => l.NotFitted)},
                  {lines.Column(l => l.Substitutes.Text)}) AS line (iteration_id, id, {Fields})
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
            INSERT INTO lines (iteration_id, id, {Fields}) SELECT copy.target, id, {Fields}
            FROM unnest({fromIterationIds}, {toIterationIds}) AS copy (source, target)
            JOIN lines ON iteration_id = copy.source
            """);

    private static BomLine Read(Row row) => new(
        row.Id("id"),
        row.Id("child_id"),
        Quantity.Parse(row.Text("quantity")),
        row.Text("unit"),
        row.Text("find_number"),
        row.Text("designators"),
        new AttributeSet(row.Text("attributes")))
    {
        NotFitted = row.Flag("not_fitted"),
        Substitutes = new IdSet(row.Text("substitutes")),
    };
}
