using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Oracles.Numerics;

/// <summary>Multiplies by Sylvester's unnormalised Hadamard matrix in n log n additions.</summary>
internal static class WalshHadamard
{
    /// <summary>Transforms in place. The length must be a power of two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transform(Span<float> values)
    {
        if (!Vector128.IsHardwareAccelerated || values.Length < Vector256<float>.Count)
        {
            Butterflies(values);
            return;
        }

        // The first three stages pair values inside one register. A product with ±1 is exact, so fusing it changes no bit.
        Span<Vector256<float>> registers = MemoryMarshal.Cast<float, Vector256<float>>(values);
        foreach (ref Vector256<float> register in registers)
        {
            Vector256<float> x = register,
                partners = Vector256.Shuffle(x, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6));
            x = Vector256.MultiplyAddEstimate(x, Vector256.Create(1f, -1, 1, -1, 1, -1, 1, -1), partners);
            partners = Vector256.Shuffle(x, Vector256.Create(2, 3, 0, 1, 6, 7, 4, 5));
            x = Vector256.MultiplyAddEstimate(x, Vector256.Create(1f, 1, -1, -1, 1, 1, -1, -1), partners);
            partners = Vector256.Create(x.GetUpper(), x.GetLower());
            register = Vector256.MultiplyAddEstimate(x, Vector256.Create(1f, 1, 1, 1, -1, -1, -1, -1), partners);
        }

        // Then two stages at a time, which halves the loads and stores.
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

    public static int PaddedLength(int length) => (int)BitOperations.RoundUpToPowerOf2((uint)length);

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
