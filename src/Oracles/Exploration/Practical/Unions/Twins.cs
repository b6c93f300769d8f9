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

    // More are likelier to be the pieces or slices of one state.
    private const int MostCells = 4;

    /// <summary>
    /// The cluster of each cell, once the unions of a few cells of like size are undone, as far as the bound on states has room.
    /// PPE must not do this: one bit that persists cuts a state in two as well, and would feed on itself.
    /// </summary>
    public static int[] KeptApart(int[] clusterOf, int[] cellSizes, int? bound)
    {
        bool AreAlike(int[] cells) =>
            cells.Min(cell => cellSizes[cell]) >= Math.Max(LeastSize, LeastRatio * cells.Max(cell => cellSizes[cell]));
        (int[] names, int count) = ([.. clusterOf], clusterOf.Max() + 1);
        foreach (int[] cells in Partition.Unions(clusterOf).Where(cells => cells.Length <= MostCells && AreAlike(cells)))
        {
            if (cells.Length - 1 <= (bound ?? int.MaxValue) - count)
            {
                Array.ForEach(cells[1..], cell => names[cell] = count++);
            }
        }

        return names;
    }
}
