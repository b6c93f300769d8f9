using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Oracles.Numerics;

/// <summary>
/// Matrix products that keep four rows of the result in registers, and the right matrix in the cache a panel at a time. The
/// kernel benchmarks compare them with MathNet's.
/// </summary>
internal static class Tiles
{
    /// <summary>The rows of one tile. A range of rows must be a multiple of it.</summary>
    public const int Height = 4;

    // So that a panel of the right matrix fits a cache of 256 KB where that matrix has 64 rows, or 512 columns.
    private const int DotPanel = 1024;
    private const int CombinePanel = 128;
    private const int CombineStripe = 512;

    /// <summary>Adds rows of left · rightᵀ to the result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddDots(FloatMatrix left, FloatMatrix right, FloatMatrix result, int firstRow, int endRow)
    {
        int whole = left.Columns - (left.Columns % Vector<float>.Count);
        for (int start = 0; start < whole; start += DotPanel)
        {
            for (int row = firstRow; row < endRow; row += Height)
            {
                for (int other = 0; other < right.Rows; other += 2)
                {
                    AddDotTile(left, row, right, other, start, Math.Min(whole, start + DotPanel), result);
                }
            }
        }

        for (int row = firstRow; row < endRow && whole < left.Columns; row++)
        {
            for (int other = 0; other < right.Rows; other++)
            {
                result[row, other] += Vectors.Dot(left[row][whole..], right[other][whole..]);
            }
        }
    }

    /// <summary>Adds rows of left · right to the result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddCombinations(FloatMatrix left, FloatMatrix right, FloatMatrix result, int firstRow, int endRow)
    {
        int width = 2 * Vector<float>.Count,
            whole = right.Columns - (right.Columns % width);
        for (int start = 0; start < right.Rows; start += CombinePanel)
        {
            int end = Math.Min(right.Rows, start + CombinePanel);
            for (int stripe = 0; stripe < whole; stripe += CombineStripe)
            {
                for (int row = firstRow; row < endRow; row += Height)
                {
                    for (int column = stripe; column < Math.Min(whole, stripe + CombineStripe); column += width)
                    {
                        AddCombinationTile(left, row, right, column, start, end, result);
                    }
                }
            }
        }

        // The columns that are left are too few for a vector, so their sums run along the rows.
        float[] last = whole < right.Columns && firstRow < endRow ? new float[right.Rows] : [];
        for (int column = whole; column < right.Columns && last.Length > 0; column++)
        {
            right.CopyColumn(column, last);
            for (int row = firstRow; row < endRow; row++)
            {
                result[row, column] += Vectors.Dot(left[row], last);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddDotTile(
        FloatMatrix left,
        int row,
        FloatMatrix right,
        int other,
        int start,
        int end,
        FloatMatrix result
    )
    {
        // Past the last row, repeat it: cheaper than a second loop.
        int second = Math.Min(other + 1, right.Rows - 1);
        ref float l0 = ref First(left, row);
        ref float l1 = ref First(left, row + 1);
        ref float l2 = ref First(left, row + 2);
        ref float l3 = ref First(left, row + 3);
        ref float r0 = ref First(right, other);
        ref float r1 = ref First(right, second);
        (Vector<float> a0, Vector<float> a1, Vector<float> a2, Vector<float> a3) = (default, default, default, default);
        (Vector<float> b0, Vector<float> b1, Vector<float> b2, Vector<float> b3) = (default, default, default, default);
        for (nuint column = (nuint)start; column < (nuint)end; column += (nuint)Vector<float>.Count)
        {
            (Vector<float> a, Vector<float> b) = (Vector.LoadUnsafe(ref r0, column), Vector.LoadUnsafe(ref r1, column));
            Add(Vector.LoadUnsafe(ref l0, column), a, b, ref a0, ref b0);
            Add(Vector.LoadUnsafe(ref l1, column), a, b, ref a1, ref b1);
            Add(Vector.LoadUnsafe(ref l2, column), a, b, ref a2, ref b2);
            Add(Vector.LoadUnsafe(ref l3, column), a, b, ref a3, ref b3);
        }

        AddSums(result, row, other, a0, a1, a2, a3);
        if (second > other)
        {
            AddSums(result, row, second, b0, b1, b2, b3);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddCombinationTile(
        FloatMatrix left,
        int row,
        FloatMatrix right,
        int column,
        int start,
        int end,
        FloatMatrix result
    )
    {
        ref float l0 = ref First(left, row);
        ref float l1 = ref First(left, row + 1);
        ref float l2 = ref First(left, row + 2);
        ref float l3 = ref First(left, row + 3);
        ref float source = ref MemoryMarshal.GetArrayDataReference(right.Values);
        (Vector<float> a0, Vector<float> a1, Vector<float> a2, Vector<float> a3) = (default, default, default, default);
        (Vector<float> b0, Vector<float> b1, Vector<float> b2, Vector<float> b3) = (default, default, default, default);
        nuint stride = (nuint)right.Columns,
            offset = ((nuint)start * stride) + (nuint)column;
        for (int inner = start; inner < end; inner++, offset += stride)
        {
            Vector<float> a = Vector.LoadUnsafe(ref source, offset),
                b = Vector.LoadUnsafe(ref source, offset + (nuint)Vector<float>.Count);
            Add(new(Unsafe.Add(ref l0, inner)), a, b, ref a0, ref b0);
            Add(new(Unsafe.Add(ref l1, inner)), a, b, ref a1, ref b1);
            Add(new(Unsafe.Add(ref l2, inner)), a, b, ref a2, ref b2);
            Add(new(Unsafe.Add(ref l3, inner)), a, b, ref a3, ref b3);
        }

        AddTo(result[row][column..], a0, b0);
        AddTo(result[row + 1][column..], a1, b1);
        AddTo(result[row + 2][column..], a2, b2);
        AddTo(result[row + 3][column..], a3, b3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref float First(FloatMatrix matrix, int row) => ref MemoryMarshal.GetReference(matrix[row]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(
        Vector<float> factor,
        Vector<float> a,
        Vector<float> b,
        ref Vector<float> sumA,
        ref Vector<float> sumB
    )
    {
        sumA = Vector.MultiplyAddEstimate(factor, a, sumA);
        sumB = Vector.MultiplyAddEstimate(factor, b, sumB);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddSums(
        FloatMatrix result,
        int row,
        int column,
        Vector<float> v0,
        Vector<float> v1,
        Vector<float> v2,
        Vector<float> v3
    )
    {
        result[row, column] += Vector.Sum(v0);
        result[row + 1, column] += Vector.Sum(v1);
        result[row + 2, column] += Vector.Sum(v2);
        result[row + 3, column] += Vector.Sum(v3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(Span<float> target, Vector<float> a, Vector<float> b)
    {
        (new Vector<float>(target) + a).CopyTo(target);
        target = target[Vector<float>.Count..];
        (new Vector<float>(target) + b).CopyTo(target);
    }
}
