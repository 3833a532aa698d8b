using CsCheck;
using Plm.Effectivity.Model;

namespace Plm.Tests.Effectivity;

/// <summary>Holds the ranges of a format to plain sets of numbers, which count its values from a first one.</summary>
internal sealed class RangeAlgebra(RangeFormat format, string first)
{
    /// <summary>Past every closed range, so it stands for an open end.</summary>
    private const int Beyond = 40;

    private static readonly Gen<Run[]> Runs = Gen.Select(Gen.Int[0, 29], Gen.Int[0, 6])
        .Select((start, length) => new Run(start, length == 6 ? Beyond : start + length))
        .Array[1, 4];

    private readonly List<string> _keys =
        [.. Enumerable.Range(0, Beyond + 1).Select(step => format.Add(format.KeyOf(first), step))];

    public void Check(int draws) => Gen.Select(Runs, Runs).Check(
        pair => Compare(pair.Item1, pair.Item2), draws, pair => $"{TextOf(pair.Item1)} and {TextOf(pair.Item2)}");

    private static IEnumerable<int> NumbersOf(Run[] runs) =>
        runs.SelectMany(run => Enumerable.Range(run.Start, run.End - run.Start + 1));

    private void Compare(Run[] leftRuns, Run[] rightRuns)
    {
        var left = RangeSet.Parse(format, TextOf(leftRuns));
        var right = RangeSet.Parse(format, TextOf(rightRuns));

        Assert.Equal(NumbersOf(leftRuns).Except(NumbersOf(rightRuns)).Order(), MembersOf(left.Except(right)));
        Assert.Equal(NumbersOf(leftRuns).Union(NumbersOf(rightRuns)).Order(), MembersOf(left.Union(right)));
        Assert.Equal(NumbersOf(leftRuns).Intersect(NumbersOf(rightRuns)).Order(), MembersOf(left.Intersect(right)));
    }

    private string TextOf(Run[] runs) => string.Join(',', runs.Select(run =>
        $"{format.ValueOf(_keys[run.Start])}..{(run.End == Beyond ? "" : format.ValueOf(_keys[run.End]))}"));

    /// <summary>Goes through the set's text, so that printing and parsing are checked too.</summary>
    private IEnumerable<int> MembersOf(RangeSet set)
    {
        var intervals = set.Intervals.Count == 0 ? [] : RangeSet.Parse(format, $"{set}").Intervals;
        return Enumerable.Range(0, Beyond + 1).Where(number => intervals.Any(
            one => string.CompareOrdinal(one.Start, _keys[number]) <= 0 && one.Reaches(_keys[number])));
    }

    private sealed record Run(int Start, int End);
}
