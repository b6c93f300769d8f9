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
        Guard.Between(deviation, 0, 1e12) == 0 ? this : new NoiseStage(this, (float)deviation);

    /// <summary>Appends independent ±1 coordinates that say nothing of the state.</summary>
    public VectorEmission WithDistractors(int count) => Guard.AtLeast(count, 0) == 0 ? this : new FreshBitsStage(this, count);

    /// <summary>Appends ±1 coordinates that say nothing of the state and persist through an episode.</summary>
    /// <param name="count">The number of coordinates. Each starts with a random sign.</param>
    /// <param name="flip">The probability that one changes sign at a step.</param>
    public VectorEmission WithDistractors(int count, double flip) =>
        Guard.AtLeast(count, 0) == 0
            ? throw new ArgumentException("A flip needs distractors to act on, but their count is 0.", nameof(count))
            : new PersistentBitsStage(this, count, Guard.Between(flip, 0, 1));

    /// <summary>Multiplies by a uniformly random orthogonal matrix, which the seed decides.</summary>
    public VectorEmission WithRotation(Seed seed)
    {
        RandomStream random = seed.Split("rotation").CreateStream();
        var factors = Matrix<double>.Build.Dense(Dimension, Dimension, (_, _) => random.NextGaussian()).QR();

        // Without these signs QR's convention would bias the rotation.
        Matrix<double> triangle = factors.R;
        return Rotated(
            FloatMatrix.From(factors.Q.MapIndexed((_, column, value) => triangle[column, column] < 0 ? -value : value))
        );
    }

    /// <summary>Pads with zeros to a power of two, then multiplies by the unnormalised Hadamard matrix.</summary>
    /// <param name="minimumDimension">Pad to at least this length.</param>
    public VectorEmission WithHadamard(int minimumDimension = 1) =>
        Transformed(WalshHadamard.PaddedLength(Math.Max(Dimension, Guard.Between(minimumDimension, 1, 1 << 30))));

    internal virtual VectorEmission Rotated(FloatMatrix rotation) => new RotationStage(this, rotation);

    internal virtual VectorEmission Transformed(int padded) => new HadamardStage(this, padded);
}
