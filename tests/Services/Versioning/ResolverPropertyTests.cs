using System.Collections.Immutable;
using Google.Protobuf.WellKnownTypes;
using Plm.Versioning.V1;

namespace Plm.Tests.Versioning;

/// <summary>
/// Random graphs and histories, against a resolver that recurses over plain lists. They are asked about after each
/// step, and again at the end as of each step.
/// </summary>
public sealed class ResolverPropertyTests
{
    private const int Parts = 6;

    [Theory, InlineData(1, Serving.OneProcess)]
    public async Task Expansion_totals_where_used_and_diff_agree_with_a_naive_resolver(int seed, Serving serving)
    {
        var (scene, random) = (await Scene.OnAsync(serving), new Random(seed));
        await scene.CreateAsync([.. Enumerable.Range(0, Parts).Select(part => $"{part}")]);
        var world = Enumerable.Repeat(ImmutableList.Create(new Revision(1, false, [], null)), Parts).ToImmutableList();
        var past = new List<View>();
        for (var step = 0; step < 60; step++)
        {
            // Each part first gets its lines and is released, so that the top always resolves.
            var (part, kind) = step < 2 * Parts ? (step / 2, step % 2) : (random.Next(Parts), random.Next(3));
            world = world.SetItem(part, await ChangeAsync(scene, random, world[part], part, kind));
            if (step < 2 * Parts)
            {
                continue;
            }

            // With no AsOf, the answers come through the cache. It holds all parts from the step before, one of them
            // stale, and after this wait it keeps that one too: the first read below reloads it, and the others hit.
            await scene.Server.AwaitEarlierTransactionsAsync();
            var live = DrawView(scene, random, world);
            await AssertAgreementAsync(scene, live, DrawView(scene, random, world));
            past.Add(live with { Question = new(live.Question) { AsOf = DateTime.UtcNow.ToTimestamp() } });
        }

        foreach (var (view, earlier) in past.Skip(1).Zip(past))
        {
            await AssertAgreementAsync(scene, view, earlier);
        }
    }

    private static View DrawView(Scene scene, Random random, ImmutableList<ImmutableList<Revision>> world)
    {
        var mode = random.Next(3);
        var serial = random.Next(10);
        var question = new Configuration
        {
            State = mode == 1 ? "released" : "",
            Effectivity = mode == 2 ? scene.Serial("0", $"{serial}") : null,
        };
        return new(question, new Naive(world, mode, serial));
    }

    /// <summary>The other view is what the first is compared with in a diff.</summary>
    private static async Task AssertAgreementAsync(Scene scene, View view, View other)
    {
        var (question, naive) = view;
        var structures = scene.Admin.Structures;
        var top = new Structure { Top = scene.Ref("0"), Configuration = question };
        var rows = await scene.RowsAsync("0", question);
        var totals = await structures.GetTotalsAsync(new() { Structure = top });
        var uses = await structures.WhereUsedAsync(
            new() { Part = scene.Ref("5"), Configuration = question, AllLevels = true });
        var diff = await structures.DiffStructuresAsync(
            new() { Before = new(top) { Configuration = other.Question }, After = top });

        var expected = naive.Rows(0, 0, 1, 1).ToList();
        Assert.Equal(
            expected.Select(row => $"{row.Level} {row.Part} {naive.Label(row.Part)} {row.Own}"),
            rows.Select(row => scene.Plain($"{row.Level} {row.Number} {row.Revision}.{row.Iteration} {row.Quantity}")));
        Assert.Equal(
            expected.Skip(1).Where(row => naive.Lines(row.Part).Count == 0).GroupBy(row => row.Part)
                .Select(leaf => $"{leaf.Key} {leaf.Sum(row => row.Total)}").Order(),
            totals.Totals.Select(total => scene.Plain($"{total.Number} {total.Quantity}")));
        Assert.Equal(
            naive.Uses(5).Distinct().Order(),
            uses.Uses.Select(use => scene.Plain($"{use.Number}{use.Revision}>{use.Child}")).Order());
        Assert.Equal(
            naive.Differences(other.Naive, 0).Distinct().Order(),
            diff.Differences.Select(one => scene.Plain(Describe(one))).Order());
    }

    private static string Describe(Difference difference) => difference switch
    {
        { Kind: DifferenceKind.Revised, Before: "" } => $"Hole >{difference.Number}",
        { Kind: DifferenceKind.Revised } => $"Revised >{difference.Number}",
        _ => $"{difference.Kind} {difference.Parent}>{difference.Number}",
    };

