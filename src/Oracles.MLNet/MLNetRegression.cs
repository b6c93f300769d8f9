using Microsoft.ML;

namespace Oracles.MLNet;

/// <summary>
/// Any ML.NET regression trainer as either oracle. The trainer reads the columns <c>Features</c> and <c>Label</c>, and
/// writes <c>Score</c>, which is clamped to [0, 1]. Two contexts are joined end to end.
/// </summary>
/// <param name="trainer">
/// Makes the trainer or pipeline from a seeded <see cref="MLContext"/>. Give it one thread, so that it is repeatable.
/// </param>
public sealed class MLNetRegression(Func<MLContext, IEstimator<ITransformer>> trainer)
    : IOneContextRegression<RealVector>,
        ITwoContextRegression<RealVector>
{
    private readonly Func<MLContext, IEstimator<ITransformer>> _trainer = trainer
        ?? throw new ArgumentNullException(nameof(trainer));

    /// <inheritdoc/>
    public IPredictor<RealVector> Fit(OneContextData<RealVector> data, OracleContext context)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new TrainedModel(_trainer, FeatureView.Rows(data.Contexts.Span, []), data.Labels, context);
    }

    /// <inheritdoc/>
    public IPairPredictor<RealVector> Fit(TwoContextData<RealVector> data, OracleContext context)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new TrainedModel(_trainer, FeatureView.Rows(data.First.Span, data.Second.Span), data.Labels, context);
    }
}
