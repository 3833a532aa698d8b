using System.CommandLine;
using Plm.Platform.Hosting;
using Plm.Rigs.Bench;
using Plm.Rigs.Chaos;

[assembly: System.Runtime.Versioning.SupportedOSPlatform("linux")]

using var stop = new StopSignal();
var seed = new Option<int>("--seed") { Description = "Picks the faults.", DefaultValueFactory = _ => 1 };
var minutes = new Option<int>("--minutes") { Description = "How long faults go on.", DefaultValueFactory = _ => 15 };
var parts = new Option<int>("--parts") { Description = "Of the large import.", DefaultValueFactory = _ => 50_000 };
var chaos = new Command("chaos", "Test the guarantees under faults.") { seed, minutes, parts };
chaos.SetAction(async (parsed, _) =>
{
    var time = TimeSpan.FromMinutes(Math.Clamp(parsed.GetValue(minutes), 1, 240));
    var size = Math.Clamp(parsed.GetValue(parts), 100, 1_000_000);
    return (await ChaosRun.RunAsync(parsed.GetValue(seed), time, size, Console.Out, stop.Token)).Count > 0 ? 1 : 0;
});
var json = new Option<string>("--json") { Description = "Also write the results to this file." };
var bench = new Command("bench", "Measure the speed against the bare database.") { json };
bench.SetAction((parsed, _) => BenchRun.RunAsync(parsed.GetValue(json), Console.Out));
return await new RootCommand { chaos, bench }.Parse(args).InvokeAsync();
