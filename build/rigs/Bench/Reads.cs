using Plm.Access.V1;
using static Plm.Rigs.Bench.Seed;

namespace Plm.Rigs.Bench;

/// <summary>The reads, as an engineer makes them. Each checks that its answer is whole.</summary>
internal sealed class Reads(PlmClient ann, Floors floors, Report report)
{
    private static Structure Unit(string top, string serial = "100") =>
        new() { Top = Ref(top), Configuration = new() { Effectivity = Serial(serial) } };

    public async Task<(Sample Fetch, Sample Search)> LookUpAsync()
    {
        var next = 54_321;
        async Task<(Sample, Sample)> RoundAsync()
        {
            var fetch = await Sample.TimeAsync(200, () => ann.GetAsync(Ref($"M{next++}")));
            return (fetch, await Sample.TimeAsync(50, async () =>
                Require(1, await ann.SearchAsync(new() { Text = $"M{next++}" }).CountAsync())));
        }
        await RoundAsync();
        return await RoundAsync();
    }

    public async Task MeasureAsync()
    {
        Add("Expand, just after a restart", await Sample.TimeAsync(1, () => ExpandAsync(Unit("M"), 111_111)), 6);
        var warm = Add("Expand, warm", await Sample.TimeAsync(5, () => ExpandAsync(Unit("M"), 111_111)), 2);
        Add("Its first rows", await Sample.TimeAsync(5, () => ann.ExpandAsync(Unit("M")).FirstAsync().AsTask()), 0.5);
        var serial = 100;
        Add(
            "Expand, a new serial each time",
            await Sample.TimeAsync(3, () => ExpandAsync(Unit("M", $"{++serial}"), 111_111)), 2);
        Add(
            "Expand, shared sub-assemblies",
            await Sample.TimeAsync(3, () => ExpandAsync(new() { Top = Ref("S0-0") }, 111_111)), 2);
        var tenth = await Sample.TimeAsync(5, () => ExpandAsync(Unit("M0"), 11_111));
        report.Add("Expand, ten times the lines", tenth, warm.Median / tenth.Median, "x", 12);
        Add(
            "Totals",
            await Sample.TimeAsync(3, async () =>
                Require(
                    100_000, (await ann.Structures.GetTotalsAsync(new() { Structure = Unit("M") })).Totals.Count)),
            2);
        var serials = new DiffStructuresRequest { Before = Unit("M", "99"), After = Unit("M") };
        var diffs = await Sample.TimeAsync(3, async () =>
            Require(222_221, (await ann.Structures.DiffStructuresAsync(serials)).Differences.Count));
        Add("Diff of two serials", diffs, 4);
        Add(
            "Where-used, 10,000 assemblies",
            await Sample.TimeAsync(5, async () =>
                Require(10_000, (await ann.Structures.WhereUsedAsync(new() { Part = Ref("Pattern") })).Uses.Count)),
            1);

        var many = new Question
        {
            Permission = "read",
            Objects = { Machine.Lines.TakeLast(100_000).Select(line => Ref(line.Child)) },
        };
        Add(
            "Filter 100,000 objects",
            await Sample.TimeAsync(1, async () =>
                Require(100_000, (await ann.Checks.FilterObjectsAsync(new() { Question = many })).Objects.Count)),
            0.5);
        var checks = await Sample.RateAsync(async client =>
        {
            var question = new Question { Permission = "read", Objects = { Ref($"M{client:D5}") } };
            Require(true, (await ann.Checks.HasAccessAsync(new() { Question = question })).Allowed);
        });
        report.Add("Single access checks", checks, 100 * checks.PerSecond / floors.G, "% of G", 20, isRate: true);
    }

    public static void Require<T>(T expected, T found)
    {
        if (!Equals(expected, found))
        {
            throw new InvalidOperationException($"Expected {expected}, but the answer was {found}.");
        }
    }

    private async Task ExpandAsync(Structure structure, int rows) =>
        Require(
            rows,
            await ann.Structures.Expand(new() { Structure = structure })
                .ReadAllAsync(part => new[] { part.Rows.Count(row => row.VersionId != 0) }).SumAsync());

    private Sample Add(string work, Sample sample, double target)
    {
        report.Add(work, sample, sample.Median / floors.Q, "x Q", target);
        return sample;
    }
}
