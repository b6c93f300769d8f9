namespace Oracles.Reductions;

/// <summary>
/// TwoAug: two-context regression for the augmented class. Each of the nine pairs of parts is fitted alone, with a fixed
/// x̄ standing in for an observed state.
/// </summary>
/// <typeparam name="T">The original context type.</typeparam>
/// <param name="oracle">The oracle for the original class.</param>
public sealed class TwoAug<T>(ITwoContextRegression<T> oracle) : ITwoContextRegression<Augmented<T>>
{
    private static readonly AugmentedPart[] Parts = Enum.GetValues<AugmentedPart>();

    private readonly ITwoContextRegression<T> _oracle = Guard.NotNull(oracle);

    /// <inheritdoc/>
    public IPairPredictor<Augmented<T>> Fit(TwoContextData<Augmented<T>> data, OracleContext context) =>
        Predictor.FitOne(this, data, context);

    /// <inheritdoc/>
    public IJointPairPredictor<Augmented<T>> FitJointly(
        IReadOnlyList<TwoContextData<Augmented<T>>> datasets,
        OracleContext context
    )
    {
        RegressionData.CheckJoint(datasets, context);
        OracleContext inner = context with { Epsilon = context.Epsilon / 18, Delta = context.Delta / 18 };
        return new TwoAugPredictor<T>([
            .. Parts.SelectMany(first =>
                Parts.Select(second =>
                    FitPart(datasets, first, second, inner.Split("first", (int)first).Split("second", (int)second))
                )
            ),
        ]);
    }

    private PairPart<T> FitPart(
        IReadOnlyList<TwoContextData<Augmented<T>>> datasets,
        AugmentedPart first,
        AugmentedPart second,
        OracleContext context
    )
    {
        var part = PartFit.Of(
            SharedContexts.Runs(datasets),
            dataset => datasets[dataset].Labels,
            (dataset, sample) =>
                datasets[dataset].First.Span[sample].Part == first && datasets[dataset].Second.Span[sample].Part == second
        );

        // Departure: two observed states get their mean label, as in OneAug; the data may hold no x̄ to ask the oracle about.
        if (part.Present.Length == 0 || (first != AugmentedPart.Original && second != AugmentedPart.Original))
        {
            return new(part, null, default!);
        }

        TwoContextData<Augmented<T>> any = datasets[part.Present[0]];
        T anchor = Observation.Copy(
            (first == AugmentedPart.Original ? any.First : any.Second).Span[part.Samples[part.Present[0]][0]].Value
        );
        var unfitted = new PairPart<T>(part, null, anchor);
        T[][] firsts = part.Contexts(dataset => datasets[dataset].First, unfitted.Lower),
            seconds = part.Contexts(dataset => datasets[dataset].Second, unfitted.Lower);
        TwoContextData<T>[] inner =
        [
            .. part.Present.Select(
                (dataset, index) => new TwoContextData<T>(firsts[index], seconds[index], part.Labels[dataset])
            ),
        ];
        try
        {
            return unfitted with { Fitted = _oracle.FitJointly(inner, context) };
        }
        catch (TooFewSamplesException) when (inner.Sum(data => data.Count) <= context.Epsilon * datasets.Sum(data => data.Count))
        {
            // A part this rare adds less than its share of ε to the error, whatever it predicts.
            return unfitted;
        }
    }
}
