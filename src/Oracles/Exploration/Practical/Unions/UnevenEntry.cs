using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// A union of <see cref="Twins"/> has ways in that favour some of its cells. All cells together can show that long before any one
/// could be parted.
/// </summary>
internal static class UnevenEntry
{
    // Pearson's statistic is wild where a cell or a way has fewer.
    private const int LeastArrivals = 3;

    // The logarithm of the odds against twins, before their ways are seen. Checked on the tuning runs of `honesty` and `shapes`,
    // where odds that grew with the number of unions left a failure unwarned.
    private const double Unlikely = 4;

    /// <summary>The most that one union is expected to cost.</summary>
    public static Loss Of<T>(ClusterModel<T> model, double[][] reach, OracleContext context)
    {
        var worst = new Loss(0, 1);
        foreach (int step in Enumerable.Range(1, model.Horizon).Where(step => step > 1 && model[step].HasUnions))
        {
            TransitionCounts into = model.IntoCells(step);
            int[] arrivals = into.Arrivals();
            foreach (int[] cells in Numerics.Partition.Unions(model[step].Names))
            {
                (double deviations, double strength) = Table(into, cells, arrivals).Association();
                double untested = Untested(cells.Sum(cell => arrivals[cell]) / Quota.SafeMembers(context), model.HasDistractors);
                double evidence = deviations * Math.Abs(deviations) / 2;
                double loss =
                    reach[step][model[step].Names[cells[0]]] * untested * strength / (1 + Math.Exp(Unlikely - evidence));
                if (loss > worst.Size)
                {
                    worst = new(loss, step);
                }
            }
        }

        return worst;
    }

    // A test can miss twins of many ways or cells, so past the members that it needs the doubt falls only in proportion. Under
    // distractors that persist it falls to 0: there earlier steering ties ways to cells, though the union is one state.
    private static double Untested(double shareOfNeeded, bool hasDistractors) =>
        hasDistractors ? 1 - shareOfNeeded : Math.Min(1, 1 / shareOfNeeded);

    // The arrivals in one union, by way and cell.
    private static TransitionCounts Table(TransitionCounts into, int[] cells, int[] arrivals)
    {
        var table = new TransitionCounts(into.Tries.Length, 1, into.NextClusters);
        HashSet<int> union = [.. cells];
        for (int pair = 0; pair < into.Tries.Length; pair++)
        {
            (int Next, int Count)[] own = Array.FindAll([.. into[pair]], outcome => union.Contains(outcome.Next));
            if (own.Sum(outcome => outcome.Count) < LeastArrivals)
            {
                continue;
            }

            foreach ((int cell, int count) in own)
            {
                if (arrivals[cell] >= LeastArrivals)
                {
                    table.Add(pair, cell, count);
                }
            }
        }

        return table;
    }
}
