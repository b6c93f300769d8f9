using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Oracles.Numerics;

/// <summary>Multiplies by Sylvester's unnormalised Hadamard matrix in n log n additions.</summary>
internal static class WalshHadamard
{
    /// <summary>The values in one register.</summary>
    public const int Width = 8;

    /// <summary>Transforms in place. The length must be a power of two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transform(Span<float> values)
    {
        if (!Vector128.IsHardwareAccelerated || values.Length < Width)
        {
            Butterflies(values);
            return;
        }

        Span<Vector256<float>> registers = MemoryMarshal.Cast<float, Vector256<float>>(values);
        foreach (ref Vector256<float> register in registers)
        {
            register = Within(register);
        }

        Across(registers);
    }

    /// <summary>
    /// The same for at least one register, as if the first values had normal noise added; the others must be 0. The stages
    /// within a register would only scale its noise, so that is added after them, and a register of zeros skips them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transform(Span<float> values, int noisy, float deviation, RandomStream random)
    {
        Span<Vector256<float>> registers = MemoryMarshal.Cast<float, Vector256<float>>(values);
        ReadOnlySpan<Vector256<float>> noise = MemoryMarshal.Cast<float, Vector256<float>>(
            random.NextGaussians((noisy + Width - 1) & -Width)
        );
        Span<Vector256<float>> whole = registers[..(noisy / Width)];
        var scale = Vector256.Create(deviation * MathF.Sqrt(Width));
        for (int index = 0; index < whole.Length; index++)
        {
            Vector256<float> register = whole[index];
            whole[index] = (register == Vector256<float>.Zero ? register : Within(register)) + (noise[index] * scale);
        }

        if (whole.Length < noise.Length)
        {
            var isNoisy = Vector256.LessThan(Vector256<int>.Indices, Vector256.Create(noisy % Width));
            registers[whole.Length] = Within(registers[whole.Length] + ((noise[^1] * deviation) & isNoisy.AsSingle()));
        }

        Across(registers);
    }

    public static int PaddedLength(int length) => (int)BitOperations.RoundUpToPowerOf2((uint)length);

    // The first three stages. A product with ±1 is exact, so fusing it changes no bit.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Within(Vector256<float> x)
    {
        var partners = Vector256.Shuffle(x, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6));
        x = Vector256.MultiplyAddEstimate(x, Vector256.Create(1f, -1, 1, -1, 1, -1, 1, -1), partners);
        partners = Vector256.Shuffle(x, Vector256.Create(2, 3, 0, 1, 6, 7, 4, 5));
        x = Vector256.MultiplyAddEstimate(x, Vector256.Create(1f, 1, -1, -1, 1, 1, -1, -1), partners);
        partners = Vector256.Create(x.GetUpper(), x.GetLower());
        return Vector256.MultiplyAddEstimate(x, Vector256.Create(1f, 1, 1, 1, -1, -1, -1, -1), partners);
    }

    // The others, two at a time, which halves the loads and stores.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Across(Span<Vector256<float>> registers)
    {
        int stride = 1;
        for (; 4 * stride <= registers.Length; stride *= 4)
        {
            for (int low = 0; low < registers.Length; low = (low + (3 * stride) + 1) & ~(3 * stride))
            {
                ref Vector256<float> a = ref registers[low],
                    d = ref registers[low + (3 * stride)];
                ref Vector256<float> b = ref Unsafe.Add(ref a, stride),
                    c = ref Unsafe.Add(ref b, stride);
                (Vector256<float> p, Vector256<float> q, Vector256<float> r, Vector256<float> s) = (a + b, a - b, c + d, c - d);
                (a, b, c, d) = (p + r, q + s, p - r, q - s);
            }
        }

        for (int low = 0; low < stride && stride < registers.Length; low++)
        {
            (registers[low], registers[low + stride]) = (
                registers[low] + registers[low + stride],
                registers[low] - registers[low + stride]
            );
        }
    }

    private static void Butterflies(Span<float> values)
    {
        for (int stride = 1; stride < values.Length; stride *= 2)
        {
            for (int low = 0; low < values.Length; low = (low + stride + 1) & ~stride)
            {
                (values[low], values[low + stride]) = (values[low] + values[low + stride], values[low] - values[low + stride]);
            }
        }
    }
}
