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

    /// <summary>
    /// The mean and variance of max(0, X) for a normal X: what is lost by passing over an option that seems worse.
    /// </summary>
    public static (double Mean, double Variance) PositivePart(double mean, double variance)
    {
        if (mean * mean >= 25 * variance)
        {
            return mean > 0 ? (mean, variance) : (0, 0);
        }

        double deviation = Math.Sqrt(variance),
            score = mean / deviation,
            chance = Normal.CDF(0, 1, score);
        double first = (mean * chance) + (deviation * Normal.PDF(0, 1, score));
        return (first, Math.Max(0, (mean * first) + (variance * chance) - (first * first)));
    }

    /// <summary>Whole numbers that sum to a total, in proportion to weights.</summary>
    public static int[] Apportion(int total, IReadOnlyList<double> weights)
    {
        int[] shares = new int[weights.Count];
        double sum = weights.Sum(),
            running = 0;
        for (int index = 0, given = 0; index < shares.Length; index++)
        {
            running += weights[index];
            shares[index] = (index == shares.Length - 1 ? total : (int)Math.Round(total * running / sum)) - given;
            given += shares[index];
        }

        return shares;
    }
}
