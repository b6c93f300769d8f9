using System.Numerics;
using System.Runtime.CompilerServices;

namespace Oracles.Numerics;

/// <summary>
/// Box–Muller on hashed counters. A value depends only on the keys and its position, and no multiply is fused, so the
/// bits are the same for any vector width. The tails end at 6.6 deviations.
/// </summary>
internal static class GaussianNoise
{
    private const int Half = 16;
    private const int Block = 2 * Half;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<float> values, float deviation, ulong radiusKey, ulong angleKey)
    {
        Span<float> padded = stackalloc float[Block];
        for (int start = 0; start < values.Length; start += Block)
        {
            Span<float> rest = values[start..];
            Span<float> block = rest.Length >= Block ? rest : padded;
            if (rest.Length < Block)
            {
                rest.CopyTo(padded);
            }

            for (int lane = 0; lane < Half && lane < rest.Length; lane += Vector<float>.Count)
            {
                Vector<uint> counter = (Vector<uint>.Indices + new Vector<uint>((uint)(start + lane))) * 0x9E3779B9;
                Vector<float> radius = Radius(Hash(counter, radiusKey)) * deviation;
                (Vector<float> sine, Vector<float> cosine) = Direction(Hash(counter, angleKey));
                (new Vector<float>(block[lane..]) + (radius * cosine)).CopyTo(block[lane..]);
                (new Vector<float>(block[(Half + lane)..]) + (radius * sine)).CopyTo(block[(Half + lane)..]);
            }

            if (rest.Length < Block)
            {
                padded[..rest.Length].CopyTo(rest);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Hash(Vector<uint> counter, ulong key)
    {
        Vector<uint> bits = counter + new Vector<uint>((uint)key);
        bits = ((bits ^ (bits >>> 16)) * 0x21F0AAAD) ^ new Vector<uint>((uint)(key >> 32));
        bits = (bits ^ (bits >>> 15)) * 0x735A2D97;
        return bits ^ (bits >>> 15);
    }

    // √(−2 ln u) for u uniform in (0, 1], from u = m · 2^e with m near 1 and ln m = 2 artanh((m − 1)/(m + 1)).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Radius(Vector<uint> bits)
    {
        const int RootHalf = 0x3F3504F3;
        Vector<int> scaled = Vector.AsVectorInt32(Vector.ConvertToSingle(Vector.AsVectorInt32(bits >>> 1) | Vector<int>.One));
        Vector<int> exponent = (scaled - new Vector<int>(RootHalf)) >> 23;
        Vector<float> mantissa = Vector.AsVectorSingle(scaled - (exponent << 23));
        Vector<float> ratio = (mantissa - Vector<float>.One) / (mantissa + Vector<float>.One);
        Vector<float> square = ratio * ratio;
        Vector<float> series = ratio * (new Vector<float>(4f) + (square * (new Vector<float>(4f / 3) + (square * 0.8165f))));
        return Vector.SquareRoot((Vector.ConvertToSingle(new Vector<int>(31) - exponent) * 1.3862944f) - series);
    }

    // A point on the right half of the unit circle by Taylor series, mirrored by the lowest bit.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<float> Sine, Vector<float> Cosine) Direction(Vector<uint> bits)
    {
        Vector<float> angle = Vector.ConvertToSingle(Vector.AsVectorInt32(bits)) * (MathF.PI / 4294967296f);
        Vector<float> square = angle * angle;
        Vector<float> fourth = square * square;
        Vector<float> sine = angle * (Vector<float>.One - (square * (1f / 6))
            + (fourth * (new Vector<float>(1f / 120) - (square * (1f / 5040)) + (fourth * (1f / 362880)))));
        Vector<float> cosine = Vector<float>.One - (square * 0.5f)
            + (fourth * (new Vector<float>(1f / 24) - (square * (1f / 720)) + (fourth * (1f / 41400))));
        return (sine, cosine ^ Vector.AsVectorSingle(bits << 31));
    }
}
