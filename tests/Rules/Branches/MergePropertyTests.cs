using CsCheck;
using Plm.Versioning.Model;

namespace Plm.Tests.Branches;

/// <summary>A thing is an attribute, a file or a line. Several lines may have one child.</summary>
public sealed class MergePropertyTests
{
    private const int Things = 12;
    private const int Draws = 2000;

    /// <summary>Each thing's value on the three sides, with 0 for absent.</summary>
    private static readonly Gen<(int[] Ancestor, int[] Ours, int[] Theirs)> Sides =
        Gen.Select(Gen.Int[0, 3], Edit(oneIn: 3), Edit(oneIn: 2)).Array[Things].Select(things => (
            things.Select(thing => thing.Item1).ToArray(),
            things.Select(thing => thing.Item2 ?? thing.Item1).ToArray(),
            things.Select(thing => thing.Item3 ?? thing.Item1).ToArray()));

    [Fact]
    public void An_untouched_side_changes_nothing() => Sides.Check(
        sides =>
        {
            var (ancestor, edited, _) = sides;

            Assert.Equal(edited, Merge(ancestor, edited, ancestor).Result);
            Assert.Equal(edited, Merge(ancestor, ancestor, edited).Result);
            Assert.Empty(Merge(ancestor, edited, edited).Conflicts);
        },
        Draws);

    [Fact]
    public void Disjoint_edits_commute() => Sides.Check(
        sides =>
        {
            var (ancestor, ours, drawn) = sides;
            int[] theirs = [.. ancestor.Select((value, thing) => ours[thing] != value ? value : drawn[thing])];
            var expected = ancestor.Select((value, thing) => ours[thing] != value ? ours[thing] : theirs[thing]);

            Assert.Equal(expected, Merge(ancestor, ours, theirs).Result);
            Assert.Equal(expected, Merge(ancestor, theirs, ours).Result);
            Assert.Empty(Merge(ancestor, ours, theirs).Conflicts);
        },
        Draws);

    [Fact]
    public void No_edit_vanishes_without_a_conflict_and_a_choice_takes_one_side_whole() => Sides.Check(
        sides =>
        {
            var (ancestor, ours, theirs) = sides;
            var clashes = Enumerable.Range(0, Things)
                .Count(n => new[] { ancestor[n], ours[n], theirs[n] }.Distinct().Count() == 3);
            IEnumerable<int> Favouring(int[] winner, int[] loser) =>
                ancestor.Select((value, thing) => winner[thing] != value ? winner[thing] : loser[thing]);

            Assert.Equal(clashes, Merge(ancestor, ours, theirs).Conflicts.Count);
            Assert.Equal(Favouring(ours, theirs), Merge(ancestor, ours, theirs, "ours").Result);
            Assert.Equal(Favouring(theirs, ours), Merge(ancestor, ours, theirs, "theirs").Result);
        },
        Draws);

    [Fact]
    public void Unlabelled_lines_of_few_children_keep_the_structure_rules_and_every_addition()
    {
        static Gen<List<Line>> Lines(int firstId, int least, int most) => Gen.Int[1, 3].Array[least, most].Select(
            children => children.Select((child, index) => Numbered(firstId + index, child)).ToList());
        static Gen<List<Line>> Edited(List<Line> lines, int firstId) => Gen.Select(
            Gen.Int[0, 3].Array[lines.Count],
            Lines(firstId, 0, 2),
            (fates, added) => lines.Where((_, index) => fates[index] > 0).Concat(added).ToList());
        static Content Of(List<Line> lines) => Content.Empty with { Lines = lines };

        var cases = Lines(1, 4, 4).SelectMany(
            lines => Gen.Select(Edited(lines, 10), Edited(lines, 20), (ours, theirs) => (lines, ours, theirs)));
        cases.Check(
            sides =>
            {
                var (ancestor, ours, theirs) = sides;
                var merge = new ThreeWayMerge(new Dictionary<string, string>());

                var lines = merge.Merge(Of(ancestor), Of(ours), Of(theirs)).Lines;

                Assert.Distinct(lines.Select(line => line.Id));
                Assert.Subset(ours.Concat(theirs).ToHashSet(), lines.ToHashSet());
                var expected = ours.Union(theirs)
                    .Where(line => !ancestor.Contains(line) || (ours.Contains(line) && theirs.Contains(line)));
                Assert.True(merge.Conflicts.Count > 0 || lines.ToHashSet().SetEquals(expected));
            },
            Draws);
    }

    /// <summary>A new value for a thing, or null to leave it.</summary>
    private static Gen<int?> Edit(int oneIn) =>
        Gen.Select(Gen.Int[1, oneIn], Gen.Int[0, 3], (die, value) => die == oneIn ? value : (int?)null);

    private static Line Numbered(int id, int child) =>
        new(new MasterId(child)) { Id = new(id), Quantity = Quantity.Parse($"{id}") };

    private static (int[] Result, List<MergeConflict> Conflicts) Merge(
        int[] ancestor, int[] ours, int[] theirs, string side = null)
    {
        Content Of(int[] values, int firstNewId)
        {
            var present = Enumerable.Range(0, Things).Where(n => values[n] > 0).ToLookup(n => Math.Min(n / 3, 2));
            return new(
                AttributeSet.Of(present[0].ToDictionary(n => $"{n}", n => $"{values[n]}")),
                [.. present[1].Select(n => new StoredFile($"{n}", "", values[n]))],
                [],
                [.. present[2].Select(n => new Line(new MasterId(n % 4))
                {
                    Id = new(ancestor[n] > 0 ? n : firstNewId + n),
                    Quantity = Quantity.Parse($"{values[n]}"),
                    FindNumber = $"{n}",
                })]);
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
