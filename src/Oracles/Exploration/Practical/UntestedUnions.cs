using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// Pieces, and under PPE all cells, are joined until the evidence parts them, so a union that has had few tries may be two
/// states. Its counts look like those of one state with random actions, and sampling error alone would not show the loss.
/// </summary>
internal static class UntestedUnions
{
    // Two cells that an action leads different ways for certain are parted after about eight tries of it in each.
    private const double TestingTries = 16;

    /// <summary>The most that one union may cost. It falls to 0 as each of its actions gets those tries.</summary>
    public static Loss Of<T>(ClusterModel<T> model, Doubt doubt)
    {
        var worst = new Loss(0, 1);
        for (int step = 1; step < model.Horizon; step++)
        {
            Clustering<T> clustering = model[step];
            int[]? sizes = null;
            foreach (int[] cells in Partition.Unions(clustering.Names))
            {
                int cluster = clustering.Names[cells[0]],
                    tries = Enumerable.Range(cluster * model.ActionCount, model.ActionCount).Min(pair => doubt.Tries(step, pair));
                if (tries >= TestingTries || !clustering.IsDoubted(cluster))
                {
                    continue;
                }

                // A policy is right for one of two states, and at worst they are halves.
                sizes ??= clustering.CellSizes();
                double others = (clustering.Sizes[cluster] - cells.Max(cell => sizes[cell])) / Math.Max(1.0, clustering.Sizes[cluster]),
                    loss = doubt.Reach[step][cluster] * Math.Min(0.5, others) * (1 - (tries / TestingTries));
                if (loss > worst.Size)
                {
                    worst = new(loss, step);
                }
            }
        }

        return worst;
    }
}
