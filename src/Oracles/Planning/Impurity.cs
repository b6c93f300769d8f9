using System.Runtime.CompilerServices;
using Oracles.Numerics;

namespace Oracles.Planning;

/// <summary>
/// Tests what the replay planner assumes: that a cluster's members occur in the same proportions however it was entered.
/// They do not when the oracle confuses states, or the bound on states is too low.
/// </summary>
internal static class Impurity
{
    private const double Significant = 4;

    /// <summary>
    /// The root mean square by which the way in shifts the distribution of groups; 0 unless that is beyond chance.
    /// </summary>
    /// <param name="counts">Observations, as <c>[cluster][way in * groups + group]</c>.</param>
    /// <param name="groups">The number of groups.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Of(double[][] counts, int groups)
    {
        (double excess, double statistic, double freedom, double total) = (0, 0, 0, 0);
        foreach (double[] cluster in counts)
        {
            double[] overall = new double[groups];
            (double size, double squares, int ways) = (0, 0, 0);
            for (int start = 0; start < cluster.Length; start += groups)
            {
                (double count, double square) = (0, 0);
                for (int group = 0; group < groups; group++)
                {
                    (count, square) = (
                        count + cluster[start + group],
                        square + (cluster[start + group] * cluster[start + group])
                    );
                    overall[group] += cluster[start + group];
                }

                (size, squares, ways) = count > 0 ? (size + count, squares + (square / count), ways + 1) : (size, squares, ways);
            }

            // An analysis of variance on one-hot groups, by the way in.
            double pooled = size > 0 ? Greedy.Expectation(overall, overall) / size : 0,
                variance = size > 1 ? (size - pooled) / (size - 1) : 0;
            total += size;
            if (variance > 0)
            {
                (excess, statistic, freedom) = (
                    excess + squares - pooled - ((ways - 1) * variance),
                    statistic + ((squares - pooled) / variance),
                    freedom + ways - 1
                );
            }
        }

        return Statistics.ChiSquareScore(statistic, freedom) > Significant ? Math.Sqrt(Math.Max(0, excess) / (2 * total)) : 0;
    }
}
