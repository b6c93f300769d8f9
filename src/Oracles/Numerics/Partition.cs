using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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
        const int Strip = 4;
        int width = Vector<float>.Count,
            count = points.Columns;
        if (count < Strip * width)
        {
            var padded = new FloatMatrix(points.Rows, Strip * width);
            int[] paddedCells = new int[Strip * width];
            for (int row = 0; row < points.Rows; row++)
            {
                points[row].CopyTo(padded[row]);
            }

            ArgMax(weights, biases, padded, paddedCells);
            Array.Copy(paddedCells, cells, count);
            return;
        }

        // One strip of points is copied out first: its rows lie far apart, and every cell reads them all.
        using var strip = new Scratch<Vector<float>>(Strip * points.Rows);
        Span<Vector<float>> lanes = strip.Span;
        for (int next = 0; next < count; next += Strip * width)
        {
            int start = Math.Min(next, count - (Strip * width));
            for (int row = 0; row < points.Rows; row++)
            {
                ReadOnlySpan<Vector<float>> source = MemoryMarshal.Cast<float, Vector<float>>(
                    points[row].Slice(start, Strip * width)
                );
                Span<Vector<float>> target = lanes.Slice(Strip * row, Strip);
                (target[0], target[1], target[2], target[3]) = (source[0], source[1], source[2], source[3]);
            }

            Winner a = new(),
                b = new(),
                c = new(),
                d = new();
            for (int cell = 0; cell < biases.Length; cell++)
            {
                Vector<float> s0 = new(biases[cell]),
                    s1 = s0,
                    s2 = s0,
                    s3 = s0;
                ref Vector<float> lane = ref MemoryMarshal.GetReference(lanes);
                foreach (float weight in weights[cell][..points.Rows])
                {
                    s0 = Vector.MultiplyAddEstimate(new Vector<float>(weight), lane, s0);
                    s1 = Vector.MultiplyAddEstimate(new Vector<float>(weight), Unsafe.Add(ref lane, 1), s1);
                    s2 = Vector.MultiplyAddEstimate(new Vector<float>(weight), Unsafe.Add(ref lane, 2), s2);
                    s3 = Vector.MultiplyAddEstimate(new Vector<float>(weight), Unsafe.Add(ref lane, 3), s3);
                    lane = ref Unsafe.Add(ref lane, Strip);
                }

                a.Offer(s0, cell);
                b.Offer(s1, cell);
                c.Offer(s2, cell);
                d.Offer(s3, cell);
            }

            a.Cell.CopyTo(cells, start);
            b.Cell.CopyTo(cells, start + width);
            c.Cell.CopyTo(cells, start + (2 * width));
            d.Cell.CopyTo(cells, start + (3 * width));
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

    /// <summary>The members of each of so many cells, in rising order. One with a negative label is in none.</summary>
    public static int[][] Members(int[] cellOf, int cells)
    {
        int[] sizes = new int[cells];
        foreach (int cell in cellOf)
        {
            if (cell >= 0)
            {
                sizes[cell]++;
            }
        }

        int[][] members = Array.ConvertAll(sizes, size => new int[size]);
        for (int member = cellOf.Length - 1; member >= 0; member--)
        {
            if (cellOf[member] is >= 0 and int cell)
            {
                members[cell][--sizes[cell]] = member;
            }
        }

        return members;
    }

    /// <summary>The members of each cell that has several.</summary>
    public static IEnumerable<int[]> Unions(int[] cellOf) =>
        Enumerable
            .Range(0, cellOf.Length)
            .GroupBy(member => cellOf[member])
            .Select(cell => cell.ToArray())
            .Where(cell => cell.Length > 1);

    private struct Winner()
    {
        private Vector<float> _score = new(float.NegativeInfinity);

        public Vector<int> Cell { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Offer(Vector<float> score, int cell)
        {
            Vector<int> wins = Vector.GreaterThan(score, _score);
            (_score, Cell) = (
                Vector.ConditionalSelect(wins, score, _score),
                Vector.ConditionalSelect(wins, new Vector<int>(cell), Cell)
            );
        }
    }
}
