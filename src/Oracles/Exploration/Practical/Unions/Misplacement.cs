using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// A cell that has had few tries may be in the wrong union. The counts cannot show it, since a try that showed it would have
/// moved the cell. So each cell's chance of belonging elsewhere is worked out from its ways.
/// </summary>
internal static class Misplacement
{
    // Most clusters have no chance of holding a union's cells, and there may be hundreds.
    private const double Negligible = 1e-6;

    /// <summary>For each pair of a step, the share of its cluster that it is expected to lead another way.</summary>
    /// <param name="model">The clusters.</param>
    /// <param name="step">The step.</param>
    /// <param name="sizes">The visits in each of its cells.</param>
    public static double[] Of<T>(ClusterModel<T> model, int step, int[] sizes)
    {
        Clustering<T> clustering = model[step];
        TransitionCounts counts = model.Counts[step];
        double[] losses = new double[counts.Tries.Length];
        if (clustering.DoubtedUnions.ToArray() is not [_, ..] unions)
        {
            return losses;
        }

        Profile[] profiles = new Ways<T>(model, step).Profiles(
            Enumerable.Range(0, clustering.CellOf.Length),
            clustering.CellOf,
            clustering.Names.Length
        );
        double[][] shares = new StateMixture(new(profiles), clustering.Count, cell => clustering.Names[cell]).Sweep(1).Shares;
        foreach (int[] cells in unions)
        {
            int own = clustering.Names[cells[0]];
            for (int other = 0; other < clustering.Count; other++)
            {
                double share = cells.Sum(cell => sizes[cell] * shares[cell][other]) / Math.Max(1, clustering.Sizes[own]);
                if (share <= Negligible)
                {
                    continue;
                }

                for (int action = 0; action < counts.Actions; action++)
                {
                    int pair = (own * counts.Actions) + action;
                    int instead = (other * counts.Actions) + action;
                    losses[pair] += share * Evidence.Distance(Evidence.Table(counts[pair], counts[instead]));
                }
            }
        }

        return losses;
    }
}
