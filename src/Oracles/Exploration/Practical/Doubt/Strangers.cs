using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// A <em>stranger</em> is a visit in a distinct cluster that the oracle does not recognise. It may be an outlier, or a state
/// that has come too seldom to get a cell. So it does not show that a pair leads to that cluster.
/// </summary>
internal static class Strangers
{
    /// <summary>For each pair of a step, the share of its tries in the outcomes that only strangers have shown.</summary>
    public static double[] Shares<T>(ClusterModel<T> model, int step)
    {
        TransitionCounts counts = model.Counts[step];
        Clustering<T> next = model[step + 1];
        double[] shares = new double[counts.Tries.Length];
        if (next.RecognisesAll || next.Distinct == 0)
        {
            return shares;
        }

        var strangers = new Dictionary<(int Pair, int Cluster), int>();
        foreach (int visit in model.Pool[step + 1].Samples)
        {
            int cluster = next.Of[visit];
            if (!next.Recognises(visit) && next.IsDistinct(cluster) && model.PairInto(step + 1, visit) is >= 0 and int pair)
            {
                strangers[(pair, cluster)] = 1 + strangers.GetValueOrDefault((pair, cluster));
            }
        }

        foreach (((int pair, int cluster), int count) in strangers)
        {
            if (count == counts.Arrivals(pair, cluster))
            {
                shares[pair] += (double)count / counts.Tries[pair];
            }
        }

        return shares;
    }
}
