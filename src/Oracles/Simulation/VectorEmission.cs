using MathNet.Numerics.LinearAlgebra;
using Oracles.Numerics;

namespace Oracles.Simulation;

/// <summary>An emission that writes vectors into the simulator's own buffers, so that a step allocates nothing.</summary>
/// <param name="dimension">The length of an observation.</param>
public abstract class VectorEmission(int dimension) : IEmission<RealVector>
{
    /// <summary>The length of an observation.</summary>
    public int Dimension { get; } = Guard.AtLeast(dimension, 1);

    /// <summary>Overwrites all of <paramref name="observation"/> with a draw for a state at a step, from 1.</summary>
    public abstract void Emit(int step, int state, RandomStream random, Span<float> observation);

    /// <inheritdoc/>
    public RealVector Emit(int step, int state, RandomStream random)
    {
        float[] observation = new float[Dimension];
        Emit(step, state, random, observation);
        return observation;
    }

    /// <summary>Adds independent Gaussian noise to every coordinate.</summary>
    public VectorEmission WithNoise(double deviation) =>
        Guard.Between(deviation, 0, 1e12) == 0 ? this : new Noisy(this, (float)deviation);

    /// <summary>Appends independent ±1 coordinates that say nothing of the state.</summary>
    public VectorEmission WithDistractors(int count) => Guard.AtLeast(count, 0) == 0 ? this : new Distracted(this, count);

    /// <summary>Multiplies by a uniformly random orthogonal matrix, which the seed decides.</summary>
    public VectorEmission WithRotation(Seed seed)
    {
        RandomStream random = seed.Split("rotation").CreateStream();
        var factors = Matrix<double>.Build.Dense(Dimension, Dimension, (_, _) => random.NextGaussian()).QR();

        // Without these signs QR's convention would bias the rotation.
        Matrix<double> triangle = factors.R;
        return new Rotated(
            this,
            FloatMatrix.From(factors.Q.MapIndexed((_, column, value) => triangle[column, column] < 0 ? -value : value))
        );
    }

    /// <summary>Pads with zeros to a power of two, then multiplies by the unnormalised Hadamard matrix.</summary>
    /// <param name="minimumDimension">Pad to at least this length.</param>
    public VectorEmission WithHadamard(int minimumDimension = 1) =>
        new Hadamard(this, WalshHadamard.PaddedLength(Math.Max(Dimension, Guard.Between(minimumDimension, 1, 1 << 30))));

    private sealed class Noisy(VectorEmission inner, float deviation) : VectorEmission(inner.Dimension)
    {
        public override void Emit(int step, int state, RandomStream random, Span<float> observation)
        {
            inner.Emit(step, state, random, observation);
            random.AddGaussian(observation, deviation);
        }
    }

    private sealed class Distracted(VectorEmission inner, int count) : VectorEmission(inner.Dimension + count)
    {
        public override void Emit(int step, int state, RandomStream random, Span<float> observation)
        {
            inner.Emit(step, state, random, observation[..inner.Dimension]);
            long bits = 0;
            for (int index = 0; index < count; index++)
            {
                bits = index % 64 == 0 ? random.NextSeed().Value : bits >> 1;
                observation[inner.Dimension + index] = ((bits & 1) * 2) - 1;
            }
        }
    }

    private sealed class Rotated(VectorEmission inner, FloatMatrix rotation) : VectorEmission(inner.Dimension)
    {
        public override void Emit(int step, int state, RandomStream random, Span<float> observation)
        {
            Span<float> plain = Dimension <= 4096 ? stackalloc float[Dimension] : new float[Dimension];
            inner.Emit(step, state, random, plain);
            Products.Combine(plain, rotation, observation);
        }
    }

    private sealed class Hadamard(VectorEmission inner, int dimension) : VectorEmission(dimension)
    {
        public override void Emit(int step, int state, RandomStream random, Span<float> observation)
        {
            inner.Emit(step, state, random, observation[..inner.Dimension]);
            observation[inner.Dimension..].Clear();
            WalshHadamard.Transform(observation);
        }
    }
}
