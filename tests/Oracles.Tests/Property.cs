using CsCheck;

namespace Oracles.Tests;

internal static class Property
{
    // CsCheck's seed fixes only its first iteration, so each case is a run of its own.
    public static void Check<T>(this Gen<T> generator, Action<T> assert, int cases = 20)
    {
        for (uint index = 1; index <= cases; index++)
        {
            generator.Sample(assert, seed: new PCG(index, index * 0x9E3779B97F4A7C15UL).ToString(), iter: 1, threads: 1);
        }
    }
}
