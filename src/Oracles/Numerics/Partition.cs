using System.Numerics;
using System.Runtime.CompilerServices;

namespace Oracles.Numerics;

/// <summary>
/// Points split into cells, with each cell's running sum: what k-means and linear discriminants iterate on. Points are
/// the columns of a matrix, so that vector lanes run across them however few coordinates they have.
/// </summary>
internal sealed class Partition
{
    private readonly FloatMatrix _points;
    private readonly int[] _proposed;
    private readonly double[] _sums;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Partition(FloatMatrix points, int[] cellOf, int cells)
    {
        (_points, CellOf, _proposed) = (points, cellOf, new int[cellOf.Length]);
        (Sizes, _sums) = (new int[cells], new double[cells * points.Rows]);
        foreach (int cell in cellOf)
        {
            Sizes[cell]++;
        }

        for (int row = 0; row < points.Rows; row++)
        {
            ReadOnlySpan<float> values = points[row];
            Span<double> sums = _sums.AsSpan(row * cells, cells);
            for (int point = 0; point < values.Length; point++)
            {
                sums[cellOf[point]] += values[point];
            }
        }
    }

    public int[] CellOf { get; }

    public int[] Sizes { get; }

    /// <summary>One row for each cell; zeros for an empty one.</summary>
    public FloatMatrix Means()
    {
        var means = new FloatMatrix(Sizes.Length, _points.Rows);
        for (int cell = 0; cell < Sizes.Length; cell++)
        {
            for (int row = 0; row < _points.Rows && Sizes[cell] > 0; row++)
            {
                means[cell, row] = (float)(_sums[(row * Sizes.Length) + cell] / Sizes[cell]);
            }
        }

        return means;
    }

    /// <summary>Moves each point to the cell with the highest linear score, and returns how many moved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Reassign(FloatMatrix weights, float[] biases)
    {
        ArgMax(weights, biases, _points, _proposed);
        int moved = 0;
        for (int point = 0; point < CellOf.Length; point++)
        {
            (int from, int to) = (CellOf[point], _proposed[point]);
            if (from != to)
            {
                (CellOf[point], moved) = (to, moved + 1);
                Sizes[from]--;
                Sizes[to]++;
                for (int row = 0; row < _points.Rows; row++)
                {
                    _sums[(row * Sizes.Length) + from] -= _points[row, point];
                    _sums[(row * Sizes.Length) + to] += _points[row, point];
                }
            }
        }

        return moved;
    }

    /// <summary>For each column x of the points, the first row k that maximises weights[k] · x + biases[k].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ArgMax(FloatMatrix weights, float[] biases, FloatMatrix points, int[] cells)
    {
        int width = Vector<float>.Count, count = points.Columns;
        if (count < 2 * width)
        {
            var padded = new FloatMatrix(points.Rows, 2 * width);
            int[] paddedCells = new int[2 * width];
            for (int row = 0; row < points.Rows; row++)
            {
                points[row].CopyTo(padded[row]);
            }

            ArgMax(weights, biases, padded, paddedCells);
            Array.Copy(paddedCells, cells, count);
            return;
        }

        float[] values = points.Values;
        for (int next = 0; next < count; next += 2 * width)
        {
            int start = Math.Min(next, count - (2 * width));
            Vector<float> bestLow = new(float.NegativeInfinity), bestHigh = bestLow;
            Vector<int> cellLow = default, cellHigh = default;
            for (int cell = 0; cell < biases.Length; cell++)
            {
                Vector<float> low = new(biases[cell]), high = low;
                int at = start;
                foreach (float weight in weights[cell])
                {
                    low = Vector.MultiplyAddEstimate(new Vector<float>(weight), new Vector<float>(values, at), low);
                    high = Vector.MultiplyAddEstimate(new Vector<float>(weight), new Vector<float>(values, at + width), high);
                    at += count;
                }

                (Vector<int> lowWins, Vector<int> highWins) = (Vector.GreaterThan(low, bestLow), Vector.GreaterThan(high, bestHigh));
                (bestLow, cellLow) = (Vector.ConditionalSelect(lowWins, low, bestLow), Vector.ConditionalSelect(lowWins, new Vector<int>(cell), cellLow));
                (bestHigh, cellHigh) = (Vector.ConditionalSelect(highWins, high, bestHigh), Vector.ConditionalSelect(highWins, new Vector<int>(cell), cellHigh));
            }

            cellLow.CopyTo(cells, start);
            cellHigh.CopyTo(cells, start + width);
        }
    }

    /// <summary>Renumbers labels from 0 in order of appearance, and returns how many there are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Compact(int[] labels, int limit)
    {
        int[] renamed = new int[limit];
        int count = 0;
        foreach (ref int label in labels.AsSpan())
        {
            if (renamed[label] == 0)
            {
                renamed[label] = ++count;
            }

            label = renamed[label] - 1;
        }

        return count;
    }
}
