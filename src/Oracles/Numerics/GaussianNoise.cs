using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Oracles.Numerics;

/// <summary>
/// Box–Muller on hashed counters, sixteen pairs at a time; the runtime splits that over narrower registers. No multiply is
/// fused, so the bits are the same on any processor. The tails end at 6.6 deviations.
/// </summary>
internal static class GaussianNoise
{
    private const int Pair = 2 * 16;
    private const int Block = 8 * Pair;
    private const uint Odd = 0x9E3779B9;

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<float> values, float deviation, ulong radiusKey, ulong angleKey)
    {
        Unsafe.SkipInit(out Buffer buffer);
        (Vector512<uint> counter, Vector512<uint> stride) = (Vectors.Indices * Odd, Vector512.Create(unchecked(Pair * Odd)));
        for (int start = 0; start < values.Length; start += Block)
        {
            // Three short loops, because the processor overlaps their rounds, and would stall on one long chain.
            int count = Math.Min(Block, values.Length - start);
            Span<Vector512<float>> noise = ((Span<Vector512<float>>)buffer)[..(2 * ((count + Pair - 1) / Pair))];
            for (int index = 0; index < noise.Length; index += 2, counter += stride)
            {
                (noise[index], noise[index + 1]) = (Hash(counter, radiusKey).AsSingle(), Hash(counter, angleKey).AsSingle());
            }

            for (int index = 0; index < noise.Length; index += 2)
            {
                noise[index] = Radius(noise[index].AsUInt32());
            }

            for (int index = 0; index < noise.Length; index += 2)
            {
                (Vector512<float> sine, Vector512<float> cosine) = Direction(noise[index + 1].AsUInt32());
                (noise[index], noise[index + 1]) = (noise[index] * cosine, noise[index] * sine);
            }

            Vectors.AddScaled(MemoryMarshal.Cast<Vector512<float>, float>(noise)[..count], deviation, values[start..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<uint> Hash(Vector512<uint> counter, ulong key)
    {
        Vector512<uint> bits = counter + Vector512.Create((uint)key);
        bits = ((bits ^ (bits >>> 16)) * 0x21F0AAAD) ^ Vector512.Create((uint)(key >> 32));
        bits = (bits ^ (bits >>> 15)) * 0x735A2D97;
        return bits ^ (bits >>> 15);
    }

    // √(−2 ln u) for u uniform in (0, 1], from u = m · 2^e with m near 1 and ln m = 2 artanh((m − 1)/(m + 1)).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Radius(Vector512<uint> bits)
    {
        const int RootHalf = 0x3F3504F3;
        Vector512<int> scaled = Vector512.ConvertToSingle((bits >>> 1).AsInt32() | Vector512<int>.One).AsInt32();
        Vector512<int> exponent = (scaled - Vector512.Create(RootHalf)) >> 23;
        Vector512<float> mantissa = (scaled - (exponent << 23)).AsSingle();
        Vector512<float> ratio = (mantissa - Vector512<float>.One) / (mantissa + Vector512<float>.One);
        Vector512<float> square = ratio * ratio;
        Vector512<float> series = ratio * (Vector512.Create(4f) + (square * (Vector512.Create(4f / 3) + (square * 0.8165f))));
        return Vector512.Sqrt((Vector512.ConvertToSingle(Vector512.Create(31) - exponent) * 1.3862944f) - series);
    }

    // A point on the right half of the unit circle by Taylor series, mirrored by the lowest bit.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector512<float> Sine, Vector512<float> Cosine) Direction(Vector512<uint> bits)
    {
        Vector512<float> angle = Vector512.ConvertToSingle(bits.AsInt32()) * (MathF.PI / 4294967296f);
        Vector512<float> square = angle * angle;
        Vector512<float> fourth = square * square;
        Vector512<float> sine =
            angle
            * (
                Vector512<float>.One
                - (square * (1f / 6))
                + (fourth * (Vector512.Create(1f / 120) - (square * (1f / 5040)) + (fourth * (1f / 362880))))
            );
        Vector512<float> cosine =
            Vector512<float>.One
            - (square * 0.5f)
            + (fourth * (Vector512.Create(1f / 24) - (square * (1f / 720)) + (fourth * (1f / 41400))));
        return (sine, cosine ^ (bits << 31).AsSingle());
    }

    [InlineArray(Block / 16)]
    private struct Buffer
    {
        private Vector512<float> _first;
    }
}
