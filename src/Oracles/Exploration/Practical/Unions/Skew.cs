using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// While cells are apart, each is given the actions that suit it. Once they are joined, an action may so have many tries that all
/// came from one part of the union, and say nothing of the rest. The share of that rest is the pair's <em>skew</em>.
/// </summary>
internal static class Skew
{
    // Chance leaves a cell that is due so many tries with none once in 3,000.
    private const double LeastDue = 8;

    // A cell is covered by this share of its due, or by as many tries as would part it.
    private const double CoveringShare = 0.25;
    private const double CoveringTries = 8;

    /// <summary>For each pair of a step.</summary>
    public static double[] Of<T>(ClusterModel<T> model, int step)
    {
        Clustering<T> clustering = model[step];
        TransitionCounts counts = model.Counts[step];
        double[] skews = new double[counts.Tries.Length];
        if (!clustering.HasUnions)
        {
            return skews;
        }

        int[] sizes = clustering.CellSizes();
        int[] tries = model.CellCounts(step).Tries;
        for (int own = 0; own < tries.Length; own++)
        {
            (int cell, int action) = Math.DivRem(own, counts.Actions);
            int pair = (clustering.Names[cell] * counts.Actions) + action;
            double share = sizes[cell] / Math.Max(1.0, clustering.Sizes[clustering.Names[cell]]);
            double due = share * counts.Tries[pair];
            if (due >= LeastDue)
            {
                skews[pair] += share * Math.Max(0, 1 - (tries[own] / Math.Min(CoveringTries, CoveringShare * due)));
            }
        }

        return skews;
    }
}
