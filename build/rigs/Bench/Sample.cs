using System.Collections.Concurrent;
using System.Diagnostics;

namespace Plm.Rigs.Bench;

/// <summary>The times that some runs took, in seconds, and how many were done each second.</summary>
internal sealed record Sample(double Median, double P99, int Runs, double PerSecond)
{
    public static Sample Of(IEnumerable<double> times, double elapsed)
    {
        var sorted = times.Order().ToList();
        return new(sorted[sorted.Count / 2], sorted[(int)(sorted.Count * 0.99)], sorted.Count, sorted.Count / elapsed);
    }

    public static async Task<Sample> TimeAsync(int runs, Func<Task> work)
    {
        var times = new List<double>();
        while (times.Count < runs)
        {
            times.Add(await SecondsAsync(work));
        }

        return Of(times, times.Sum());
    }

    /// <summary>Sixteen clients, each given its number, for four seconds after two of warming up.</summary>
    public static async Task<Sample> RateAsync(Func<int, Task> work)
    {
        var times = new ConcurrentBag<double>();
        var clock = Stopwatch.StartNew();
        await Task.WhenAll(Enumerable.Range(0, 16).Select(async client =>
        {
            while (clock.Elapsed.TotalSeconds < 6)
            {
                if (await SecondsAsync(() => work(client)) is var time && clock.Elapsed.TotalSeconds > 2)
                {
                    times.Add(time);
                }
            }
        }));
        return Of(times, clock.Elapsed.TotalSeconds - 2);
    }

    public static async Task<double> SecondsAsync(Func<Task> work)
    {
        var start = Stopwatch.GetTimestamp();
        await work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
