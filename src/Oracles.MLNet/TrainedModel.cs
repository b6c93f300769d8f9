using Microsoft.ML;

namespace Oracles.MLNet;

/// <summary>A fitted transformer as a predictor. Each call has its own cursor, so it is thread-safe.</summary>
internal sealed class TrainedModel : IPredictor<RealVector>, IPairPredictor<RealVector>
{
    private readonly ITransformer? _model;
    private readonly double _constant;
    private readonly int _dimension;

    public TrainedModel(
        Func<MLContext, IEstimator<ITransformer>> trainer,
        float[][] rows,
        ReadOnlyMemory<double> labels,
        OracleContext context
    )
    {
        ArgumentNullException.ThrowIfNull(context);
        context.CancellationToken.ThrowIfCancellationRequested();
        double[] values = labels.ToArray();
        _constant = Math.Min(1, values.Average());
        _dimension = rows[0].Length;

        // Several trainers throw when there is nothing to split on, or nothing to explain.
        if (values.Min() < values.Max() && rows.Any(row => !row.AsSpan().SequenceEqual(rows[0])))
        {
            _model = trainer(new MLContext(context.Seed.CreateStream().Next())).Fit(new FeatureView(rows, values));
        }
    }

    public void Predict(ReadOnlySpan<RealVector> contexts, Span<double> predictions) =>
        Score(FeatureView.Rows(contexts, []), predictions);

    public void Predict(ReadOnlySpan<RealVector> first, ReadOnlySpan<RealVector> second, Span<double> predictions)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(second.Length, first.Length);
        Score(FeatureView.Rows(first, second), predictions);
    }

    private void Score(float[][] rows, Span<double> predictions)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(predictions.Length, rows.Length);
        if (rows.Length > 0 && rows[0].Length != _dimension)
        {
            throw new ArgumentException($"The model was trained on {_dimension} features, but was given {rows[0].Length}.");
        }

        if (_model is null || rows.Length == 0)
        {
            predictions.Fill(_constant);
            return;
        }

        IDataView scored = _model.Transform(new FeatureView(rows, null));
        DataViewSchema.Column column = scored.Schema.GetColumnOrNull("Score")
            ?? throw new ContractViolationException("The trainer wrote no Score column; it must be a regression trainer.");
        using DataViewRowCursor cursor = scored.GetRowCursor([column]);
        ValueGetter<float> read = cursor.GetGetter<float>(column);
        float score = 0;
        foreach (ref double prediction in predictions)
        {
            cursor.MoveNext();
            read(ref score);
            prediction = Math.Clamp(score, 0, 1);
        }
    }
}
