using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Oracles.Numerics;

/// <summary>Multiplies by Sylvester's unnormalised Hadamard matrix in n log n additions.</summary>
internal static class WalshHadamard
{
    /// <summary>The values in one register.</summary>
    public const int Width = 16;

    /// <summary>Transforms in place. The length must be a power of two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transform(Span<float> values)
    {
        if (!Vector128.IsHardwareAccelerated || values.Length < Width)
        {
            Butterflies(values);
            return;
        }

        Span<Vector512<float>> registers = MemoryMarshal.Cast<float, Vector512<float>>(values);
        foreach (ref Vector512<float> register in registers)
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
        Span<Vector512<float>> registers = MemoryMarshal.Cast<float, Vector512<float>>(values);

        // The first few are for the register that is noisy only in part.
        ReadOnlySpan<float> drawn = random.NextGaussians(Math.Max(noisy, Width));
        ReadOnlySpan<Vector512<float>> noise = MemoryMarshal.Cast<float, Vector512<float>>(drawn[(noisy % Width)..]);
        Span<Vector512<float>> whole = registers[..(noisy / Width)];
        var scale = Vector512.Create(deviation * MathF.Sqrt(Width));
        for (int index = 0; index < whole.Length; index++)
        {
            Vector512<float> register = whole[index];
            whole[index] = (register == Vector512<float>.Zero ? register : Within(register)) + (noise[index] * scale);
        }

        if (noisy % Width > 0)
        {
            Vector512<float> isNoisy = Vector512.LessThan(Vectors.Indices, Vector512.Create((uint)noisy % Width)).AsSingle();
            registers[whole.Length] = Within(registers[whole.Length] + ((Vector512.Create(drawn) * deviation) & isNoisy));
        }

        Across(registers);
    }

    public static int PaddedLength(int length) => (int)BitOperations.RoundUpToPowerOf2((uint)length);

    // The first four stages, by halves: without AVX-512 a wider shuffle is a loop.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Within(Vector512<float> x)
    {
        Vector256<float> lower = Within(x.GetLower());
        Vector256<float> upper = Within(x.GetUpper());
        return (lower + upper).ToVector512Unsafe().WithUpper(lower - upper);
    }

    // A product with ±1 is exact, so fusing it changes no bit.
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
    private static void Across(Span<Vector512<float>> registers)
    {
        int stride = 1;
        for (; 4 * stride <= registers.Length; stride *= 4)
        {
            for (int low = 0; low < registers.Length; low = (low + (3 * stride) + 1) & ~(3 * stride))
            {
                ref Vector512<float> a = ref registers[low],
                    d = ref registers[low + (3 * stride)];
                ref Vector512<float> b = ref Unsafe.Add(ref a, stride),
                    c = ref Unsafe.Add(ref b, stride);
                (Vector512<float> p, Vector512<float> q, Vector512<float> r, Vector512<float> s) = (a + b, a - b, c + d, c - d);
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
