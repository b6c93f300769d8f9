using MathNet.Numerics.Distributions;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>Draws models that could have given the counts.</summary>
/// <param name="model">The counts.</param>
/// <param name="reach">Of each cluster, as <c>[step][cluster]</c>.</param>
/// <param name="unseen">What the counts may hide.</param>
internal sealed class PlausibleModels<T>(ClusterModel<T> model, double[][] reach, UnseenOutcomes unseen)
{
    // A way into a cluster that is not distinct cannot show that it leads to another state until it has so many arrivals.
    private const int TestableArrivals = 10;

    // The expected draws of unseen outcomes, as [step][pair].
    private readonly double[][] _expected = Array.ConvertAll(model.Counts, unseen.Expected);

    /// <summary>One model, and its highest chance of reaching a state that the clusters lack.</summary>
    public (TransitionTable[] Tables, Loss Unknown) Draw(RandomStream random)
    {
        var tables = new TransitionTable[model.Horizon];
        var unknown = new Loss(0, 1);
        for (int step = 0; step < tables.Length; step++)
        {
            (tables[step], double chance) = Draw(step, random);

            // No policy can do anything about the first state.
            if (step > 0 && chance > unknown.Size)
            {
                unknown = new(chance, step + 1);
            }
        }

        return (tables, unknown);
    }

    private (TransitionTable Table, double Unknown) Draw(int step, RandomStream random)
    {
        TransitionCounts counts = model.Counts[step];
        int room = counts.Table.Next.Length + counts.Clusters;
        int[] starts = new int[counts.Tries.Length + 1];
        List<int> next = new(room);
        List<float> chances = new(room);

        // Unseen outcomes are a Poisson process, walked through the pairs by its exponential gaps.
        double Gap() => -Math.Log(1 - random.NextDouble());
        double unknown = 0;
        double wait = Gap();
        for (int pair = 0; pair < counts.Tries.Length; starts[++pair] = next.Count)
        {
            if (counts.Tries[pair] == 0)
            {
                continue;
            }

            double left = 1;
            double largestUnknown = 0;
            for (wait -= _expected[step][pair]; wait < 0; wait += Gap())
            {
                (double share, int? cluster) = unseen.Draw(counts, pair, random);
                if (cluster is null)
                {
                    largestUnknown = Math.Max(largestUnknown, left * share);
                }
                else
                {
                    next.Add(cluster.Value);
                    chances.Add((float)(left * share));
                }

                left *= 1 - share;
            }

            largestUnknown = Math.Max(largestUnknown, AddSeen(step, pair, left, next, chances, random));
            unknown = Math.Max(unknown, reach[step][pair / counts.Actions] * largestUnknown);
        }

        return (new(counts.Actions, counts.NextClusters, starts, [.. next], [.. chances]), unknown);
    }

    // Shares what is left among a pair's seen outcomes, by a Dirichlet draw. Returns the largest that is drawn to be a new state.
    private double AddSeen(int step, int pair, double left, List<int> next, List<float> chances, RandomStream random)
    {
        TransitionCounts counts = model.Counts[step];
        int first = next.Count;
        double total = 0;
        double largestUnknown = 0;
        foreach ((int cluster, int count) in counts[pair])
        {
            next.Add(cluster);
            chances.Add(counts[pair].Length == 1 ? 1 : (float)Gamma.Sample(random, count, 1) + float.Epsilon);
            total += chances[^1];
            if (count < TestableArrivals && !model[step + 1].IsDistinct(cluster) && random.NextDouble() < unseen.OnlyWayShare)
            {
                largestUnknown = Math.Max(largestUnknown, (double)count / counts.Tries[pair]);
            }
        }

        for (int outcome = first; outcome < next.Count; outcome++)
        {
            chances[outcome] *= (float)(left / total);
        }

        return largestUnknown;
    }
}
