using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Oracles.Numerics;

/// <summary>Matrix–vector products that keep four sums in registers. The kernel benchmarks compare them with MathNet's.</summary>
internal static class Products
{
    /// <summary>result = matrix · vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Dots(FloatMatrix matrix, ReadOnlySpan<float> vector, Span<float> result)
    {
        Guard.Length(vector.Length, matrix.Columns, nameof(vector));
        int width = Vector<float>.Count,
            last = matrix.Rows - 1;
        ref float x = ref MemoryMarshal.GetReference(vector);
        for (int row = 0; row <= last; row += 4)
        {
            // Past the last row, repeat it: cheaper than a second loop.
            ref float r0 = ref MemoryMarshal.GetReference(matrix[row]);
            ref float r1 = ref MemoryMarshal.GetReference(matrix[Math.Min(row + 1, last)]);
            ref float r2 = ref MemoryMarshal.GetReference(matrix[Math.Min(row + 2, last)]);
            ref float r3 = ref MemoryMarshal.GetReference(matrix[Math.Min(row + 3, last)]);
            Vector<float> v0 = default,
                v1 = default,
                v2 = default,
                v3 = default;
            int column = 0;
            for (; column <= vector.Length - width; column += width)
            {
                Vector<float> part = Vector.LoadUnsafe(ref x, (nuint)column);
                v0 = Vector.MultiplyAddEstimate(part, Vector.LoadUnsafe(ref r0, (nuint)column), v0);
                v1 = Vector.MultiplyAddEstimate(part, Vector.LoadUnsafe(ref r1, (nuint)column), v1);
                v2 = Vector.MultiplyAddEstimate(part, Vector.LoadUnsafe(ref r2, (nuint)column), v2);
                v3 = Vector.MultiplyAddEstimate(part, Vector.LoadUnsafe(ref r3, (nuint)column), v3);
            }

            float s0 = Vector.Sum(v0),
                s1 = Vector.Sum(v1),
                s2 = Vector.Sum(v2),
                s3 = Vector.Sum(v3);
            for (; column < vector.Length; column++)
            {
                s0 += vector[column] * Unsafe.Add(ref r0, column);
                s1 += vector[column] * Unsafe.Add(ref r1, column);
                s2 += vector[column] * Unsafe.Add(ref r2, column);
                s3 += vector[column] * Unsafe.Add(ref r3, column);
            }

            result[Math.Min(row + 3, last)] = s3;
            result[Math.Min(row + 2, last)] = s2;
            result[Math.Min(row + 1, last)] = s1;
            result[row] = s0;
        }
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
}
