using Grpc.Net.Client;
using Npgsql;
using Plm.Hooks;
using Plm.Hooks.V1;

namespace Plm.Rigs.Bench;

/// <summary>
/// What the bare database and bare gRPC do on this machine. Q and C are seconds, and T and G are rates.
/// </summary>
internal sealed record Floors(double Q, double C, double T, double G)
{
    private const string Tree = """
        WITH RECURSIVE tree AS (
          SELECT 0 AS level, id, 1::numeric AS quantity FROM bare_parts WHERE id = 0
          UNION ALL
          SELECT level + 1, child, line.quantity FROM tree JOIN bare_lines line ON parent = tree.id)
        SELECT level, number, name, quantity FROM tree JOIN bare_parts USING (id)
        """;

    public static async Task<Floors> MeasureAsync(NpgsqlDataSource database, Product product, Report report)
    {
        await database.CreateCommand("""
            DROP TABLE IF EXISTS bare_parts, bare_lines;
            CREATE TABLE bare_parts (id bigint PRIMARY KEY, number text, name text);
            CREATE TABLE bare_lines (parent bigint, child bigint, quantity numeric, PRIMARY KEY (parent, child))
            """).ExecuteNonQueryAsync();
        var lines = product.Lines.ToList();
        var ids = lines.Select(line => line.Child).Prepend(product.Top).Index()
            .ToDictionary(one => one.Item, one => (long)one.Index);
        var copy = await Sample.TimeAsync(3, () => CopyAsync(database, ids, lines));
        await database.CreateCommand("ANALYZE bare_parts, bare_lines").ExecuteNonQueryAsync();
        var query = await Sample.TimeAsync(7, () => QueryAsync(database));
        var next = 0;
        var writes = await Sample.RateAsync(async client =>
        {
            await using var connection = await database.OpenConnectionAsync();
            await using var transaction = await connection.BeginTransactionAsync();
            await new NpgsqlCommand(
                "UPDATE bare_parts SET name = 'x' WHERE id = $1",
                connection)
            { Parameters = { new() { Value = client } } }.ExecuteNonQueryAsync();
            await new NpgsqlCommand("INSERT INTO bare_lines VALUES (-1, $1, 1)", connection)
            {
                Parameters = { new() { Value = Interlocked.Increment(ref next) } },
            }.ExecuteNonQueryAsync();
            await transaction.CommitAsync();
        });
        await using var empty = new HookServer { Guard = _ => Task.FromResult(new GuardResponse()) };
        await empty.StartAsync();
        using var channel = GrpcChannel.ForAddress(empty.Address);
        var calls = await Sample.RateAsync(
            _ => new GuardService.GuardServiceClient(channel).GuardAsync(new()).ResponseAsync);

        report.Add("Q, a recursive query", query, query.Median, "s");
        report.Add("C, binary COPY", copy, copy.Median, "s");
        report.Add("T, update and insert", writes, writes.PerSecond, "a s");
        report.Add("G, an empty call", calls, calls.PerSecond, "a s");
        return new(query.Median, copy.Median, writes.PerSecond, calls.PerSecond);
    }

    private static async Task QueryAsync(NpgsqlDataSource database)
    {
        await using var rows = await database.CreateCommand(Tree).ExecuteReaderAsync();
        while (await rows.ReadAsync())
        {
            _ = (rows.GetInt32(0), rows.GetString(1), rows.GetString(2), rows.GetDecimal(3));
        }
    }

    private static async Task CopyAsync(
        NpgsqlDataSource database, Dictionary<string, long> ids, List<(string Parent, string Child)> lines)
    {
        await database.CreateCommand("TRUNCATE bare_parts, bare_lines").ExecuteNonQueryAsync();
        await using var connection = await database.OpenConnectionAsync();
        (string Table, IEnumerable<object[]> Rows)[] tables =
        [
            ("bare_parts", ids.Select(part => new object[] { part.Value, part.Key, $"Part {part.Key}" })),
            ("bare_lines", lines.Select(line => new object[] { ids[line.Parent], ids[line.Child], 2m })),
        ];
        foreach (var (table, rows) in tables)
        {
            await using var writer =
                await connection.BeginBinaryImportAsync($"COPY {table} FROM STDIN (FORMAT binary)");
            foreach (var row in rows)
            {
                await writer.WriteRowAsync(default, row);
            }

            await writer.CompleteAsync();
        }
    }
}
