using CsCheck;
using Plm.Versioning.Model;
using Plm.Versioning.Resolving;

namespace Plm.Tests.Versioning;

/// <summary>
/// The picker against a model in which a range is a set of the values 1 to 4, and which finds what is assumed by trying
/// every combination of values for all that is unsaid.
/// </summary>
public sealed class PickerPropertyTests
{
    private const int Highest = 4;
    private const int Today = 2;
    private const int Unsaid = 0;

    // A unit has a value for each of these. The question can say the first two.
    private const int Date = 0;
    private const int Serial = 1;
    private static readonly string[] Prefixes = ["date:", "", "lot:", "Z:"];

    // Each value is a bit, and null is no range.
    private static readonly Gen<int?> Ranges =
        Gen.Select(Gen.Int[0, 2], Gen.Int[0, 15], (chance, bits) => chance == 0 ? bits : (int?)null);

    private static readonly Gen<Revision[]> Histories = Gen.Select(
            Gen.Int[0, 3], Gen.Int[0, 5], Gen.Int[0, 3], Ranges.Array[Prefixes.Length],
            (kind, state, view, ranges) => new Revision(kind == 0, state > 0, view == 0, ranges))
        .Array[1, 5];

    [Fact]
    public void The_pick_follows_the_rule_and_is_assumed_exactly_when_something_unsaid_could_change_it() =>
        Gen.Select(Histories, Gen.Int[Unsaid, Highest], Gen.Int[Unsaid, Highest]).Check(
            one =>
            {
                var (history, serial, day) = one;
                var isDayAssumed = day == Unsaid && serial != Unsaid;
                int[] asked = [day == Unsaid ? Today : day, serial, Unsaid, Unsaid];
                var unit = new AskedUnit(Given.IdOf("T"), ValueOf(Date, asked[Date]))
                {
                    Named = serial == Unsaid ? null : ValueOf(Serial, serial),
                    IsDayAssumed = isDayAssumed,
                };

                var pick = new VersionPicker(state: null, unit, [new("Manufacturing"), new("Design")])
                    .Choose(VersionsOf(history));

                var expected = PickOf(history, asked);
                var open = Enumerable.Range(0, asked.Length)
                    .Where(scope => asked[scope] == Unsaid || (scope == Date && isDayAssumed)).ToList();
                var deciding = open.Where(scope => Units(asked, [scope]).Any(it => PickOf(history, it) != expected));
                Assert.Equal(expected, pick.Version?.Id.Value - 1);
                Assert.Equal(Units(asked, open).Any(it => PickOf(history, it) != expected), pick.DependsOn is not null);
                Assert.Equal(
                    deciding.Select(scope => ValueOf(scope, 1).Stamp.Scope).ToHashSet(), [.. pick.DependsOn ?? []]);
                Assert.False(pick.Version?.Ranges.Count > 0 && pick.Reason.Contains("no range"), pick.Reason);
            },
            draws: 3_000,
            one => $"{string.Join("; ", one.Item1.Select(TextOf))}, asked serial {one.Item2} on day {one.Item3}");

    /// <summary>The unit with each value, and with none, in each of the open scopes.</summary>
    private static IEnumerable<int[]> Units(int[] asked, List<int> open) => open.Aggregate(
        (IEnumerable<int[]>)[asked],
        (units, scope) =>
            from unit in units
            from value in Enumerable.Range(1, Highest).Append(asked[scope])
            select (int[])[.. unit[..scope], value, .. unit[(scope + 1)..]]);

    /// <summary>The history is in the order of release.</summary>
    private static long? PickOf(Revision[] history, int[] unit)
    {
        IEnumerable<bool> Verdicts(Revision revision) =>
            from scope in Enumerable.Range(0, unit.Length)
            where revision.Ranges[scope] is not null && unit[scope] != Unsaid
            select Has(revision.Ranges[scope].Value, unit[scope]);

        foreach (var isDownstream in new[] { true, false })
        {
            var left = history.Index()
                .Where(one => one.Item.IsReleased && one.Item.IsDownstream == isDownstream)
                .Where(one => Verdicts(one.Item).All(has => has))
                .Where(one => !one.Item.IsOneOff || Verdicts(one.Item).Any())
                .ToList();
            if (left.Count > 0)
            {
                return left.LastOrDefault(one => Verdicts(one.Item).Any(), left[^1]).Index;
            }
        }

        return null;
    }

    private static bool Has(int bits, int value) => (bits & (1 << (value - 1))) != 0;

    private static AskedValue ValueOf(int scope, int value) =>
        new(GivenRanges.Stamp($"{Prefixes[scope]}{value}-{value}"), $"value {value}");

    private static List<VersionSummary> VersionsOf(Revision[] history) =>
        [.. GivenRanges.Revisions(string.Join("; ", history.Select(TextOf))).OrderBy(version => version.Rank)];

    private static string TextOf(Revision revision, int index)
    {
        string[] words =
        [
            revision.IsOneOff ? $"A-{index}" : $"R{index}",
            revision.IsReleased ? $"t={index}" : "in-work",
            revision.IsDownstream ? "@Manufacturing" : "@Design",
            .. revision.Ranges.Zip(Prefixes).Where(one => one.First is not null)
                .Select(one => one.Second + RangesOf(one.First.Value)),
        ];
        return string.Join(' ', words);
    }

    /// <summary>Merged, as stamps have them. The highest value stands for all from there on.</summary>
    private static string RangesOf(int bits)
    {
        var values = Enumerable.Range(1, Highest).Where(value => Has(bits, value)).ToList();
        var starts = values.Where(value => !values.Contains(value - 1));
        var ends = values.Where(value => !values.Contains(value + 1));
        var ranges = starts.Zip(ends, (start, end) => end == Highest ? $"{start}-" : $"{start}-{end}");
        return string.Join(',', ranges.DefaultIfEmpty("none"));
    }

    private sealed record Revision(bool IsOneOff, bool IsReleased, bool IsDownstream, int?[] Ranges);
}
