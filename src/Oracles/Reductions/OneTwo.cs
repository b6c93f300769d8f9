namespace Oracles.Reductions;

/// <summary>OneTwo: one-context regression from two-context regression, by holding the second context at any x̄.</summary>
/// <typeparam name="T">The context type.</typeparam>
/// <param name="oracle">The two-context oracle.</param>
public sealed class OneTwo<T>(ITwoContextRegression<T> oracle) : IOneContextRegression<T>
{
    private readonly ITwoContextRegression<T> _oracle = Guard.NotNull(oracle);

    /// <summary>Spares the shuffle, for an explorer whose samples are in a random order already.</summary>
    internal bool KeepsOrder { get; init; }

    /// <inheritdoc/>
    bool IOneContextRegression<T>.IsThreadSafe => _oracle.IsThreadSafe;

    /// <inheritdoc/>
    public IPredictor<T> Fit(OneContextData<T> data, OracleContext context) => Predictor.FitOne(this, data, context);

    /// <inheritdoc/>
    public IJointPredictor<T> FitJointly(IReadOnlyList<OneContextData<T>> datasets, OracleContext context)
    {
        RegressionData.CheckJoint(datasets, context);
        IReadOnlyList<OneContextData<T>> shuffled = KeepsOrder ? datasets : Shuffled(datasets, context.Seed);
        T anchor = Observation.Copy(shuffled[0].Contexts.Span[0]);
        T[] anchors = [.. Enumerable.Repeat(anchor, shuffled.Max(data => data.Count))];
        TwoContextData<T>[] pairs =
        [
            .. shuffled.Select(data => new TwoContextData<T>(data.Contexts, anchors.AsMemory(0, data.Count), data.Column)),
        ];
        return JointFit.CheckOutputs(Guard.Fitted(_oracle.FitJointly(pairs, context)).FixSecond(anchor), pairs.Length);
    }

    private static OneContextData<T>[] Shuffled(IReadOnlyList<OneContextData<T>> datasets, Seed seed) =>
        PartFit
            .Of(SharedContexts.Runs(datasets), dataset => datasets[dataset].Labels, (_, _) => true, seed)
            .Datasets(dataset => datasets[dataset].Contexts, observation => observation);
}
