using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>Counts the visits whose ways in and out are both known.</summary>
internal static class Sequels
{
    /// <summary>
    /// For each outcome that leads into a step, how often its visits went on by each outcome of their cluster's actions; null
    /// if none went on.
    /// </summary>
    public static int[]?[] At<T>(ClusterModel<T> model, int step)
    {
        TransitionTable into = model.Counts[step - 1].Table;
        TransitionTable outOf = model.Counts[step].Table;
        int[]?[] onward = new int[into.Next.Length][];
        for (int visit = 0; visit < model.Pool[step].Count; visit++)
        {
            if (model.PairInto(step, visit) is >= 0 and int pair && model.Pool[step][visit].Successor is >= 0 and int next)
            {
                int cluster = model[step].Of[visit];
                int first = outOf.Starts[cluster * outOf.Actions];
                int[] taken = onward[into.Outcome(pair, cluster)] ??= new int[outOf.NextFrom(cluster).Length];
                taken[outOf.Outcome(model.PairInto(step + 1, next), model[step + 1].Of[next]) - first]++;
            }
        }

        return onward;
    }
}
