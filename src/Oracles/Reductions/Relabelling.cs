using Oracles.Numerics;
using static System.FormattableString;

namespace Oracles.Reductions;

/// <summary>
/// One-context regression for any two-state concept class, from a learner that tolerates random classification noise. For
/// each guess G of f(0) + f(1) it relabels so that the noise is the same in both states, learns a classifier from each sign
/// of the labels, and predicts each side's mean label. A random half of the samples is held out, and picks
/// the best.
/// </summary>
/// <typeparam name="T">The context type.</typeparam>
/// <param name="learner">The learner.</param>
/// <param name="gridSize">
/// The number of guesses, spread evenly over (0, 2). The proof's grid has about n/δ. This one can cost an error of
/// 1/(2·gridSize)², and the result warns where that is above ε.
/// </param>
public sealed class Relabelling<T>(INoiseTolerantLearner<T> learner, int gridSize = 9) : IOneContextRegression<T>
{
    private readonly INoiseTolerantLearner<T> _learner = Guard.NotNull(learner);
    private readonly int _gridSize = Guard.Between(gridSize, 1, 1_000_000);

    /// <inheritdoc/>
    public IPredictor<T> Fit(OneContextData<T> data, OracleContext context)
    {
        data = Guard.NotNull(data).Shuffled(Guard.NotNull(context).Seed);
        int half = (data.Count + 1) / 2;
        ReadOnlyMemory<T> contexts = data.Contexts[..half];
        double[] labels = data.Labels[..half].ToArray();
        IPredictor<T>[] candidates = Workers.Map(2 * _gridSize, context, index =>
        {
            double[] relabelled = Relabel(
                labels,
                total: ((index / 2 * 2) + 1.0) / _gridSize,
                context.Seed.Split("relabel", index / 2).CreateStream()
            );
            IPredictor<T> classifier = _learner.Learn(
                new(contexts, index % 2 == 0 ? relabelled : Array.ConvertAll(relabelled, label => 1 - label)),
                context.Split("learn", index)
            );
            return new Sides(Guard.Returned(classifier, "The learner"), contexts.Span, labels);
        });
        double mean = Math.Min(1, labels.Average());
        IPredictor<T> best = candidates
            .Prepend(Predictor.From<T>(_ => mean))
            .MinBy(candidate =>
                half == data.Count ? 0 : Predictor.SquaredError(candidate, data.Contexts.Span[half..], data.Labels.Span[half..])
            )!;
        return new Warned<T>(best, IfGridIsCoarse(context.Epsilon));
    }

    /// <summary>
    /// Departure: the printed rule leaves the two noise rates unequal. Keeping a 1 with probability 1/G, or for G below 1 a 0
    /// with probability 1/(2 − G), makes the two states' means sum to 1.
    /// </summary>
    internal static double[] Relabel(double[] labels, double total, RandomStream random) =>
        Array.ConvertAll(labels, label =>
            random.NextDouble() < (total >= 1 ? label / total : 1 - ((1 - label) / (2 - total))) ? 1.0 : 0.0
        );

    // A guess G parts the states whose means lie either side of G/2. Means that no guess parts are within 1/gridSize.
    private string[] IfGridIsCoarse(double epsilon) =>
        Math.Ceiling(1 / (2 * Math.Sqrt(epsilon))) is var needed && _gridSize < needed
            ? [Invariant($"A grid of {_gridSize} guesses may miss the tolerance of {epsilon}: raise gridSize to {needed}.")]
            : [];

    internal sealed class Sides : IPredictor<T>
    {
        private readonly IPredictor<T> _classifier;
        private readonly double[] _means;

        public Sides(IPredictor<T> classifier, ReadOnlySpan<T> contexts, double[] labels)
        {
            double[] sides = new double[labels.Length];
            classifier.Predict(contexts, sides);
            _classifier = classifier;
            _means =
            [
                .. Enumerable
                    .Range(0, 2)
                    .Select(side =>
                        Math.Min(
                            1,
                            labels.Where((_, sample) => Side(sides[sample]) == side).DefaultIfEmpty(labels.Average()).Average()
                        )
                    ),
            ];
        }

        public void Predict(ReadOnlySpan<T> contexts, Span<double> predictions)
        {
            _classifier.Predict(contexts, predictions);
            foreach (ref double prediction in predictions)
            {
                prediction = _means[Side(prediction)];
            }
        }

        private static int Side(double output) => output > 0.5 ? 1 : 0;
    }
}
