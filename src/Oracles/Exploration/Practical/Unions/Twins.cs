using Oracles.Numerics;

namespace Oracles.Exploration;

/// <summary>
/// <em>Twins</em> are states that look different and whose ways hardly differ, so that a test needs thousands of members to part
/// them. Where an oracle has given them cells of their own, they end in one union.
/// </summary>
internal static class Twins
{
    // Smaller cells are slivers that an oracle cuts off a state's edge. Checked on the tuning runs of `honesty` and `shapes`.
    private const int LeastSize = 8;
    private const double LeastRatio = 0.25;

    /// <summary>
    /// The cluster of each cell, once the unions of two cells of like size are undone, as far as the bound on states has room.
    /// PPE must not do this: one bit that persists cuts a state in two as well, and would feed on itself.
    /// </summary>
    public static int[] KeptApart(int[] clusterOf, int[] cellSizes, int? bound)
    {
        bool AreAlike(int first, int second) =>
            Math.Min(first, second) >= Math.Max(LeastSize, LeastRatio * Math.Max(first, second));
        int[] names = [.. clusterOf];
        int count = clusterOf.Max() + 1;
        IEnumerable<int[]> pairs = Partition
            .Unions(clusterOf)
            .Where(cells => cells.Length == 2 && AreAlike(cellSizes[cells[0]], cellSizes[cells[1]]));
        foreach (int[] cells in pairs.Take((bound ?? int.MaxValue) - count))
        {
            names[cells[1]] = count++;
        }

        return names;
    }
}
