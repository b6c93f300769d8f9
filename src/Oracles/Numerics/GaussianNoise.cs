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
    /// <summary>The numbers that are made together.</summary>
    public const int Pair = 2 * 16;

    private const int Block = 8 * Pair;
    private const uint Odd = 0x9E3779B9;

    [SkipLocalsInit]
    public static void Add(Span<float> values, float deviation, ulong radiusKey, ulong angleKey)
    {
        Span<float> noise = stackalloc float[Block];
        for (int start = 0; start < values.Length; start += Block)
        {
            int count = Math.Min(Block, values.Length - start);
            Fill(noise[..Whole(count)], radiusKey, angleKey, start);
            Vectors.AddScaled(noise[..count], deviation, values[start..]);
        }
    }

    /// <summary>The least length for <see cref="Fill"/> that holds so many.</summary>
    public static int Whole(int count) => (count + Pair - 1) & -Pair;

    /// <summary>Writes the standard normal numbers of two keys, from the one at a place on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(Span<float> noise, ulong radiusKey, ulong angleKey, int first = 0)
    {
        // Three short loops, because the processor overlaps their rounds, and would stall on one long chain.
        Span<Lanes> pairs = MemoryMarshal.Cast<float, Lanes>(noise);
        Vector512<uint> counter = (Vectors.Indices + Vector512.Create((uint)first)) * Odd;
        foreach (ref Lanes pair in pairs)
        {
            (pair.First, pair.Second) = (Hash(counter, radiusKey).AsSingle(), Hash(counter, angleKey).AsSingle());
            counter += Vector512.Create(unchecked(Pair * Odd));
        }

        foreach (ref Lanes pair in pairs)
        {
            pair.First = Radius(pair.First.AsUInt32());
        }

        foreach (ref Lanes pair in pairs)
        {
            (Vector512<float> sine, Vector512<float> cosine) = Direction(pair.Second.AsUInt32());
            (pair.First, pair.Second) = (pair.First * cosine, pair.First * sine);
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

    private struct Lanes
    {
        public Vector512<float> First;
        public Vector512<float> Second;
    }
}
