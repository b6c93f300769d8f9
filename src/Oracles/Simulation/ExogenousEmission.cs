using Oracles.Numerics;

namespace Oracles.Simulation;

/// <summary>
/// A vector emission that also shows an exogenous value: numbers that move by themselves, whatever the state and the action. A
/// <see cref="BlockMdp{T}"/> keeps the value for each episode, also through the methods of <see cref="VectorEmission"/>.
/// Several threads may call it at once.
/// </summary>
/// <param name="dimension">The length of an observation.</param>
/// <param name="length">The length of the exogenous value.</param>
public abstract class ExogenousEmission(int dimension, int length) : VectorEmission(dimension), IExogenous<RealVector>
{
    internal int Length { get; } = Guard.AtLeast(length, 0);

    bool IExogenous<RealVector>.Persists => Length > 0;

    /// <summary>Overwrites all of <paramref name="exogenous"/> with its value at step 1.</summary>
    public abstract void Start(Span<float> exogenous, RandomStream random);

    /// <summary>Moves the exogenous value on by one step, in place.</summary>
    public abstract void Advance(Span<float> exogenous, RandomStream random);

    /// <summary>Overwrites all of <paramref name="observation"/> with a draw for a state and an exogenous value.</summary>
    public abstract void Emit(int step, int state, ReadOnlySpan<float> exogenous, RandomStream random, Span<float> observation);

    /// <summary>A draw outside any episode: the exogenous value is started afresh and moved on to the step.</summary>
    public sealed override void Emit(int step, int state, RandomStream random, Span<float> observation)
    {
        if (Length == 0)
        {
            Emit(step, state, [], random, observation);
            return;
        }

        using var exogenous = new Scratch<float>(Length);
        Start(exogenous.Span, random);
        for (int before = 1; before < step; before++)
        {
            Advance(exogenous.Span, random);
        }

        Emit(step, state, exogenous.Span, random, observation);
    }

    object IExogenous<RealVector>.Start(RandomStream random)
    {
        float[] first = new float[Length];
        Start(first, random);
        return first;
    }

    object IExogenous<RealVector>.Advance(object? value, RandomStream random)
    {
        float[] next = [.. (float[])value!];
        Advance(next, random);
        return next;
    }

    RealVector IExogenous<RealVector>.Emit(int step, int state, object? value, RandomStream random)
    {
        float[] observation = new float[Dimension];
        Emit(step, state, (float[])value!, random, observation);
        return observation;
    }

    /// <summary>As much of <c>Emit</c> as a batch does for each episode, before it <see cref="Finish"/>es them all.</summary>
    internal virtual void Begin(int step, int state, ReadOnlySpan<float> exogenous, RandomStream random, Span<float> values) =>
        Emit(step, state, exogenous, random, values);

    /// <summary>The rest, for observations that lie one after another.</summary>
    internal virtual void Finish(Span<float> observations, RandomStream random) { }

    /// <summary>Any vector emission as one of these, with a value of no length if it has none.</summary>
    internal static ExogenousEmission Of(VectorEmission emission) => emission as ExogenousEmission ?? new Memoryless(emission);

    private sealed class Memoryless(VectorEmission inner) : ExogenousEmission(inner.Dimension, 0)
    {
        public override void Start(Span<float> exogenous, RandomStream random) { }

        public override void Advance(Span<float> exogenous, RandomStream random) { }

        public override void Emit(
            int step,
            int state,
            ReadOnlySpan<float> exogenous,
            RandomStream random,
            Span<float> observation
        ) => inner.Emit(step, state, random, observation);
    }
}
