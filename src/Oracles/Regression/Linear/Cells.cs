using System.Runtime.CompilerServices;
using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>A cell for each point of a context set.</summary>
/// <param name="Of">The cell of each point.</param>
/// <param name="Count">The number of cells.</param>
internal readonly record struct Cells(int[] Of, int Count)
{
    // Cells resemble others though one point in so many has moved.
    private const int PointsForMoved = 200;

    public static Cells Single(int points) => new(new int[points], 1);

    /// <summary>The cells that have these members.</summary>
    public static Cells From(int[][] members)
    {
        int[] cellOf = new int[members.Sum(cell => cell.Length)];
        for (int cell = 0; cell < members.Length; cell++)
        {
            Array.ForEach(members[cell], point => cellOf[point] = cell);
        }

        return new(cellOf, members.Length);
    }

    /// <summary>The points of each cell, in rising order.</summary>
    public int[][] Members() => Partition.Members(Of, Count);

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

    /// <summary>Whether nearly all points keep their company, between cells that are as many.</summary>
    public bool Resembles(Cells other)
    {
        int[] shared = new int[Count * other.Count];
        for (int point = 0; point < Of.Length; point++)
        {
            shared[(Of[point] * other.Count) + other.Of[point]]++;
        }

        return Of.Length - shared.Chunk(other.Count).Sum(row => row.Max()) <= Of.Length / PointsForMoved;
    }

    /// <summary>The mean of each cell's rows.</summary>
    public FloatMatrix Means(FloatMatrix points)
    {
        FloatMatrix sums = new(Count, points.Columns);
        int[] sizes = new int[Count];
        for (int point = 0; point < Of.Length; point++)
        {
            sizes[Of[point]]++;
            Vectors.AddScaled(points[point], 1, sums[Of[point]]);
        }

        return sums.ScaleRows(cell => 1.0 / Math.Max(1, sizes[cell]));
    }

    /// <summary>Each row less its cell's mean.</summary>
    public FloatMatrix Residuals(FloatMatrix points)
    {
        FloatMatrix means = Means(points);
        FloatMatrix residuals = new(points.Rows, points.Columns);
        for (int point = 0; point < Of.Length; point++)
        {
            Vectors.Subtract(points[point], means[Of[point]], residuals[point]);
        }

        return residuals;
    }

    /// <summary>The same points, with each cell c now called <c>names[c]</c>.</summary>
    public Cells Renamed(int[] names) => new(new Cells(names, 0).At(Of), names.Max() + 1);
}
