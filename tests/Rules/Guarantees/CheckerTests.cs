using System.Diagnostics;
using Plm.Rigs.Chaos;

namespace Plm.Tests.Guarantees;

public sealed class CheckerTests
{
    private static readonly Dictionary<string, Action<History>> Violations = new()
    {
        ["Lost"] = history => history.Acknowledged.Add("b"),
        ["Applied twice"] = history => history.Stored.Add("a"),
        ["Applied, and never acknowledged"] = history => history.Stored.Add("b"),
        ["Half a release"] = history => history.Readings.Add(["A", "B"]),
        ["Two holders"] = history => history.Holdings.Add(new("part", 2, 3, "cy")),
        ["Access after revocation"] = history => history.Accesses.Add(new("part", 11, 19)),
        ["Never delivered"] = history => history.Logged.Add("change/2"),
        ["Held up"] = history => history.UnrelatedCalls.Add(Seconds("check-out", 150, 156)),
        ["Unfinished"] = history => history.Unfinished.Add("process 1"),
        ["Damage"] = history => history.Damage.Add("Event 2 has been altered."),
    };

    public static TheoryData<string> Kinds => [.. Violations.Keys];

    [Theory, MemberData(nameof(Kinds))]
    public void The_checker_finds_each_kind_of_violation(string kind)
    {
        var history = new History
        {
            Acknowledged = { "a" },
            Stored = { "a" },

            Holdings = { new("part", 1, 5, "ann"), new("part", 5, 9, "bob"), new("other", 1, 9, "bob") },
            Revocations = { new("part", 10, 20) },
            Accesses = { new("part", 9, 12), new("part", 18, 21) },
            Logged = { "change/1" },
            Delivered = { "change/1", "change/1" },
            LargeJobs = { Seconds("import", 100, 200) },

            // Beside the job, one call is slower than usual but short, and another is long but no more than usual.
            UnrelatedCalls =
            {
                Seconds("check-out", 1, 1.1), Seconds("check-out", 110, 114), Seconds("bom", 2, 3),
                Seconds("bom", 120, 128),
            },
        };
        history.Readings.Add(["B", "B"]);
        Assert.Empty(Checker.ViolationsIn(history));

        Violations[kind](history);

        Assert.StartsWith($"{kind}:", Assert.Single(Checker.ViolationsIn(history)));
    }

    private static Span Seconds(string key, double from, double to) =>
        new(key, (long)(from * Stopwatch.Frequency), (long)(to * Stopwatch.Frequency));
}
