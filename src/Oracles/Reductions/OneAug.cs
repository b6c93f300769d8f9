namespace Oracles.Reductions;

/// <summary>
/// OneAug: one-context regression for the augmented class. The oracle fits X, and each observed state gets its mean
/// label.
/// </summary>
/// <typeparam name="T">The original context type.</typeparam>
/// <param name="oracle">The oracle for the original class.</param>
public sealed class OneAug<T>(IOneContextRegression<T> oracle) : IOneContextRegression<Augmented<T>>
{
    private readonly IOneContextRegression<T> _oracle = Guard.NotNull(oracle);

    /// <inheritdoc/>
    public IPredictor<Augmented<T>> Fit(OneContextData<Augmented<T>> data, OracleContext context) =>
        Predictor.FitOne(this, data, context);

    /// <inheritdoc/>
    public IJointPredictor<Augmented<T>> FitJointly(IReadOnlyList<OneContextData<Augmented<T>>> datasets, OracleContext context)
    {
        RegressionData.CheckJoint(datasets, context);
        List<Range> runs = SharedContexts.Runs(datasets);
        PartFit Part(AugmentedPart part) =>
            PartFit.Of(
                runs,
                dataset => datasets[dataset].Labels,
                (dataset, sample) => datasets[dataset].Contexts.Span[sample].Part == part,
                context.Seed
            );

        PartFit original = Part(AugmentedPart.Original);
        OracleContext inner = context with { Epsilon = context.Epsilon / 6, Delta = context.Delta / 6 };
        return AugmentedPredictor<T>.Create(
            original.Present.Length == 0
                ? null
                : original.Fit(_oracle, dataset => datasets[dataset].Contexts, observation => observation.Value, inner),
            original,
            Part(AugmentedPart.Zero).Constants,
            Part(AugmentedPart.One).Constants
        );
    }
}
