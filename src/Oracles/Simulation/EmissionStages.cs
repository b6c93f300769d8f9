using System.Runtime.InteropServices;
using Oracles.Numerics;

namespace Oracles.Simulation;

/// <summary>What a method of <see cref="VectorEmission"/> adds. It passes on the exogenous process of what it wraps.</summary>
internal abstract class EmissionStage(VectorEmission inner, int dimension, int addedLength = 0)
    : ExogenousEmission(dimension, Of(inner).Length + addedLength)
{
    protected ExogenousEmission Inner { get; } = Of(inner);

    public override void Start(Span<float> exogenous, RandomStream random) => Inner.Start(exogenous, random);

    public override void Advance(Span<float> exogenous, RandomStream random) => Inner.Advance(exogenous, random);

    protected static void DrawSigns(Span<float> signs, RandomStream random)
    {
        long bits = 0;
        for (int index = 0; index < signs.Length; index++)
        {
            bits = index % 64 == 0 ? random.NextSeed().Value : bits >> 1;
            signs[index] = ((bits & 1) * 2) - 1;
        }
    }
}

internal sealed class NoiseStage(VectorEmission inner, float deviation) : EmissionStage(inner, inner.Dimension)
{
    public override void Emit(int step, int state, ReadOnlySpan<float> exogenous, RandomStream random, Span<float> observation)
    {
        Inner.Emit(step, state, exogenous, random, observation);
        Vectors.AddScaled(random.NextGaussians(observation.Length), deviation, observation);
    }

    // Such noise looks the same from every direction, and without it a vector is mostly zeros, which cost nothing to rotate.
    internal override VectorEmission Rotated(FloatMatrix rotation) => new NoiseStage(Inner.Rotated(rotation), deviation);

    internal override VectorEmission Transformed(int padded) =>
        padded < WalshHadamard.Width ? base.Transformed(padded) : new HadamardStage(Inner, padded, deviation);
}

internal sealed class FreshBitsStage(VectorEmission inner, int count) : EmissionStage(inner, inner.Dimension + count)
{
    public override void Emit(int step, int state, ReadOnlySpan<float> exogenous, RandomStream random, Span<float> observation)
    {
        Inner.Emit(step, state, exogenous, random, observation[..Inner.Dimension]);
        DrawSigns(observation[Inner.Dimension..Dimension], random);
    }
}

internal sealed class PersistentBitsStage(VectorEmission inner, int count, double flip)
    : EmissionStage(inner, inner.Dimension + count, count)
{
    public override void Start(Span<float> exogenous, RandomStream random)
    {
        Inner.Start(exogenous[..Inner.Length], random);
        DrawSigns(exogenous[Inner.Length..], random);
    }

    public override void Advance(Span<float> exogenous, RandomStream random)
    {
        Inner.Advance(exogenous[..Inner.Length], random);
        foreach (ref float bit in exogenous[Inner.Length..])
        {
            // With no branch, which the processor could not predict.
            bit *= (float)Math.CopySign(1, random.NextDouble() - flip);
        }
    }

    public override void Emit(int step, int state, ReadOnlySpan<float> exogenous, RandomStream random, Span<float> observation)
    {
        Inner.Emit(step, state, exogenous[..Inner.Length], random, observation[..Inner.Dimension]);
        exogenous[Inner.Length..].CopyTo(observation[Inner.Dimension..]);
    }
}

internal sealed class RotationStage(VectorEmission inner, FloatMatrix rotation) : EmissionStage(inner, inner.Dimension)
{
    public override void Emit(int step, int state, ReadOnlySpan<float> exogenous, RandomStream random, Span<float> observation)
    {
        Span<float> plain = Dimension <= 4096 ? stackalloc float[Dimension] : new float[Dimension];
        Inner.Emit(step, state, exogenous, random, plain);
        ReadOnlySpan<int> bits = MemoryMarshal.Cast<float, int>(plain);
        if (2 * bits.Count(0) < Dimension)
        {
            Products.Combine(plain, rotation, observation);
            return;
        }

        observation.Clear();
        for (int row = 0; bits[row..].IndexOfAnyExcept(0) is >= 0 and int zeros; row++)
        {
            row += zeros;
            Vectors.AddScaled(rotation[row], plain[row], observation);
        }
    }
}

internal sealed class HadamardStage(VectorEmission inner, int dimension, float noiseBefore = 0) : EmissionStage(inner, dimension)
{
    public override void Emit(int step, int state, ReadOnlySpan<float> exogenous, RandomStream random, Span<float> observation)
    {
        Begin(step, state, exogenous, random, observation);
        Finish(observation, random);
    }

    internal override void Begin(int step, int state, ReadOnlySpan<float> exogenous, RandomStream random, Span<float> values)
    {
        Inner.Emit(step, state, exogenous, random, values[..Inner.Dimension]);
        values[Inner.Dimension..].Clear();
    }

    // Apart, since a register that is loaded just after one of its values was stored waits for every store before it.
    internal override void Finish(Span<float> observations, RandomStream random)
    {
        for (int start = 0; start < observations.Length; start += Dimension)
        {
            if (noiseBefore > 0)
            {
                WalshHadamard.Transform(observations.Slice(start, Dimension), Inner.Dimension, noiseBefore, random);
            }
            else
            {
                WalshHadamard.Transform(observations.Slice(start, Dimension));
            }
        }
    }
}
