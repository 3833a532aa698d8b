using CsCheck;

namespace Plm.Tests;

/// <summary>CsCheck with the same cases in every run. Its own seed fixes only the first case.</summary>
public static class Seeded
{
    private const int DrawsToShrink = 50_000;

    /// <summary>Fails with the smallest case that it can find for which the property does not hold.</summary>
    public static void Check<T>(this Gen<T> cases, Action<T> property, int draws, Func<T, string> print = null)
    {
        try
        {
            new Repeatable<T>(cases, seed: 1).Sample(property, iter: draws, threads: 1, print: print);
        }
        catch (CsCheckException)
        {
            // CsCheck shrinks with the draws that are left, and tries only those that are smaller than the failure.
            new Repeatable<T>(cases, seed: 1).Sample(property, iter: draws + DrawsToShrink, threads: 1, print: print);
            throw;
        }
    }

    /// <summary>Cases for a test against a server, which is too slow to shrink them.</summary>
    public static List<T> Draw<T>(this Gen<T> cases, int count, uint seed)
    {
        var repeatable = new Repeatable<T>(cases, seed);
        return [.. Enumerable.Range(0, count).Select(index => repeatable.Generate(pcg: null, min: null, out _))];
    }

    private sealed class Repeatable<T>(Gen<T> cases, uint seed) : Gen<T>
    {
        private readonly PCG _random = new(stream: 1, seed);

        public override T Generate(PCG pcg, Size min, out Size size) => cases.Generate(_random, min, out size);
    }
}
