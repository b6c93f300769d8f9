using System.Numerics.Tensors;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// Pieces, and under PPE all cells, are joined until the evidence parts them. The counts of such a union hide two losses, which
/// sampling error would not show.
/// </summary>
internal static class UntestedUnions
{
    // Among a few clusters, two cells that an action leads different ways for certain are parted after about eight tries of it
    // in each. Among more, parting takes more evidence.
    private const double TestingTries = 16;
    private const int FewClusters = 3;

    // The tries that show whether a random outcome goes by the cell grow with this power of the cells.
    // With ½, two tuning runs of the `pieces` benchmark failed unwarned.
    private const double Growth = 0.75;

    /// <summary>
    /// The most that unions may cost one policy, by their ways out or in; and the highest chance that a policy has of meeting a
    /// cell that none has met. That is the share of the cells that were met once.
    /// </summary>
    public static (Loss Joined, double Unseen) Of<T>(ClusterModel<T> model, Doubt doubt, OracleContext context)
    {
        Loss entering = UnevenEntry.Of(model, doubt.Reach, context);
        int[] steps = [.. Enumerable.Range(1, model.Horizon - 1).Where(step => model[step].HasUnions)];
        if (steps.Length == 0)
        {
            return (entering, 0);
        }

        double[][] joined = Array.ConvertAll(doubt.Tables, table => new double[table.Pairs]);
        double[][] unseen = Array.ConvertAll(doubt.Tables, table => new double[table.Pairs]);
        foreach (int step in steps)
        {
            Clustering<T> clustering = model[step];
            int[] sizes = model[step].CellSizes();
            foreach (int[] cells in clustering.DoubtedUnions)
            {
                int cluster = clustering.Names[cells[0]];
                int first = cluster * model.ActionCount;
                double size = Math.Max(1, clustering.Sizes[cluster]);
                Array.Fill(unseen[step], cells.Count(cell => sizes[cell] == 1) / size, first, model.ActionCount);

                // A policy is right for one of two states, and at worst they are halves.
                double other = Math.Min(0.5, 1 - (cells.Max(cell => sizes[cell]) / size));
                double Share(int pair) => Untested(model.Counts[step], pair, cells.Length, other);
                Array.Fill(joined[step], Enumerable.Range(first, model.ActionCount).Max(Share), first, model.ActionCount);
            }

            TensorPrimitives.Max(joined[step], doubt.Skews[step], joined[step]);
            TensorPrimitives.Max(joined[step], Misplacement.Of(model, step, sizes), joined[step]);
        }

        var worst = new GainPlanner(doubt.Tables, joined);
        Loss leaving = new(worst.Gain, Math.Max(1, worst.BestStep()));
        return (entering.Size > leaving.Size ? entering : leaving, new GainPlanner(doubt.Tables, unseen).Gain);
    }

    // The share of a union that a pair may lead another way, unnoticed.
    private static double Untested(TransitionCounts counts, int pair, int cells, double other)
    {
        double tries = counts.Tries[pair];
        double otherwise = tries == 0 ? 0 : 1 - (counts[pair].ToArray().Max(outcome => outcome.Count) / tries);
        double enough =
            TestingTries * Math.Max(1, ControlledStates.Needed(counts.Clusters) / ControlledStates.Needed(FewClusters));
        return Math.Max(
            other * (1 - (tries / enough)),
            Math.Min(other, otherwise) * Math.Max(0, 1 - (tries / (enough * Math.Pow(cells / 2.0, Growth))))
        );
    }
}
