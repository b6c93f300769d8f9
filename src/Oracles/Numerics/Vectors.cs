using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Oracles.Numerics;

/// <summary>
/// Element-wise operations under plain names. Those that run once for each observation are written out: on such short
/// spans TensorPrimitives' set-up costs more than the arithmetic, as the kernel benchmarks show.
/// </summary>
internal static class Vectors
{
    /// <summary>The floats in one line of the cache.</summary>
    public const int CacheLine = 16;

    /// <summary>Each lane's number. Without AVX-512 the runtime's own is filled by a loop at every use.</summary>
    public static Vector512<uint> Indices
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector512.Create(0u, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    }

    /// <summary>The first place from which no register straddles two cache lines, until the collector moves the array.</summary>
    public static int FirstOnCacheLine(float[] values) =>
        (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(values, 0) / sizeof(float)) & (CacheLine - 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Dot(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        ReadOnlySpan<Vector<float>> x = Lanes(left),
            y = Lanes(right[..left.Length]);
        Vector<float> sums = default;
        for (int index = 0; index < x.Length; index++)
        {
            sums = Vector.MultiplyAddEstimate(x[index], y[index], sums);
        }

        float sum = Vector.Sum(sums);
        for (int index = x.Length * Vector<float>.Count; index < left.Length; index++)
        {
            sum += left[index] * right[index];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Sum(ReadOnlySpan<float> values)
    {
        Vector<float> sums = default;
        foreach (Vector<float> part in Lanes(values))
        {
            sums += part;
        }

        float sum = Vector.Sum(sums);
        foreach (float value in values[(Lanes(values).Length * Vector<float>.Count)..])
        {
            sum += value;
        }

        return sum;
    }

    /// <summary>Whether no value is NaN or infinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool AreFinite(ReadOnlySpan<float> values)
    {
        if (values.Length < Vector512<float>.Count)
        {
            bool areFinite = true;
            foreach (float value in values)
            {
                areFinite &= float.IsFinite(value);
            }

            return areFinite;
        }

        // Zero times such a value is NaN, and times any other has no bit but the sign. The last register may overlap another.
        Vector512<float> bits = Vector512.Create(values[^Vector512<float>.Count..]) * 0;
        foreach (Vector512<float> part in MemoryMarshal.Cast<float, Vector512<float>>(values))
        {
            bits |= part * 0;
        }

        return bits == Vector512<float>.Zero;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int IndexOfMax(ReadOnlySpan<float> values)
    {
        (int best, float highest) = (0, values[0]);
        for (int index = 1; index < values.Length; index++)
        {
            if (values[index] > highest)
            {
                (best, highest) = (index, values[index]);
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<float> values, float factor)
    {
        foreach (ref Vector<float> part in Lanes(values))
        {
            part *= factor;
        }

        foreach (ref float value in values[(Lanes(values).Length * Vector<float>.Count)..])
        {
            value *= factor;
        }
    }

    /// <summary>sum += factor · values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(ReadOnlySpan<float> values, float factor, Span<float> sum)
    {
        ReadOnlySpan<Vector<float>> x = Lanes(values);
        Span<Vector<float>> y = Lanes(sum[..values.Length]);
        for (int index = 0; index < x.Length; index++)
        {
            y[index] += x[index] * factor;
        }

        for (int index = x.Length * Vector<float>.Count; index < values.Length; index++)
        {
            sum[index] += values[index] * factor;
        }
    }

    /// <summary>sum += left ∘ right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddProducts(ReadOnlySpan<float> left, ReadOnlySpan<float> right, Span<float> sum)
    {
        ReadOnlySpan<Vector<float>> x = Lanes(left),
            y = Lanes(right[..left.Length]);
        Span<Vector<float>> z = Lanes(sum[..left.Length]);
        for (int index = 0; index < x.Length; index++)
        {
            z[index] += x[index] * y[index];
        }

        for (int index = x.Length * Vector<float>.Count; index < left.Length; index++)
        {
            sum[index] += left[index] * right[index];
        }
    }

    /// <summary>Writes left − right, and returns its largest magnitude.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Subtract(ReadOnlySpan<float> left, ReadOnlySpan<float> right, Span<float> result)
    {
        ReadOnlySpan<Vector<float>> x = Lanes(left),
            y = Lanes(right[..left.Length]);
        Span<Vector<float>> z = Lanes(result[..left.Length]);
        Vector<float> magnitudes = default;
        for (int index = 0; index < x.Length; index++)
        {
            magnitudes = Vector.MaxNative(magnitudes, Vector.Abs(z[index] = x[index] - y[index]));
        }

        float largest = 0;
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            largest = float.MaxNative(largest, magnitudes[lane]);
        }

        for (int index = x.Length * Vector<float>.Count; index < left.Length; index++)
        {
            largest = float.MaxNative(largest, Math.Abs(result[index] = left[index] - right[index]));
        }

        return largest;
    }

    /// <summary>The squared distance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Separation(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        ReadOnlySpan<Vector<float>> x = Lanes(left),
            y = Lanes(right[..left.Length]);
        Vector<float> sums = default;
        for (int index = 0; index < x.Length; index++)
        {
            Vector<float> difference = x[index] - y[index];
            sums = Vector.MultiplyAddEstimate(difference, difference, sums);
        }

        float sum = Vector.Sum(sums);
        for (int index = x.Length * Vector<float>.Count; index < left.Length; index++)
        {
            sum += (left[index] - right[index]) * (left[index] - right[index]);
        }

        return sum;
    }

    /// <summary>A hash that is the same for equal values: both zeros count as one, and so do all NaNs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Hash(ReadOnlySpan<float> values)
    {
        const uint Odd = 0x9E3779B1;
        (Vector512<uint> sums, Vector512<uint> keys) = (default, (Indices + Vector512<uint>.One) * Odd);
        ReadOnlySpan<Vector512<float>> parts = MemoryMarshal.Cast<float, Vector512<float>>(values);
        foreach (Vector512<float> part in parts)
        {
            // Each place has a key of its own, so that no part waits for the one before.
            Vector512<uint> bits = (part & Vector512.GreaterThan(Vector512.Abs(part), Vector512<float>.Zero)).AsUInt32() + keys;
            bits = (bits ^ (bits >>> 15)) * 0x735A2D97;
            (sums, keys) = (sums + (bits ^ (bits >>> 15)), keys + Vector512.Create(unchecked(16 * Odd)));
        }

        uint hash = Vector512.Sum(sums);
        foreach (float value in values[(parts.Length * Vector512<float>.Count)..])
        {
            hash = (BitOperations.RotateLeft(hash, 13) ^ (uint)value.GetHashCode()) * Odd;
        }

        return (int)hash;
    }

    public static void Shift(Span<float> values, float offset) => TensorPrimitives.Add(values, offset, values);

    /// <summary>Turns each column of logarithms into weights whose largest is 1.</summary>
    public static void ExponentiateColumns(FloatMatrix logarithms)
    {
        float[] largest = logarithms[0].ToArray();
        for (int row = 1; row < logarithms.Rows; row++)
        {
            TensorPrimitives.Max(largest, logarithms[row], largest);
        }

        for (int row = 0; row < logarithms.Rows; row++)
        {
            Subtract(logarithms[row], largest, logarithms[row]);
        }

        // The floor keeps products of two weights out of the slow subnormal range.
        TensorPrimitives.Max(logarithms.Values, -30, logarithms.Values);
        TensorPrimitives.Exp<float>(logarithms.Values, logarithms.Values);
    }

    /// <summary>values = max(0, values).</summary>
    public static void Rectify(Span<float> values) => TensorPrimitives.Max(values, 0, values);

    /// <summary>Zeroes the values whose gate is not positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void KeepWherePositive(Span<float> values, ReadOnlySpan<float> gates)
    {
        Span<Vector<float>> x = Lanes(values);
        ReadOnlySpan<Vector<float>> y = Lanes(gates[..values.Length]);
        for (int index = 0; index < x.Length; index++)
        {
            x[index] = Vector.ConditionalSelect(Vector.GreaterThan(y[index], Vector<float>.Zero), x[index], Vector<float>.Zero);
        }

        for (int index = x.Length * Vector<float>.Count; index < values.Length; index++)
        {
            values[index] = gates[index] > 0 ? values[index] : 0;
        }
    }

    /// <summary>The whole vectors at the start of a span; the caller finishes the rest one by one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Vector<float>> Lanes(ReadOnlySpan<float> values) =>
        MemoryMarshal.Cast<float, Vector<float>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<float>> Lanes(Span<float> values) => MemoryMarshal.Cast<float, Vector<float>>(values);
}
