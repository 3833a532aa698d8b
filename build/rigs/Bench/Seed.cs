using Google.Protobuf;
using Npgsql;

namespace Plm.Rigs.Bench;

/// <summary>
/// The benchmark's data. What would take the API many minutes to make is copied in SQL from rows that it made.
/// </summary>
internal sealed class Seed(PlmClient admin, NpgsqlDataSource database)
{
    public const int Parts = 1_000_000;

    public static Product Machine { get; } = new("M", 5);

    public static ObjectRef Ref(string number) => new() { Number = number };

    public static Common.V1.Effectivity Serial(string ranges) =>
        new() { Kind = EffectivityKind.Serial, Context = Ref(Machine.Top), Ranges = ranges };

    /// <summary>An engineer, 200 domains and 1,000 rules, and a task and a chain of automatic steps.</summary>
    public async Task ConfigureAsync()
    {
        static string List(int count, Func<int, string> item) =>
            $"[{string.Join(", ", Enumerable.Range(0, count).Select(item))}]";
        static string Chain(string name, int count, string kind)
        {
            var nodes = List(count + 2, n => $"{{name: n{n}, kind: {(n == 0 ? "start" : n > count ? "end" : kind)}}}");
            var links = List(count + 1, n => $"{{from: n{n}, to: n{n + 1}}}");
            return $"{{name: {name}, started_by: user:ann, roles: {{doer: user:ann}}, "
                + $"nodes: {nodes}, links: {links}}}";
        }

        await admin.Configuration.ApplyConfigurationAsync(new()
        {
            Content = ByteString.CopyFromUtf8($$"""
                users: [{name: ann, groups: engineers}, {name: bob, groups: viewers}]
                groups: {{List(5, n => $"{{name: g{n}, members: user:ann}}")}}
                domains: {{List(200, n => $"/d{n}")}}
                rules: {{List(1000, n => $"{{domain: /d{n / 5}, principal: group:g{n % 5}, grant: download}}")}}
                workflows: [{{Chain("task", 1, "task, role: doer")}}, {{Chain("steps", 1000, "or")}}]
                """),
        });
    }

    /// <summary>
    /// Spreads the machine's parts over the domains, and gives each three released revisions with ranges.
    /// </summary>
    public async Task ReviseAsync()
    {
        await admin.Objects.CreateObjectsAsync(new() { Objects = { new NewObject { Number = "Pattern" } } });
        await admin.Lifecycle.SetStateAsync(new() { Objects = { Ref("Pattern") }, State = "released" });
        var stamps = (await admin.Effectivity.NormalizeAsync(
            new() { Effectivities = { Serial("1-49"), Serial("50-99"), Serial("100-") } })).Stamps;
        var a = Hex(stamps[0]);
        var b = Hex(stamps[1]);
        var c = Hex(stamps[2]);
        await RunAsync($"""
            UPDATE masters SET domain_id = 2 + id % 200, inherits_domain = false WHERE number ~ '^M\d*$';
            UPDATE versions v SET (state, phase, lifecycle) = (SELECT state, phase, lifecycle FROM versions
              WHERE master_id = (SELECT id FROM masters WHERE number = 'Pattern'))
              FROM masters m WHERE m.id = v.master_id AND NOT m.inherits_domain;
            CREATE TEMP TABLE copies AS SELECT v.id AS source, master_id, n,
              nextval('ids') AS id, nextval('ids') AS iteration_id
              FROM versions v JOIN masters m ON m.id = master_id, generate_series(2, 3) n WHERE NOT inherits_domain;
            {CopyVersions}
            INSERT INTO lines SELECT c.iteration_id, l.id, position, child_id, quantity + n, unit, find_number,
              designators, attributes, not_fitted, substitute_ids
              FROM copies c JOIN versions v ON v.id = source JOIN lines l ON l.iteration_id = v.iteration_id;
            INSERT INTO effectivities SELECT v.id, {(int)EffectivityKind.Serial}, {stamps[0].ContextId},
              decode((ARRAY['{a}', '{b}', '{c}'])[revision_order], 'hex'), now()
              FROM versions v JOIN masters m ON m.id = master_id WHERE NOT inherits_domain;
            """);
    }

    /// <summary>Adds loose parts up to the million.</summary>
    public Task FillAsync() => RunAsync($"""
        CREATE TEMP TABLE copies AS SELECT nextval('ids') AS master_id, nextval('ids') AS id,
          nextval('ids') AS iteration_id, 1 AS n, 'F' || (1000000 + k) AS number,
          (SELECT v.id FROM versions v JOIN masters m ON m.id = master_id WHERE number = 'Pattern') AS source
          FROM generate_series(1, {Parts} - (SELECT count(*) FROM masters)) k;
        INSERT INTO masters SELECT master_id, number, number, 'Part ' || number,
          number || ' ' || number || ' PART ' || number, 'part', 1, 2 + id % 200, false, '', 0 FROM copies;
        {CopyVersions}
        """);

    private const string CopyVersions = """
        ANALYZE copies;
        INSERT INTO versions (id, master_id, revision, revision_order, series, one_off_of, view, upstream_id,
            original_id, owner, create_time, iteration, iteration_id, state, phase, template, lifecycle)
          SELECT c.id, c.master_id, chr(64 + n), n, series, 0, view, 0, 0, owner, create_time, 1, c.iteration_id,
            state, phase, template, lifecycle
          FROM copies c JOIN versions v ON v.id = source;
        INSERT INTO iterations (id, version_id, number, ancestor_ids, attributes, attribute_keys, search_key, author,
            check_in_time)
          SELECT iteration_id, id, 1, '{}', '{}', '{}', '', 'ann', now() FROM copies;
        """;

    private static string Hex(EffectivityStamp stamp) =>
        Convert.ToHexString(new EffectivityStamp(stamp) { Context = "" }.ToByteArray());

    private async Task RunAsync(string sql)
    {
        foreach (var text in new[]
        {
            $"SET search_path = versioning; {sql} DROP TABLE copies; RESET search_path",
            "VACUUM ANALYZE",
            "CHECKPOINT",
        })
        {
            await database.CreateCommand(text).ExecuteNonQueryAsync();
        }
    }
}
