using System.Text.Json;
using CsCheck;
using Plm.Platform.Errors;
using Plm.Platform.Events;
using Plm.Tests.Import;
using Plm.Tests.Workflow;
using Plm.Versioning.Model;

namespace Plm.Tests.Guarantees;

public sealed class ParserPropertyTests
{
    private static readonly string[] Splinters =
    [
        "\0", "\"", "'", ",", ";", "\n", "\r", "\t", "-", ".", "{", "}", "[", "]", ":", "*a", "&a ", "!", "é",
        "9999999999999999999999", "1e9", " ",
    ];

    private static readonly Gen<Cut> Cuts = Gen.Select(
        Gen.Int[0, 999],
        Gen.Int[0, 3],
        Gen.OneOf(Splinters),
        (place, length, splinter) => new Cut(place, length, splinter));

    private static readonly Gen<Run> Runs = Gen.Select(
        Gen.OneOf("R", "C", "U"),
        Gen.Int[1, 8],
        Gen.Int[1, 8],
        Gen.OneOf("-", "..", " - "),
        Gen.Bool,
        (prefix, first, count, dash, repeatsPrefix) => new Run(prefix, first, count, dash, repeatsPrefix));

    [Fact]
    public void A_damaged_table_is_read_or_refused() => ReadOrRefused(
        [
            "Level,PN,Qty,Unit,Designators\n0,T,1,,\n1,A,2,ea,R1-R2\n2,B,0.5,m,\n1,\"C, long\",1,,C1\n",
            "Parent;Child;Qty\nT;A;1,5\nA;B;2\n", "Item\tPN\tQty\n1\tA\t1\n1.1\tB\t2\n2\tC\t1\n",
        ],
        text => SampleBom.Read(SampleBom.Request(text)));

    [Fact]
    public void A_damaged_template_is_read_or_refused() => ReadOrRefused(
        [
            Play.Around("kind: task, role: three, votes: [yes, no], tally: 51%, default: no, deadline: 5d"),
            Play.Around("kind: expression, set: { n: 'n + 1' }", "variables: { n: number }"),
        ],
        text => Play.Check(text));

    [Fact]
    public void Aliases_and_nesting_cannot_blow_up()
    {
        var doubling = string.Concat(
            Enumerable.Range(1, 40).Select(level => $"a{level}: &a{level} [*a{level - 1}, *a{level - 1}]\n"));

        Assert.All(
            [$"a0: &a0 [x]\n{doubling}", $"nodes: {new string('[', 100_000)}", "nodes: &a [*a]"],
            text => Assert.Throws<RefusalException>(() => Play.Check(text)));
    }

    [Fact]
    public void Designators_are_the_same_however_they_are_run_together() =>
        Gen.Select(Runs.Array[1, 5], Gen.OneOf(",", "; ", " ")).Check(
            drawn =>
            {
                // Each run gets a score of numbers to itself, so that none is named twice.
                var runs = drawn.Item1.Select((run, index) => run with { First = run.First + (20 * index) }).ToList();

                var parsed = DesignatorList.Parse(string.Join(drawn.Item2, runs.Select(run => run.Written)));

                Assert.Equal(runs.SelectMany(run => run.Designators), parsed);
            },
            draws: 500);

    [Fact]
    public void A_damaged_list_of_designators_stays_short_or_is_refused() => ReadOrRefused(
        ["R1-R9, C3..5"], text => Assert.InRange(DesignatorList.Parse(text).Count, 0, 20_000), mayAllPass: true);

    /// <summary>Any other exception fails the test, with the least damage that causes it.</summary>
    private static void ReadOrRefused(string[] samples, Action<string> read, bool mayAllPass = false)
    {
        const int Draws = 1500;
        var refused = 0;
        var damaged = Gen.Select(
            Gen.OneOf(samples),
            Cuts.Array[1, 3],
            (sample, cuts) => cuts.Aggregate(sample, (text, cut) => cut.ApplyTo(text)));

        damaged.Check(
            text =>
            {
                try
                {
                    read(text);
                }
                catch (RefusalException)
                {
                    refused++;
                }
            },
            Draws,
            print: text => JsonSerializer.Serialize(text));

        Assert.InRange(refused, mayAllPass ? 0 : 1, Draws - 1);
    }

    /// <summary>Puts a splinter in place of a few characters. The place is in thousandths of the text.</summary>
    private sealed record Cut(int Place, int Length, string Splinter)
    {
        public string ApplyTo(string text)
        {
            var at = Place * text.Length / 1000;
            return text[..at] + Splinter + text[Math.Min(text.Length, at + Length)..];
        }
    }

    private sealed record Run(string Prefix, int First, int Count, string Dash, bool RepeatsPrefix)
    {
        public IEnumerable<string> Designators => Enumerable.Range(First, Count).Select(number => $"{Prefix}{number}");

        public string Written => Count == 1 ? $"{Prefix}{First}" : $"{Prefix}{First}{Dash}{Last}";

        private string Last => $"{(RepeatsPrefix ? Prefix : "")}{First + Count - 1}";
    }
}
