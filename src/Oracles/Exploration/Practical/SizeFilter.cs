using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>Keeps a step to at most |S| policies, by dropping those whose clusters the others reach best.</summary>
internal static class SizeFilter
{
    /// <summary>The clusters that keep their policies, and the most reach that any other loses.</summary>
    public static (int[] Kept, double Loss) Apply(int[] clusters, int step, int bound, ReachPlan plan, TransitionTable[] model)
    {
        if (clusters.Length <= bound)
        {
            return (clusters, 0);
        }

        var ends = clusters.ToDictionary(cluster => cluster, cluster => Ends(plan.Actions(step, cluster), model));
        List<int> kept = [.. clusters];
        double LossOf(int cluster) => ends[cluster][cluster] - kept.Max(other => other == cluster ? 0 : ends[other][cluster]);
        while (kept.Count > bound)
        {
            kept.Remove(kept.MinBy(LossOf));
        }

        return ([.. kept], Math.Max(0, clusters.Except(kept).Max(LossOf)));
    }

    private static double[] Ends(int[][] actions, TransitionTable[] model)
    {
        double[] masses = [1];
        for (int step = 0; step <= actions.Length; step++)
        {
            double[] next = new double[model[step].NextClusters];
            for (int cluster = 0; cluster < masses.Length; cluster++)
            {
                model[step]
                    .Spread(
                        (cluster * model[step].Actions) + (step == 0 ? 0 : actions[step - 1][cluster]),
                        masses[cluster],
                        next
                    );
            }

            masses = next;
        }

        return masses;
    }
}
