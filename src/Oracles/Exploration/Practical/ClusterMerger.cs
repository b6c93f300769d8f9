using Oracles.Numerics;

namespace Oracles.Exploration;

/// <summary>
/// The default's threshold: clusters share a policy unless the ways into them differ by more than sampling noise.
/// </summary>
internal static class ClusterMerger
{
    // In deviations. A needless split only costs samples, but a wrong merge loses a state.
    private const double Significant = 2.5;

    /// <summary>
    /// At most <paramref name="limit"/> sets of clusters, from counts laid out as <c>[group][action * clusters +
    /// cluster]</c>.
    /// </summary>
    public static int[][] Merge(double[][] counts, int clusters, int limit)
    {
        double[] flat = [.. counts.SelectMany(row => row)];
        List<(int[] Members, double[] Entries)> sets =
        [
            .. Enumerable
                .Range(0, clusters)
                .Select(cluster =>
                    (
                        new[] { cluster },
                        Enumerable.Range(0, flat.Length / clusters).Select(way => flat[(way * clusters) + cluster]).ToArray()
                    )
                ),
        ];
        while (true)
        {
            (double least, int into, int from) = (sets.Count > limit ? double.PositiveInfinity : Significant, -1, -1);
            for (int second = 1; second < sets.Count; second++)
            {
                for (int first = 0; first < second; first++)
                {
                    double difference = Difference(sets[first].Entries, sets[second].Entries);
                    (least, into, from) = difference < least ? (difference, first, second) : (least, into, from);
                }
            }

            if (into < 0)
            {
                return [.. sets.Select(set => set.Members)];
            }

            sets[into] = (
                [.. sets[into].Members, .. sets[from].Members],
                [.. sets[into].Entries.Zip(sets[from].Entries, (left, right) => left + right)]
            );
            sets.RemoveAt(from);
        }
    }

    // Pearson's test that two clusters are entered in the same ratio from every group and action.
    private static double Difference(double[] first, double[] second)
    {
        double share = first.Sum() / (first.Sum() + second.Sum()),
            statistic = 0;
        int ways = 0;
        for (int way = 0; way < first.Length; way++)
        {
            double both = first[way] + second[way],
                excess = first[way] - (share * both);
            if (both > 0)
            {
                (statistic, ways) = (statistic + (excess * excess / (both * share * (1 - share))), ways + 1);
            }
        }

        return Statistics.ChiSquareScore(statistic, ways - 1);
    }
}
