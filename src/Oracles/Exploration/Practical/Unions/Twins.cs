using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// <em>Twins</em> are states that look different and whose ways hardly differ, so that a test needs thousands of members to part
/// them. Where an oracle has given them cells of their own, they end in one union.
/// </summary>
internal static class Twins
{
    // These were all checked on the tuning runs of `honesty` and `shapes`, with no other values tried.

    // Smaller cells are slivers that an oracle cuts off a state's edge.
    private const int LeastSize = 8;
    private const double LeastRatio = 0.25;

    // Pearson's statistic is wild where a cell or a way has fewer.
    private const int LeastArrivals = 3;

    // The logarithm of the odds against twins, before their ways are seen.
    private const double Unlikely = 4;

    /// <summary>
    /// The cluster of each cell, once the unions of two cells of like size are undone, as far as the bound on states has room.
    /// PPE must not do this: one bit that persists cuts a state in two as well, and would feed on itself.
    /// </summary>
    public static int[] KeptApart(int[] clusterOf, int[] cellSizes, int? bound)
    {
        bool AreAlike(int first, int second) =>
            Math.Min(first, second) >= Math.Max(LeastSize, LeastRatio * Math.Max(first, second));
        (int[] names, int count) = ([.. clusterOf], clusterOf.Max() + 1);
        IEnumerable<int[]> pairs = Partition
            .Unions(clusterOf)
            .Where(cells => cells.Length == 2 && AreAlike(cellSizes[cells[0]], cellSizes[cells[1]]));
        foreach (int[] cells in pairs.Take((bound ?? int.MaxValue) - count))
        {
            names[cells[1]] = count++;
        }

        return names;
    }

    /// <summary>
    /// The most that a union is expected to cost because its ways in favour some of its cells. All cells together can show that
    /// long before any one could be parted. It falls to 0 as the union gets the members that a test needs.
    /// </summary>
    public static Loss Joined<T>(ClusterModel<T> model, double[][] reach, OracleContext context)
    {
        var worst = new Loss(0, 1);
        foreach (int step in Enumerable.Range(1, model.Horizon).Where(step => step > 1 && model[step].HasUnions))
        {
            foreach (IGrouping<int, (int Pair, int Cell)> union in Arrivals(model, step))
            {
                (double deviations, double strength) = Table([.. union]).Association();
                double evidence = deviations * Math.Abs(deviations) / 2,
                    untested = Math.Max(0, 1 - (union.Count() / Quota.SafeMembers(context))),
                    loss = reach[step][union.Key] * untested * strength / (1 + Math.Exp(Unlikely - evidence));
                worst = loss > worst.Size ? new(loss, step) : worst;
            }
        }

        return worst;
    }

    // By cluster.
    private static ILookup<int, (int Pair, int Cell)> Arrivals<T>(ClusterModel<T> model, int step) =>
        Enumerable
            .Range(0, model.Pool[step].Count)
            .Select(visit => (Pair: model.PairInto(step, visit), Cell: model[step].CellOf[visit]))
            .Where(arrival => arrival.Pair >= 0)
            .ToLookup(arrival => model[step].Names[arrival.Cell]);

    private static TransitionCounts Table((int Pair, int Cell)[] arrivals)
    {
        Dictionary<int, int> Numbers(Func<(int Pair, int Cell), int> name) =>
            arrivals
                .CountBy(name)
                .Where(each => each.Value >= LeastArrivals)
                .Index()
                .ToDictionary(each => each.Item.Key, each => each.Index);
        (Dictionary<int, int> ways, Dictionary<int, int> cells) = (Numbers(each => each.Pair), Numbers(each => each.Cell));
        var table = new TransitionCounts(ways.Count, 1, cells.Count);
        foreach ((int pair, int cell) in arrivals)
        {
            if (ways.TryGetValue(pair, out int row) && cells.TryGetValue(cell, out int column))
            {
                table.Add(row, column);
            }
        }

        return table;
    }
}
