using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// Tests that no policy can choose among the cells of a controlled state. One step cannot show that: on a ring that starts
/// anywhere, every third place is entered and left alike, yet a longer route decides which of them is reached. If only
/// distractors tell the cells apart, their best reaches add up to no more than their state's.
/// </summary>
internal static class Steerability
{
    // As a share of the states' reach at one step. On the tuning runs of `honesty` and `shapes` distractors alone gave up to
    // 0.11, and on those of `symmetries` wrongly joined states gave from 0.5.
    private const double LeastGain = 0.15;

    /// <summary>Whether the cells' own policies gain over those of their states, which are then too coarse.</summary>
    /// <param name="model">The cells and the pool.</param>
    /// <param name="states">The controlled state of each cell, as <c>[step][cell]</c> from step 0.</param>
    /// <param name="context">The threads.</param>
    public static bool Refutes<T>(ClusterModel<T> model, int[][] states, OracleContext context)
    {
        int[][][] unions = [.. states.Select(step => Partition.Unions(step).ToArray())];
        int[][][] cells = [.. unions.Select(step => step.SelectMany(union => union).Chunk(1).ToArray())];

        // For each step. The states' policies are always planned where they are judged, which errs on their side.
        double[] Gains(TransitionTable[] planned, TransitionTable[] judged)
        {
            double[][] apart = new ReachPlan(planned, cells, context).ReachIn(judged);
            double[][] together = new ReachPlan(judged, unions, context).ReachIn(judged);
            return [.. apart.Zip(together, (own, shared) => shared.Sum() > 0 ? (own.Sum() / shared.Sum()) - 1 : 0)];
        }

        // Policies gain by luck on the tries that they were planned on. What they lose on others shows how much luck there is.
        TransitionTable[] all = Array.ConvertAll(model.CellCounts(), counts => counts.Table);
        TransitionCounts[][] halves = [.. Enumerable.Range(0, model.Horizon).Select(model.CellHalves)];
        TransitionTable[] even = Array.ConvertAll(halves, step => step[0].Table);
        TransitionTable[] odd = Array.ConvertAll(halves, step => step[1].Table);
        IEnumerable<double> heldOut = Gains(even, odd).Zip(Gains(odd, even), (first, second) => (first + second) / 2);
        return heldOut.Zip(Gains(all, all), (gain, withLuck) => gain - Math.Abs(withLuck - gain)).Max() > LeastGain;
    }
}
