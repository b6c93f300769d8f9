using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Oracles.Numerics;

/// <summary>Matrix–vector products that keep four sums in registers. The kernel benchmarks compare them with MathNet's.</summary>
internal static class Products
{
    /// <summary>result = matrix · vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Dots(FloatMatrix matrix, ReadOnlySpan<float> vector, Span<float> result)
    {
        Guard.Length(vector.Length, matrix.Columns, nameof(vector));
        int row = 0;
        for (; row <= matrix.Rows - 4; row += 4)
        {
            FourDots(matrix, row, vector).CopyTo(result[row..]);
        }

        Vector128<float> rest = row < matrix.Rows ? FourDots(matrix, row, vector) : default;
        for (; row < matrix.Rows; row++)
        {
            result[row] = rest[row % 4];
        }
    }

    /// <summary>The products of a vector with the four that begin at these places. The caller checks their lengths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> FourDots(ReadOnlySpan<float> vector, ref float r0, ref float r1, ref float r2, ref float r3)
    {
        ref float x = ref MemoryMarshal.GetReference(vector);
        Vector<float> v0 = default,
            v1 = default,
            v2 = default,
            v3 = default;
        nuint column = 0;
        for (nuint end = (nuint)(vector.Length & -Vector<float>.Count); column < end; column += (nuint)Vector<float>.Count)
        {
            Vector<float> part = Vector.LoadUnsafe(ref x, column);
            v0 = Vector.MultiplyAddEstimate(part, Vector.LoadUnsafe(ref r0, column), v0);
            v1 = Vector.MultiplyAddEstimate(part, Vector.LoadUnsafe(ref r1, column), v1);
            v2 = Vector.MultiplyAddEstimate(part, Vector.LoadUnsafe(ref r2, column), v2);
            v3 = Vector.MultiplyAddEstimate(part, Vector.LoadUnsafe(ref r3, column), v3);
        }

        Vector128<float> sums = Sums(v0, v1, v2, v3);
        for (; column < (nuint)vector.Length; column++)
        {
            sums +=
                Unsafe.Add(ref x, column)
                * Vector128.Create(
                    Unsafe.Add(ref r0, column),
                    Unsafe.Add(ref r1, column),
                    Unsafe.Add(ref r2, column),
                    Unsafe.Add(ref r3, column)
                );
        }

        return sums;
    }

    /// <summary>result = Σᵢ weights[i] · (row i of matrix).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Combine(ReadOnlySpan<float> weights, FloatMatrix matrix, Span<float> result)
    {
        Guard.Length(weights.Length, matrix.Rows, nameof(weights));
        Guard.Length(result.Length, matrix.Columns, nameof(result));
        int width = Vector<float>.Count,
            columns = matrix.Columns,
            column = 0;
        ref float first = ref MemoryMarshal.GetReference(matrix.Values.AsSpan(0, matrix.Rows * columns));
        for (; column <= columns - (4 * width); column += 4 * width)
        {
            // Two sets of sums take turns, so that a multiply need not wait for the one before.
            (Vector<float> v0, Vector<float> v1, Vector<float> v2, Vector<float> v3) = (default, default, default, default);
            (Vector<float> w0, Vector<float> w1, Vector<float> w2, Vector<float> w3) = (default, default, default, default);
            for (int row = 0; row < weights.Length; row++)
            {
                var weight = new Vector<float>(weights[row]);
                ref float source = ref Unsafe.Add(ref first, (row * columns) + column);
                (v0, w0) = (w0, Vector.MultiplyAddEstimate(weight, Vector.LoadUnsafe(ref source), v0));
                (v1, w1) = (w1, Vector.MultiplyAddEstimate(weight, Vector.LoadUnsafe(ref source, (nuint)width), v1));
                (v2, w2) = (w2, Vector.MultiplyAddEstimate(weight, Vector.LoadUnsafe(ref source, (nuint)(2 * width)), v2));
                (v3, w3) = (w3, Vector.MultiplyAddEstimate(weight, Vector.LoadUnsafe(ref source, (nuint)(3 * width)), v3));
            }

            (v0 + w0).CopyTo(result[column..]);
            (v1 + w1).CopyTo(result[(column + width)..]);
            (v2 + w2).CopyTo(result[(column + (2 * width))..]);
            (v3 + w3).CopyTo(result[(column + (3 * width))..]);
        }

        for (; column < columns && columns >= width; column += width)
        {
            // The last vector may overlap the one before.
            int start = Math.Min(column, columns - width);
            Vector<float> sum = default;
            for (int row = 0; row < weights.Length; row++)
            {
                sum = Vector.MultiplyAddEstimate(
                    new Vector<float>(weights[row]),
                    Vector.LoadUnsafe(ref first, (nuint)((row * columns) + start)),
                    sum
                );
            }

            sum.CopyTo(result[start..]);
        }

        for (; column < columns; column++)
        {
            float sum = 0;
            for (int row = 0; row < weights.Length; row++)
            {
                sum += weights[row] * matrix[row, column];
            }

            result[column] = sum;
        }
    }

    // Of the rows from one on. Past the last it repeats that.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> FourDots(FloatMatrix matrix, int first, ReadOnlySpan<float> vector)
    {
        int more = Math.Min(3, matrix.Rows - 1 - first);
        ref float r0 = ref MemoryMarshal.GetReference(matrix.Values.AsSpan(first * vector.Length, (more + 1) * vector.Length));
        ref float r1 = ref Unsafe.Add(ref r0, Math.Min(1, more) * vector.Length);
        ref float r2 = ref Unsafe.Add(ref r0, Math.Min(2, more) * vector.Length);
        return FourDots(vector, ref r0, ref r1, ref r2, ref Unsafe.Add(ref r0, more * vector.Length));
    }

    // Four sums across lanes cost as much as the products of a short row, unless they share their shuffles.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Sums(Vector<float> v0, Vector<float> v1, Vector<float> v2, Vector<float> v3)
    {
        if (!Avx.IsSupported || Vector<float>.Count != Vector256<float>.Count)
        {
            return Vector128.Create(Vector.Sum(v0), Vector.Sum(v1), Vector.Sum(v2), Vector.Sum(v3));
        }

        Vector256<float> halves = Avx.HorizontalAdd(
            Avx.HorizontalAdd(v0.AsVector256(), v1.AsVector256()),
            Avx.HorizontalAdd(v2.AsVector256(), v3.AsVector256())
        );
        return halves.GetLower() + halves.GetUpper();
    }
}
