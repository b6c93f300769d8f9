using Oracles.Numerics;

namespace Oracles;

/// <summary>
/// A seeded <see cref="Random"/> (SplitMix64) whose sequence does not depend on the runtime's version or the
/// processor. Not thread-safe. Get one from <see cref="Seed.CreateStream"/>.
/// </summary>
public sealed class RandomStream : Random
{
    internal const ulong Increment = 0x9E3779B97F4A7C15;

    private ulong _state;
    private GaussianSupply _gaussians = new();

    internal RandomStream(Seed seed)
        : base(0) => _state = Mix((ulong)seed.Value ^ 0xD1B54A32D192ED03);

    /// <summary>Draws a seed for another family of streams.</summary>
    public Seed NextSeed() => new((long)NextBits());

    /// <summary>Draws a standard normal number.</summary>
    public double NextGaussian() => Math.Sqrt(-2 * Math.Log(1 - NextDouble())) * Math.Cos(Math.Tau * NextDouble());

    /// <summary>Adds independent normal noise to every value, with vector instructions.</summary>
    public void AddGaussian(Span<float> values, float deviation) => GaussianNoise.Add(values, deviation, NextBits(), NextBits());

    /// <summary>Draws an index from a list of probabilities that sum to 1.</summary>
    public int NextIndex(ReadOnlySpan<double> probabilities)
    {
        double remaining = NextDouble();
        int last = -1;
        for (int index = 0; index < probabilities.Length && remaining >= 0; index++)
        {
            // Rounding must never select an impossible outcome.
            if (probabilities[index] > 0)
            {
                last = index;
                remaining -= probabilities[index];
            }
        }

        return last >= 0 ? last : throw new ArgumentException("No outcome has a positive probability.", nameof(probabilities));
    }

    /// <inheritdoc/>
    public override double NextDouble() => (long)(NextBits() >> 11) * (1.0 / (1L << 53));

    /// <inheritdoc/>
    public override float NextSingle() => (int)(NextBits() >> 40) * (1f / (1 << 24));

    /// <inheritdoc/>
    public override int Next() => Next(int.MaxValue);

    /// <inheritdoc/>
    public override int Next(int maxValue) => (int)NextInt64(0, maxValue);

    /// <inheritdoc/>
    public override int Next(int minValue, int maxValue) => (int)NextInt64(minValue, maxValue);

    /// <inheritdoc/>
    public override long NextInt64() => NextInt64(0, long.MaxValue);

    /// <inheritdoc/>
    public override long NextInt64(long maxValue) => NextInt64(0, maxValue);

    /// <inheritdoc/>
    public override long NextInt64(long minValue, long maxValue)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(maxValue, minValue);
        return minValue + (long)Math.BigMul(NextBits(), (ulong)(maxValue - minValue), out _);
    }

    /// <inheritdoc/>
    public override void NextBytes(byte[] buffer)
    {
        ArgumentNullException.ThrowIfNull(buffer);
        NextBytes(buffer.AsSpan());
    }

    /// <inheritdoc/>
    public override void NextBytes(Span<byte> buffer)
    {
        foreach (ref byte value in buffer)
        {
            value = (byte)NextBits();
        }
    }

    /// <summary>Standard normal numbers, which are valid until the next call.</summary>
    internal ReadOnlySpan<float> NextGaussians(int count) => _gaussians.Take(count, this);

    internal static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <inheritdoc/>
    protected override double Sample() => NextDouble();

    private ulong NextBits() => Mix(_state += Increment);
}
