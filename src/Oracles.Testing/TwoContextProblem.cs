using Oracles.Simulation;

namespace Oracles.Testing;

/// <summary>A realizable two-context regression problem whose answer is known.</summary>
/// <typeparam name="T">The context type.</typeparam>
public sealed class TwoContextProblem<T>
{
    private const int TestSamples = 4000;

    private readonly IEmission<T> _emission;
    private readonly double[] _means;
    private readonly double[] _weights;
    private readonly int _columns;

    /// <summary>Makes a problem. The first context is emitted at step 1 and the second at step 2.</summary>
    /// <param name="emission">What the states look like.</param>
    /// <param name="means">f, the label's mean, as <c>[first state][second state]</c>.</param>
    /// <param name="weights">How often each pair of states occurs, up to a factor; null is uniform.</param>
    public TwoContextProblem(IEmission<T> emission, double[][] means, double[][]? weights = null)
    {
        _emission = Guard.NotNull(emission);
        _columns = Guard.NotNull(means).FirstOrDefault()?.Length ?? 0;
        weights ??= [.. means.Select(row => row.Select(_ => 1.0).ToArray())];
        if (_columns == 0 || weights.Length != means.Length || means.Concat(weights).Any(row => row.Length != _columns))
        {
            throw new ArgumentException(
                "The means and weights must be tables of the same shape, with at least one entry.",
                nameof(means)
            );
        }

        _means = [.. means.SelectMany(row => row).Select(mean => Guard.Between(mean, 0, 1))];
        double totalWeight = weights.SelectMany(row => row).Sum(weight => Guard.AtLeast(weight, 0));
        _weights = [.. weights.SelectMany(row => row).Select(weight => weight / Guard.AtLeast(totalWeight, double.Epsilon))];
    }

    /// <summary>The excess error of the best predictor that ignores one of the contexts. Exact.</summary>
    public double ErrorIgnoringAContext => Math.Min(ErrorGiven(pair => pair / _columns), ErrorGiven(pair => pair % _columns));

    /// <summary>Draws independent samples with labels 0 and 1.</summary>
    public TwoContextData<T> Sample(int count, Seed seed) => Draw(Guard.AtLeast(count, 1), seed).Data;

    /// <summary>E(R(x₁, x₂) − f)², on 4,000 fresh samples.</summary>
    public double ExcessError(IPairPredictor<T> predictor, Seed seed)
    {
        (TwoContextData<T> data, double[] means) = Draw(TestSamples, seed.Split("fresh"));
        double[] predictions = new double[data.Count];
        Guard.NotNull(predictor).Predict(data.First.Span, data.Second.Span, predictions);
        return predictions.Zip(means, (prediction, mean) => (prediction - mean) * (prediction - mean)).Average();
    }

    /// <summary>The problem with every label flipped.</summary>
    internal TwoContextProblem<T> Flipped() =>
        new(_emission, [.. _means.Select(mean => 1 - mean).Chunk(_columns)], [.. _weights.Chunk(_columns)]);

    /// <summary>The problem in which one context is always the same observation.</summary>
    internal TwoContextProblem<T> WithConstant(bool first, Seed seed)
    {
        int pair = Array.IndexOf(_weights, _weights.Max());
        int step = first ? 1 : 2;
        int StateOf(int index) => first ? index / _columns : index % _columns;
        T constant = _emission.Emit(step, StateOf(pair), seed.CreateStream());
        return new(
            Emission.From((at, state, random) => at == step ? constant : _emission.Emit(at, state, random)),
            [.. _means.Chunk(_columns)],
            [.. _weights.Select((weight, index) => StateOf(index) == StateOf(pair) ? weight : 0).Chunk(_columns)]
        );
    }

    private (TwoContextData<T> Data, double[] Means) Draw(int count, Seed seed)
    {
        RandomStream random = seed.Split("samples").CreateStream();
        T[] first = new T[count];
        T[] second = new T[count];
        double[] labels = new double[count];
        double[] means = new double[count];
        for (int sample = 0; sample < count; sample++)
        {
            int pair = random.NextIndex(_weights);
            first[sample] = _emission.Emit(1, pair / _columns, random);
            second[sample] = _emission.Emit(2, pair % _columns, random);
            means[sample] = _means[pair];
            labels[sample] = random.NextDouble() < _means[pair] ? 1 : 0;
        }

        return (new(first, second, labels), means);
    }

    private double ErrorGiven(Func<int, int> seen) =>
        Enumerable
            .Range(0, _means.Length)
            .Where(pair => _weights[pair] > 0)
            .GroupBy(seen)
            .Sum(pairs =>
            {
                double mean = pairs.Sum(pair => _weights[pair] * _means[pair]) / pairs.Sum(pair => _weights[pair]);
                return pairs.Sum(pair => _weights[pair] * Math.Pow(_means[pair] - mean, 2));
            });
}
