using MathNet.Numerics.Distributions;

namespace Oracles.Numerics;

internal static class Statistics
{
    /// <summary>How many deviations a χ² statistic lies above its mean, by the Wilson–Hilferty approximation.</summary>
    public static double ChiSquareScore(double statistic, double freedom)
    {
        double variance = 2 / (9 * freedom);
        return freedom <= 0 ? double.NegativeInfinity : (Math.Cbrt(statistic / freedom) - 1 + variance) / Math.Sqrt(variance);
    }

    /// <summary>The inverse: the χ² statistic that lies so many deviations up, as a multiple of its mean.</summary>
    public static double ChiSquareRatio(double score, double freedom)
    {
        double variance = 2 / (9 * freedom);
        return Math.Pow(Math.Max(0, 1 - variance + (score * Math.Sqrt(variance))), 3);
    }

    /// <summary>The deviations that any of so many normal statistics passes only with a given chance.</summary>
    public static double Threshold(double chance, double tests) => -Normal.InvCDF(0, 1, chance / Math.Max(1, tests));

    /// <summary>So many evenly spaced places among a total, from 0. Places repeat if they are more than that.</summary>
    public static int[] Spaced(int count, int total) =>
        [.. Enumerable.Range(0, count).Select(index => (int)((long)index * total / count))];

    /// <summary>At most so many items, evenly spaced.</summary>
    public static T[] Spaced<T>(int most, IReadOnlyList<T> all) =>
        Array.ConvertAll(Spaced(Math.Min(most, all.Count), all.Count), place => all[place]);

    /// <summary>Whole numbers that sum to a total, in proportion to weights.</summary>
    public static long[] Apportion(long total, IReadOnlyList<double> weights)
    {
        long[] shares = new long[weights.Count];
        double sum = weights.Sum();
        double running = 0;
        long given = 0;
        for (int index = 0; index < shares.Length; index++)
        {
            running += weights[index];
            shares[index] =
                (index == shares.Length - 1 ? total : (long)Math.Round(total * running / Math.Max(1e-300, sum))) - given;
            given += shares[index];
        }

        return shares;
    }
}
