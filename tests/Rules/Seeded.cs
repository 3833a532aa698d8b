using CsCheck;

namespace Plm.Tests;

public static class Seeded
{
    /// <summary>
    /// Holds a property to the same cases in every run. After a failure, the remaining draws look for a smaller case,
    /// and the smallest is reported.
    /// </summary>
    public static void Check<T>(this Gen<T> cases, Action<T> property, int draws, Func<T, string> print = null) =>
        new Repeatable<T>(cases).Sample(property, iter: draws, threads: 1, print: print);

    /// <summary>CsCheck's own seed fixes only the first case of a run.</summary>
    private sealed class Repeatable<T>(Gen<T> cases) : Gen<T>
    {
        private readonly PCG _random = new(stream: 1, seed: 1);

        public override T Generate(PCG pcg, Size min, out Size size) => cases.Generate(_random, min, out size);
    }
}
