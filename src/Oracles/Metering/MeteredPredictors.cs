namespace Oracles.Metering;

/// <summary>A predictor that only counts the use of another. Whatever stores or exports predictors takes the other.</summary>
internal interface IMetered
{
    object Inner { get; }
}

/// <summary>Wraps predictors so that they count the numbers that they predict, and hide nothing that an explorer asks.</summary>
internal static class MeteredPredictors
{
    public static IPredictor<T> Watch<T>(this Counter counter, IPredictor<T>? fitted) => new One<T>(Returned(fitted), counter);

    public static IPairPredictor<T> Watch<T>(this Counter counter, IPairPredictor<T>? fitted) =>
        new Pair<T>(Returned(fitted), counter);

    public static IJointPairPredictor<T> Watch<T>(this Counter counter, IJointPairPredictor<T>? fitted) =>
        new JointPair<T>(Returned(fitted), counter);

    public static IJointPredictor<T> Watch<T>(this Counter counter, IJointPredictor<T>? fitted) =>
        Returned(fitted) switch
        {
            CellPredictor<T> table => new Table<T>(table, counter),
            var joint and ICellDecoder<T> cells => new JointWithCells<T>(joint, cells, counter),
            var joint => new Joint<T>(joint, counter),
        };

    private static TPredictor Returned<TPredictor>(TPredictor? fitted) =>
        fitted ?? throw new ContractViolationException("The oracle's Fit returned null.");

    private sealed class One<T>(IPredictor<T> inner, Counter counter) : IPredictor<T>, IMetered
    {
        public object Inner => inner;

        public void Predict(ReadOnlySpan<T> contexts, Span<double> predictions) =>
            inner.Predict(contexts, counter.Predict(predictions));
    }

    private sealed class Pair<T>(IPairPredictor<T> inner, Counter counter) : IPairPredictor<T>, IMetered
    {
        public object Inner => inner;

        public void Predict(ReadOnlySpan<T> first, ReadOnlySpan<T> second, Span<double> predictions) =>
            inner.Predict(first, second, counter.Predict(predictions));
    }

    private sealed class JointPair<T>(IJointPairPredictor<T> inner, Counter counter) : IJointPairPredictor<T>, IMetered
    {
        public object Inner => inner;

        public int Outputs => inner.Outputs;

        public void Predict(ReadOnlySpan<T> first, ReadOnlySpan<T> second, Span<double> predictions) =>
            inner.Predict(first, second, counter.Predict(predictions));

        public IJointPredictor<T> FixFirst(IReadOnlyList<T> first) => counter.Watch(inner.FixFirst(first));

        public IJointPredictor<T> FixSecond(T second) => counter.Watch(inner.FixSecond(second));
    }

    private class Joint<T>(IJointPredictor<T> inner, Counter counter) : IJointPredictor<T>, IMetered
    {
        public object Inner => inner;

        public int Outputs => inner.Outputs;

        public void Predict(ReadOnlySpan<T> contexts, Span<double> predictions) =>
            inner.Predict(contexts, counter.Predict(predictions));
    }

    private sealed class JointWithCells<T>(IJointPredictor<T> inner, ICellDecoder<T> decoder, Counter counter)
        : Joint<T>(inner, counter),
            ICellDecoder<T>
    {
        public int Cells => decoder.Cells;

        public void Decode(ReadOnlySpan<T> contexts, Span<int> cells) => decoder.Decode(contexts, cells);

        public void Decode(ReadOnlySpan<T> contexts, Span<int> cells, Span<bool> recognised) =>
            decoder.Decode(contexts, cells, recognised);
    }

    private sealed class Table<T>(CellPredictor<T> inner, Counter counter) : CellPredictor<T>(inner.Decoder, inner.Table), IMetered
    {
        public object Inner => inner;

        public override void Predict(ReadOnlySpan<T> contexts, Span<double> predictions) =>
            inner.Predict(contexts, counter.Predict(predictions));
    }
}
