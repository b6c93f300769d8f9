namespace Oracles.Metering;

/// <summary>Wraps predictors so that they count the numbers that they predict, and hide nothing that an explorer asks.</summary>
internal static class MeteredPredictors
{
    public static IPredictor<T> Watch<T>(this Counter counter, IPredictor<T>? fitted) =>
        new One<T>(Guard.Fitted(fitted), counter);

    public static IPairPredictor<T> Watch<T>(this Counter counter, IPairPredictor<T>? fitted) =>
        new Pair<T>(Guard.Fitted(fitted), counter);

    public static IJointPairPredictor<T> Watch<T>(this Counter counter, IJointPairPredictor<T>? fitted) =>
        new JointPair<T>(Guard.Fitted(fitted), counter);

    public static IJointPredictor<T> Watch<T>(this Counter counter, IJointPredictor<T>? fitted) =>
        Guard.Fitted(fitted) switch
        {
            CellPredictor<T> table => new CellPredictor<T>(WatchCells(table.Decoder, counter), table.Table),
            var joint and ICellDecoder<T> cells => new JointWithCells<T>(new(joint, counter), cells, counter),
            var joint => new Joint<T>(joint, counter),
        };

    // The explorers look inside a table and inside a merger of cells, so the count is taken below both.
    private static ICellDecoder<T> WatchCells<T>(ICellDecoder<T> decoder, Counter counter) =>
        decoder is MergedDecoder<T> merged
            ? new MergedDecoder<T>(WatchCells(merged.Inner, counter), merged.Merged)
            : new Decoder<T>(decoder, counter);

    private sealed class One<T>(IPredictor<T> inner, Counter counter) : IPredictor<T>, IMetered
    {
        public object Inner => inner;

        public void Predict(ReadOnlySpan<T> contexts, Span<double> predictions) =>
            inner.Predict(contexts, counter.Answer(predictions));
    }

    private sealed class Pair<T>(IPairPredictor<T> inner, Counter counter) : IPairPredictor<T>, IMetered
    {
        public object Inner => inner;

        public void Predict(ReadOnlySpan<T> first, ReadOnlySpan<T> second, Span<double> predictions) =>
            inner.Predict(first, second, counter.Answer(predictions));
    }

    private sealed class JointPair<T>(IJointPairPredictor<T> inner, Counter counter) : IJointPairPredictor<T>, IMetered
    {
        public object Inner => inner;

        public int Outputs => inner.Outputs;

        public void Predict(ReadOnlySpan<T> first, ReadOnlySpan<T> second, Span<double> predictions) =>
            inner.Predict(first, second, counter.Answer(predictions));

        public IJointPredictor<T> FixFirst(IReadOnlyList<T> first) => counter.Watch(inner.FixFirst(first));

        public IJointPredictor<T> FixSecond(T second) => counter.Watch(inner.FixSecond(second));
    }

    private sealed class Joint<T>(IJointPredictor<T> inner, Counter counter) : IJointPredictor<T>, IMetered
    {
        public object Inner => inner;

        public int Outputs => inner.Outputs;

        public void Predict(ReadOnlySpan<T> contexts, Span<double> predictions) =>
            inner.Predict(contexts, counter.Answer(predictions));
    }

    private class Decoder<T>(ICellDecoder<T> inner, Counter counter) : ICellDecoder<T>, IMetered
    {
        public object Inner => inner;

        public int Cells => inner.Cells;

        public void Decode(ReadOnlySpan<T> contexts, Span<int> cells) => inner.Decode(contexts, counter.Answer(cells));

        public void Decode(ReadOnlySpan<T> contexts, Span<int> cells, Span<bool> recognised) =>
            inner.Decode(contexts, counter.Answer(cells), recognised);
    }

    private sealed class JointWithCells<T>(Joint<T> joint, ICellDecoder<T> cells, Counter counter)
        : Decoder<T>(cells, counter),
            IJointPredictor<T>
    {
        public int Outputs => joint.Outputs;

        public void Predict(ReadOnlySpan<T> contexts, Span<double> predictions) => joint.Predict(contexts, predictions);
    }
}
