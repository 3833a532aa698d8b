using System.Text.Json;
using Plm.Platform.Errors;
using Plm.Platform.Events;
using Plm.Tests.Import;
using Plm.Tests.Workflow;
using Plm.Versioning.Structures;

namespace Plm.Tests.Guarantees;

public sealed class ParserPropertyTests
{
    private static readonly string[] Splinters =
    [
        "\0", "\"", "'", ",", ";", "\n", "\r", "\t", "-", ".", "{", "}", "[", "]", ":", "*a", "&a ", "!", "é",
        "9999999999999999999999", "1e9", " ",
    ];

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
    public void Designators_are_the_same_however_they_are_run_together()
    {
        var random = new Random(1);
        for (var round = 0; round < 500; round++)
        {
            var runs = Enumerable.Range(0, random.Next(1, 6)).Select(run =>
                (
                    Prefix: $"{"RCU"[random.Next(3)]}", First: (run * 20) + random.Next(1, 9),
                    Count: random.Next(1, 9))).ToList();
            var written = runs.Select(run =>
                run.Count == 1
                    ? $"{run.Prefix}{run.First}"
                    : $"{run.Prefix}{run.First}{"-|..| - ".Split('|')[random.Next(3)]}"
                        + $"{run.Prefix[..random.Next(2)]}{run.First + run.Count - 1}");

            Assert.Equal(
                runs.SelectMany(
                    run => Enumerable.Range(run.First, run.Count), (run, number) => $"{run.Prefix}{number}"),
                DesignatorList.Parse(string.Join(",|; | ".Split('|')[random.Next(3)], written)));
        }

        ReadOrRefused(
            ["R1-R9, C3..5"], text => Assert.InRange(DesignatorList.Parse(text).Count, 0, 20_000), mayAllPass: true);
    }

    /// <summary>Any other exception fails the test, with the text that caused it.</summary>
    private static void ReadOrRefused(string[] samples, Action<string> read, bool mayAllPass = false)
    {
        var (random, refused) = (new Random(1), 0);
        for (var round = 0; round < 1500; round++)
        {
            var text = samples[round % samples.Length];
            for (var cuts = random.Next(1, 4); cuts > 0; cuts--)
            {
                var at = random.Next(text.Length);
                text = text[..at] + Splinters[random.Next(Splinters.Length)]
                    + text[Math.Min(text.Length, at + random.Next(4))..];
            }

            var failure = Record.Exception(() => read(text));
            Assert.True(failure is null or RefusalException, $"{JsonSerializer.Serialize(text)}: {failure}");
            refused += failure is null ? 0 : 1;
        }

        Assert.InRange(refused, mayAllPass ? 0 : 1, 1499);
    }
}
