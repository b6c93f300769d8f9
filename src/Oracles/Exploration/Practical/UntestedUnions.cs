using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// PPE joins cells until the evidence parts them, so a union that has had few tries may be two states. Its counts look like those
/// of one state with random actions, and sampling error alone would not show the loss.
/// </summary>
internal static class UntestedUnions
{
    // Two cells that an action leads different ways for certain are parted after about eight tries of it in each.
    private const double TestingTries = 16;

    /// <summary>The most that one union may cost. It falls to 0 as each of its actions gets those tries.</summary>
    public static Loss Of<T>(ClusterModel<T> model, Doubt doubt)
    {
        var worst = new Loss(0, 1);
        foreach (int step in Enumerable.Range(1, model.Horizon - 1).Where(step => model.ActionCount > 1 && model[step].HasUnions))
        {
            Clustering<T> clustering = model[step];
            foreach (int[] cells in Partition.Unions(clustering.Names))
            {
                // A policy is right for one of two states, and at worst they are halves.
                int cluster = clustering.Names[cells[0]],
                    size = clustering.Sizes[cluster],
                    others = size - cells.Max(cell => clustering.CellOf.Count(cell)),
                    tries = Enumerable.Range(cluster * model.ActionCount, model.ActionCount).Min(pair => doubt.Tries(step, pair));
                double loss =
                    doubt.Reach[step][cluster] * Math.Min(0.5, others / Math.Max(1.0, size)) * (1 - (tries / TestingTries));
                if (loss > worst.Size)
                {
                    worst = new(loss, step);
                }
            }
        }

        return worst;
    }
}
