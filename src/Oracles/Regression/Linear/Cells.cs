using System.Runtime.CompilerServices;

namespace Oracles.Regression;

/// <summary>A cell for each point of a context set.</summary>
/// <param name="Of">The cell of each point.</param>
/// <param name="Count">The number of cells.</param>
internal readonly record struct Cells(int[] Of, int Count)
{
    public static Cells Single(int points) => new(new int[points], 1);

    /// <summary>The cells of some points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] At(int[] points)
    {
        int[] cells = new int[points.Length];
        for (int index = 0; index < cells.Length; index++)
        {
            cells[index] = Of[points[index]];
        }

        return cells;
    }

    /// <summary>The same points, with each cell c now called <c>names[c]</c>.</summary>
    public Cells Renamed(int[] names) => new(new Cells(names, 0).At(Of), names.Max() + 1);
}
