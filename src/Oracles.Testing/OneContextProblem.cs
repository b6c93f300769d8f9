using Oracles.Simulation;

namespace Oracles.Testing;

/// <summary>A realizable one-context regression problem whose answer is known.</summary>
/// <typeparam name="T">The context type.</typeparam>
public sealed class OneContextProblem<T>
{
    /// <summary>Makes a problem. Contexts are emitted at step 1.</summary>
    /// <param name="emission">What the states look like.</param>
    /// <param name="means">f, the label's mean in each state.</param>
    /// <param name="weights">How often each state occurs, up to a factor; null is uniform.</param>
    public OneContextProblem(IEmission<T> emission, double[] means, double[]? weights = null)
    {
        ArgumentNullException.ThrowIfNull(emission);
        Pairs = new(
            Emission.From((step, state, random) => step == 1 ? emission.Emit(1, state, random) : default!),
            [.. Guard.NotNull(means).Chunk(1)],
            weights?.Chunk(1).ToArray()
        );
    }

    /// <summary>The same problem, with a second context that is never read.</summary>
    internal TwoContextProblem<T> Pairs { get; }

    /// <summary>Draws independent samples with labels 0 and 1.</summary>
    public OneContextData<T> Sample(int count, Seed seed) => FirstOnly(Pairs.Sample(count, seed));

    /// <summary>E(R(x) − f)², on 4,000 fresh samples.</summary>
    public double ExcessError(IPredictor<T> predictor, Seed seed) =>
        Pairs.ExcessError(IgnoringSecond(Guard.NotNull(predictor)), seed);

    internal static OneContextData<T> FirstOnly(TwoContextData<T> data) => new(data.First, data.Labels);

    internal static IPairPredictor<T> IgnoringSecond(IPredictor<T> predictor) => new Adapter(predictor);

    private sealed class Adapter(IPredictor<T> predictor) : IPairPredictor<T>
    {
        public void Predict(ReadOnlySpan<T> first, ReadOnlySpan<T> second, Span<double> predictions) =>
            predictor.Predict(first, predictions);
    }
}
