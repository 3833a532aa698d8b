using System.Globalization;
using System.Text.Json;
using Npgsql;

namespace Plm.Rigs.Bench;

/// <summary>Seeds a server, and measures it in one process and then as a cluster.</summary>
internal sealed class BenchRun(ToolServer server, Report report)
{
    public static async Task RunAsync(string? json, TextWriter output)
    {
        await using var server = new ToolServer();
        var report = new Report(output);
        await new BenchRun(server, report).RunAsync();
        if (json is not null)
        {
            await File.WriteAllTextAsync(json, JsonSerializer.Serialize(report.Results, JsonSerializerOptions.Web));
        }
    }

    private static double Megabytes(int processId, string line) =>
        double.Parse(
            File.ReadLines($"/proc/{processId}/status")
                .First(one => one.StartsWith(line, StringComparison.Ordinal))[6..^2],
            CultureInfo.InvariantCulture) / 1024;

    private async Task RunAsync()
    {
        await server.StartAsync();
        using var admin = server.Connect();
        await using var database = NpgsqlDataSource.Create($"{server.Addresses.Database};Command Timeout=0");
        var floors = await Floors.MeasureAsync(database, Seed.Machine, report);
        var seed = new Seed(admin, database);
        await seed.ConfigureAsync();
        using var ann = server.Connect((await admin.SignIn.CreateTokenAsync(new() { User = "ann" })).Secret);
        using var bob = server.Connect((await admin.SignIn.CreateTokenAsync(new() { User = "bob" })).Secret);
        var reads = new Reads(ann, floors, report);

        report.Serving = "one process";
        await ImportAsync(new(ann, bob, floors, report, "A"), Seed.Machine);
        await seed.ReviseAsync();
        var shared = from level in Enumerable.Range(0, 5)
                     from parent in Enumerable.Range(
            0,
            level == 0
                ? 1
                : 10)
                     from child in Enumerable.Range(0, 10)
                     select ($"S{level}-{parent}", $"S{level + 1}-{child}");
        await ann.Imports.ImportBomAsync(
            Product.FileOf(shared.Concat(Writes.Assemblies.Select(assembly => (assembly, "Pattern")))));
        var few = await reads.LookUpAsync();
        await seed.FillAsync();
        var many = await reads.LookUpAsync();
        report.Add("Fetch, a million parts", many.Fetch, many.Fetch.Median / few.Fetch.Median, "x", 1.5);
        report.Add("Search, a million parts", many.Search, many.Search.Median / few.Search.Median, "x", 1.5);
        await MeasureAsync(reads, new(ann, bob, floors, report, "A"), idleTarget: 400);

        report.Serving = "cluster";
        var writes = new Writes(ann, bob, floors, report, "B");
        await MeasureAsync(reads, writes, idleTarget: 200, "--cluster");
        await ImportAsync(writes, new("N", 5));
    }

    private async Task ImportAsync(Writes writes, Product product)
    {
        await writes.ImportAsync(product);
        report.Add("Peak memory, after the import", null, Largest("VmHWM"), "MB", 1024);
    }

    /// <summary>A figure of memory, for the one process or else for the service that has the most.</summary>
    private double Largest(string line) =>
        ApiCatalog.Services.Select(service => $"{service}-1").Append("gateway").Select(server.ChildId).OfType<int>()
            .DefaultIfEmpty(server.ProcessId).Max(id => Megabytes(id, line));

    private async Task MeasureAsync(Reads reads, Writes writes, int idleTarget, params string[] options)
    {
        await server.StopAsync();
        report.Add("Start to ready", null, await Sample.SecondsAsync(() => server.StartAsync(options)), "s", 10);
        var command = await Sample.TimeAsync(
            5, async () => Reads.Require(0, (await server.RunAsync("show", "M")).ExitCode));
        report.Add("A tool command", command, command.Median, "s", 0.5);
        report.Add("Idle memory", null, Largest("VmRSS"), "MB", idleTarget);
        await reads.MeasureAsync();
        await writes.MeasureAsync();
        await writes.ReleaseAsync();
        report.Add("Peak memory", null, Largest("VmHWM"), "MB", 1024);
    }
}
