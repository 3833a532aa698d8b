using Plm.Platform.Events;
using Plm.Versioning.Iterations;
using Plm.Versioning.Objects;
using Plm.Versioning.Structures;

namespace Plm.Tests.Branches;

/// <summary>A thing is an attribute, a file or a line. Several lines may have one child.</summary>
public sealed class MergePropertyTests
{
    private const int Things = 12;

    private static readonly IEnumerable<int> Seeds = Enumerable.Range(0, 2000);

    [Fact]
    public void An_untouched_side_changes_nothing() => Assert.All(Seeds, seed =>
    {
        var (ancestor, edited, _) = Draw(seed, disjoint: false);

        Assert.Equal(edited, Merge(ancestor, edited, ancestor).Result);
        Assert.Equal(edited, Merge(ancestor, ancestor, edited).Result);
        Assert.Empty(Merge(ancestor, edited, edited).Conflicts);
    });

    [Fact]
    public void Disjoint_edits_commute() => Assert.All(Seeds, seed =>
    {
        var (ancestor, ours, theirs) = Draw(seed, disjoint: true);
        var expected = ancestor.Select((value, thing) => ours[thing] != value ? ours[thing] : theirs[thing]);

        Assert.Equal(expected, Merge(ancestor, ours, theirs).Result);
        Assert.Equal(expected, Merge(ancestor, theirs, ours).Result);
        Assert.Empty(Merge(ancestor, ours, theirs).Conflicts);
    });

    [Fact]
    public void No_edit_vanishes_without_a_conflict_and_a_choice_takes_one_side_whole() => Assert.All(Seeds, seed =>
    {
        var (ancestor, ours, theirs) = Draw(seed, disjoint: false);
        var clashes = Enumerable.Range(0, Things)
            .Count(n => new[] { ancestor[n], ours[n], theirs[n] }.Distinct().Count() == 3);
        IEnumerable<int> Favouring(int[] winner, int[] loser) =>
            ancestor.Select((value, thing) => winner[thing] != value ? winner[thing] : loser[thing]);

        Assert.Equal(clashes, Merge(ancestor, ours, theirs).Conflicts.Count);
        Assert.Equal(Favouring(ours, theirs), Merge(ancestor, ours, theirs, "ours").Result);
        Assert.Equal(Favouring(theirs, ours), Merge(ancestor, ours, theirs, "theirs").Result);
    });

    [Fact]
    public void Unlabelled_lines_of_few_children_keep_the_structure_rules_and_every_addition() =>
        Assert.All(Seeds, seed =>
    {
        var random = new Random(seed);
        BomLine Line(int id) => new(id, random.Next(3), Quantity.Parse($"{id}"), "ea", "", "", AttributeSet.None);
        List<BomLine> Edit(List<BomLine> lines, int firstId) =>
            [.. lines.Where(_ => random.Next(4) > 0), .. Enumerable.Range(firstId, random.Next(3)).Select(Line)];
        static Content Of(List<BomLine> lines) => new(AttributeSet.None, [], [], lines);
        var ancestor = Enumerable.Range(1, 4).Select(Line).ToList();
        var (ours, theirs) = (Edit(ancestor, 10), Edit(ancestor, 20));
        var merge = new ThreeWayMerge(new Dictionary<string, string>());

        var lines = merge.Merge(Of(ancestor), Of(ours), Of(theirs)).Lines;

        Assert.Distinct(lines.Select(line => line.Id));
        Assert.Subset(ours.Concat(theirs).ToHashSet(), lines.ToHashSet());
        var expected = ours.Union(theirs)
            .Where(line => line.Id >= 10 || (ours.Contains(line) && theirs.Contains(line)));
        Assert.True(merge.Conflicts.Count > 0 || lines.ToHashSet().SetEquals(expected), $"seed {seed}");
    });

    /// <summary>Each thing's value, with 0 for absent.</summary>
    private static (int[] Ancestor, int[] Ours, int[] Theirs) Draw(int seed, bool disjoint)
    {
        var random = new Random(seed);
        var ancestor = Enumerable.Range(0, Things).Select(_ => random.Next(4)).ToArray();
        var ours = Array.ConvertAll(ancestor, value => random.Next(3) == 0 ? random.Next(4) : value);
        int[] theirs = [.. ancestor.Select(
            (value, n) => random.Next(2) == 0 && !(disjoint && ours[n] != value) ? random.Next(4) : value)];
        return (ancestor, ours, theirs);
    }

    private static (int[] Result, List<MergeConflict> Conflicts) Merge(
        int[] ancestor, int[] ours, int[] theirs, string side = null)
    {
        Content Of(int[] values, int firstNewId)
        {
            var present = Enumerable.Range(0, Things).Where(n => values[n] > 0).ToLookup(n => Math.Min(n / 3, 2));
            return new(
                AttributeSet.Of(present[0].ToDictionary(n => $"{n}", n => $"{values[n]}")),
                [.. present[1].Select(n => new AttachedFile { Name = $"{n}", Size = values[n] })],
                [],
                [.. present[2].Select(n => new BomLine(
                    ancestor[n] > 0 ? n : firstNewId + n,
                    n % 4,
                    Quantity.Parse($"{values[n]}"),
                    "ea",
                    $"{n}",
                    "",
                    AttributeSet.None))]);
        }

        var merge = new ThreeWayMerge(side is null ? new Dictionary<string, string>() : new() { ["*"] = side });
        var merged = merge.Merge(Of(ancestor, 0), Of(ours, 100), Of(theirs, 200));
        var values = merged.Attributes.ToDictionary().Select(one => (one.Key, one.Value))
            .Concat(merged.Files.Select(file => (file.Name, $"{file.Size}")))
            .Concat(merged.Lines.Select(line => (line.FindNumber, $"{line.Quantity}")))
            .ToDictionary();
        return ([.. Enumerable.Range(0, Things)
            .Select(n => (int)Exact(values.GetValueOrDefault($"{n}", "0")))], merge.Conflicts);
    }
}
