using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>A cluster that a policy passes on the way to its target.</summary>
/// <param name="Cluster">Its number within its step.</param>
/// <param name="Action">What the policy does there; 0 in the target.</param>
/// <param name="Share">The share of the arriving episodes that pass it.</param>
/// <param name="Onward">The chance that the action leads to each stop of the next step.</param>
internal sealed record Stop(int Cluster, int Action, double Share, double[] Onward);

/// <summary>Where a policy goes, by the counts.</summary>
/// <param name="tables">The model, from step 0.</param>
/// <param name="actions">The policy, as <c>[step − 1][cluster]</c> up to the step before its target's.</param>
internal sealed class Route(TransitionTable[] tables, IReadOnlyList<int>[] actions)
{
    // A rarer stop is left out, unless it is the likeliest of its step.
    private const double LeastShare = 0.05;

    /// <summary>The chance of being in each cluster, as <c>[step][cluster]</c> from step 0 to the target's.</summary>
    public double[][] Masses()
    {
        double[][] masses = new double[actions.Length + 2][];
        masses[0] = [1];
        for (int step = 0; step <= actions.Length; step++)
        {
            masses[step + 1] = new double[tables[step].NextClusters];
            for (int cluster = 0; cluster < masses[step].Length; cluster++)
            {
                if (masses[step][cluster] > 0)
                {
                    tables[step].Spread(Pair(step, cluster), masses[step][cluster], masses[step + 1]);
                }
            }
        }

        return masses;
    }

    /// <summary>For each step from 1, the likeliest stops of the episodes that arrive. Each leads to one of the next.</summary>
    public Stop[][] To(int[] target, int mostStops)
    {
        double[][] masses = Masses();
        double reach = Math.Max(double.Epsilon, target.Sum(cluster => masses[^1][cluster]));
        double[] arrivals = new double[masses[^1].Length];
        Array.ForEach(target, cluster => arrivals[cluster] = 1);

        var stops = new Stop[actions.Length + 1][];
        stops[^1] = Likeliest([.. target.Select(cluster => new Stop(cluster, 0, masses[^1][cluster] / reach, []))], mostStops);
        for (int step = actions.Length; step >= 1; step--)
        {
            double[] before = new double[masses[step].Length];
            List<Stop> linked = [];
            for (int cluster = 0; cluster < before.Length; cluster++)
            {
                before[cluster] = masses[step][cluster] > 0 ? tables[step].Expectation(Pair(step, cluster), arrivals) : 0;
                if (before[cluster] > 0 && Onward(step, cluster, stops[step]) is { } onward)
                {
                    linked.Add(new(cluster, actions[step - 1][cluster], masses[step][cluster] * before[cluster] / reach, onward));
                }
            }

            stops[step - 1] = Likeliest(linked, mostStops);
            arrivals = before;
        }

        return stops;
    }

    private static Stop[] Likeliest(List<Stop> stops, int most) =>
        [.. stops.OrderByDescending(stop => stop.Share).Take(most).Where((stop, rank) => rank == 0 || stop.Share >= LeastShare)];

    private int Pair(int step, int cluster) => step == 0 ? 0 : (cluster * tables[step].Actions) + actions[step - 1][cluster];

    // Null if the cluster leads to none of those stops.
    private double[]? Onward(int step, int cluster, Stop[] next)
    {
        TransitionTable table = tables[step];
        int pair = Pair(step, cluster);
        double[]? chances = null;
        for (int outcome = table.Starts[pair]; outcome < table.Starts[pair + 1]; outcome++)
        {
            for (int stop = 0; stop < next.Length; stop++)
            {
                if (next[stop].Cluster == table.Next[outcome])
                {
                    (chances ??= new double[next.Length])[stop] = table.Chances[outcome];
                }
            }
        }

        return chances;
    }
}