    private static async Task<ImmutableList<Revision>> ChangeAsync(
        Scene scene, Random random, ImmutableList<Revision> revisions, int part, int kind)
    {
        var last = revisions[^1];
        if (kind == 2 && last.Released && part > 0)
        {
            var start = random.Next(8);
            var units = Enumerable.Range(start, random.Next(1, 6)).ToImmutableHashSet();
            await scene.Admin.Effectivity.SetEffectivityAsync(new()
            {
                Objects = { scene.Ref($"{part}") },
                Effectivity = scene.Serial("0", $"{start}-{units.Max()}"),
            });

            // Earlier revisions keep theirs here, since the latest that has a unit is picked, and gives back the rest.
            return revisions.SetItem(revisions.Count - 1, last with { Units = units });
        }

        if (last.Released)
        {
            await scene.ReviseAsync($"{part}");
            return revisions.Add(new(1, false, last.Lines, null));
        }

        if (kind == 1 || part == Parts - 1)
        {
            await scene.SetStateAsync($"{part}", "released");
            return revisions.Replace(last, last with { Released = true }, ReferenceEqualityComparer.Instance);
        }

        var lines = Enumerable.Range(part + 1, Parts - part - 1)
            .Where(_ => random.Next(2) == 0).DefaultIfEmpty(part + 1)
            .ToImmutableSortedDictionary(child => child, _ => random.Next(1, 4));
        var changed =
            (await scene.ImportAsync([.. lines.Select(line => $"{part} {line.Key} {line.Value}")])).PartsChanged;
        Assert.Equal(lines.SequenceEqual(last.Lines) ? 0 : 1, changed);
        return revisions.SetItem(
            revisions.Count - 1, last with { Iteration = last.Iteration + changed, Lines = [.. lines] });
    }

    /// <summary>A question, and the resolver that knows its answer.</summary>
    private sealed record View(Configuration Question, Naive Naive);

    private sealed record Revision(
        int Iteration, bool Released, KeyValuePair<int, int>[] Lines, ImmutableHashSet<int> Units);

    /// <summary>The mode is 0 for the latest, 1 for the latest released, and 2 for a serial.</summary>
    private sealed class Naive(ImmutableList<ImmutableList<Revision>> world, int mode, int serial)
    {
        public string Label(int part) =>
            Pick(part) is >= 0 and var index ? $"{(char)('A' + index)}.{world[part][index].Iteration}" : ".0";

        public Dictionary<int, int> Lines(int part) =>
            Pick(part) < 0 ? [] : world[part][Pick(part)].Lines.ToDictionary();

        public IEnumerable<(int Level, int Part, int Own, int Total)> Rows(int level, int part, int own, int total) =>
            Lines(part).SelectMany(line => Rows(level + 1, line.Key, line.Value, total * line.Value))
                .Prepend((level, part, own, total));

        public IEnumerable<string> Uses(int child) =>
            from parent in Enumerable.Range(0, Parts)
            from revision in Mattering(parent)
            where world[parent][revision].Lines.Any(line => line.Key == child)
            from use in Uses(parent).Append($"{parent}{(char)('A' + revision)}>{child}")
            select use;

        public string[] Differences(Naive earlier, int part)
        {
            var (was, now) = (earlier.Lines(part), Lines(part));
            var own = earlier.Label(part) == Label(part) ? [] : new[] { $"Revised >{part}" };
            return earlier.Pick(part) < 0 || Pick(part) < 0 ? own :
            [
                .. own,
                .. now.Keys.Except(was.Keys).Select(child => $"Added {part}>{child}"),
                .. now.Keys.Except(was.Keys).SelectMany(Holes),
                .. was.Keys.Except(now.Keys).Select(child => $"Removed {part}>{child}"),
                .. was.Keys.Intersect(now.Keys)
                .Where(child => was[child] != now[child]).Select(child => $"Quantity {part}>{child}"),
                .. was.Keys.Intersect(now.Keys).SelectMany(child => Differences(earlier, child)),
            ];
        }

        /// <summary>What an added part brings with it that resolves to nothing.</summary>
        private IEnumerable<string> Holes(int part) =>
            Pick(part) < 0 ? [$"Hole >{part}"] : Lines(part).Keys.SelectMany(Holes);

        /// <summary>With no question: the latest, and whatever a date or a serial from 1 on picks.</summary>
        private IEnumerable<int> Mattering(int part)
        {
            var first = world[part].Any(one => one.Units?.Contains(0) == true) ? 0 : 1;
            Naive[] questions = mode > 0
                ? [this]
                : [this, new(world, 1, 0), .. Enumerable.Range(first, 15).Select(unit => new Naive(world, 2, unit))];
            return questions.Select(question => question.Pick(part)).Except([-1]);
        }

        private int Pick(int part) => mode < 2 ? world[part].FindLastIndex(one => mode == 0 || one.Released)
            : world[part].FindLastIndex(one => one.Released
                && one.Units?.Contains(serial) == true) is >= 0 and var match ? match
            : world[part].FindLastIndex(one => one.Released && one.Units is null);
    }
}
