namespace Oracles.Reductions;

/// <summary>OneTwo: one-context regression from two-context regression, by holding the second context at any x̄.</summary>
/// <typeparam name="T">The context type.</typeparam>
/// <param name="oracle">The two-context oracle.</param>
public sealed class OneTwo<T>(ITwoContextRegression<T> oracle) : IOneContextRegression<T>
{
    private readonly ITwoContextRegression<T> _oracle = Guard.NotNull(oracle);

    /// <inheritdoc/>
    public IPredictor<T> Fit(OneContextData<T> data, OracleContext context) => Predictor.FitOne(this, data, context);

    /// <inheritdoc/>
    public IJointPredictor<T> FitJointly(IReadOnlyList<OneContextData<T>> datasets, OracleContext context)
    {
        RegressionData.CheckJoint(datasets, context);
        T anchor = Observation.Copy(datasets[0].Contexts.Span[0]);
        T[] anchors = [.. Enumerable.Repeat(anchor, datasets.Max(data => data.Count))];
        TwoContextData<T>[] pairs =
        [
            .. datasets.Select(data => new TwoContextData<T>(data.Contexts, anchors.AsMemory(0, data.Count), data.Labels)),
        ];
        return _oracle.FitJointly(pairs, context).FixSecond(anchor);
    }
}
