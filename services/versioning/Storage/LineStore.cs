namespace Plm.Versioning.Storage;

internal static class LineStore
{
    private const int RowsPerStatement = 100_000;

    private static readonly Sql Fields =
        $"position, child_id, quantity, unit, find_number, designators, attributes, not_fitted, substitute_ids";

    /// <summary>The lines of each of the iterations, in order.</summary>
    public static async Task<Dictionary<IterationId, Line[]>> LoadAsync(Session session, IterationId[] ids)
    {
        var rows = await session.QueryAsync(
            $"""
            SELECT iteration_id, id, child_id, quantity::text, unit, find_number, designators, attributes, not_fitted,
              array_to_string(substitute_ids, ',') AS substitutes
            FROM lines WHERE iteration_id = ANY({ids.Values()}) ORDER BY iteration_id, position
            """,
            row => (Iteration: row.IterationId("iteration_id"), Line: Read(row)));
        var found = rows.ToLookup(row => row.Iteration, row => row.Line);
        var lines = new Dictionary<IterationId, Line[]>(ids.Length);
        foreach (var id in ids)
        {
            lines[id] = found[id].ToArray();
        }

        return lines;
    }

    public static Task<Dictionary<IterationId, Line[]>> LoadAsync(Session session, IEnumerable<Version> versions) =>
        LoadAsync(session, versions.Column(version => version.IterationId));

    /// <summary>
    /// Gives each version's iteration, which has no lines, those at the same place in the other list.
    /// </summary>
    public static async Task InsertAsync(
        Session session, IReadOnlyList<Version> versions, IReadOnlyList<IReadOnlyList<Line>> linesOfEach)
    {
        var all = versions.Zip(linesOfEach).SelectMany(
            parent => parent.Second.Index(),
            (parent, entry) => (Iteration: parent.First.IterationId.Value, Position: entry.Index, Line: entry.Item));
        foreach (var rows in all.Chunk(RowsPerStatement))
        {
            var lines = rows.Column(row => row.Line);
            await session.ExecuteAsync($"""
                INSERT INTO lines (iteration_id, id, {Fields})
                SELECT iteration_id, CASE id WHEN 0 THEN nextval('ids') ELSE id END, position, child_id,
                  quantity::numeric, unit, find_number, designators, attributes::json, not_fitted,
                  string_to_array(substitute_ids, ',')::bigint[]
                FROM unnest({rows.Column(r => r.Iteration)}, {lines.Column(l => l.Id.OrZero())},
                  {rows.Column(r => r.Position)}, {lines.Column(l => l.ChildId.Value)},
                  {lines.Column(l => $"{l.Quantity}")}, {lines.Column(l => l.Unit)},
                  {lines.Column(l => l.FindNumber)}, {lines.Column(l => l.Designators)},
                  {lines.Column(l => l.Attributes.Json)}, {lines.Column(l => l.NotFitted)},
                  {lines.Column(l => l.Substitutes.Text)}) AS line (iteration_id, id, {Fields})
                """);
        }
    }

    /// <summary>The same for working copies that may have lines.</summary>
    public static async Task ReplaceAsync(
        Session session, IReadOnlyList<Version> copies, IReadOnlyList<IReadOnlyList<Line>> linesOfEach)
    {
        await session.ExecuteAsync($"DELETE FROM lines WHERE iteration_id = ANY({copies.IterationIds()})");
        await InsertAsync(session, copies, linesOfEach);
    }

    public static Task CopyAsync(Session session, long[] sourceIds, long[] targetIds) => session.ExecuteAsync($"""
        INSERT INTO lines (iteration_id, id, {Fields}) SELECT copy.target, id, {Fields}
        FROM unnest({sourceIds}, {targetIds}) AS copy (source, target)
        JOIN lines ON iteration_id = copy.source
        """);

    private static Line Read(Row row) => new(row.MasterId("child_id"))
    {
        Id = new LineId(row.Id("id")),
        Quantity = Quantity.Parse(row.Text("quantity")),
        Unit = row.Text("unit"),
        FindNumber = row.Text("find_number"),
        Designators = row.Text("designators"),
        Attributes = new AttributeSet(row.Text("attributes")),
        NotFitted = row.Flag("not_fitted"),
        Substitutes = new MasterSet(row.Text("substitutes")),
    };
}
