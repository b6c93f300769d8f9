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
        var pairs = Parts.SelectMany(first => Parts.Select(second => (First: first, Second: second))).ToArray();
        OracleContext[] calls = Array.ConvertAll(pairs, pair =>
            inner.Split("first", (int)pair.First).Split("second", (int)pair.Second)
        );
        PartFit[] parts = [.. pairs.Zip(calls, (pair, call) => Part(datasets, pair.First, pair.Second, call.Seed))];
        var fits = new PairPart<T>[parts.Length];

        // The smallest first: if the oracle wants more samples, the number that is named then serves the others too.
        foreach (int index in Enumerable.Range(0, parts.Length).OrderBy(index => parts[index].Samples.Sum(part => part.Length)))
        {
            fits[index] = FitPart(datasets, parts[index], pairs[index].First, pairs[index].Second, calls[index]);
        }

        return new TwoAugPredictor<T>(fits);
    }

    private static PartFit Part(
        IReadOnlyList<TwoContextData<Augmented<T>>> datasets,
        AugmentedPart first,
        AugmentedPart second,
        Seed seed
    ) =>
        PartFit.Of(
            SharedContexts.Runs(datasets),
            dataset => datasets[dataset].Labels,
            (dataset, sample) =>
                datasets[dataset].First.Span[sample].Part == first && datasets[dataset].Second.Span[sample].Part == second,
            seed
        );

    private PairPart<T> FitPart(
        IReadOnlyList<TwoContextData<Augmented<T>>> datasets,
        PartFit part,
        AugmentedPart first,
        AugmentedPart second,
        OracleContext context
    )
    {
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
        T[][] firsts = part.Contexts(dataset => datasets[dataset].First, unfitted.Lower);
        T[][] seconds = part.Contexts(dataset => datasets[dataset].Second, unfitted.Lower);
        TwoContextData<T>[] inner =
        [
            .. part.Present.Select(
                (dataset, index) => new TwoContextData<T>(firsts[index], seconds[index], part.Labels[dataset])
            ),
        ];
        try
        {
            return unfitted with { Fitted = Guard.Fitted(_oracle.FitJointly(inner, context)) };
        }
        catch (TooFewSamplesException) when (inner.Sum(data => data.Count) <= context.Epsilon * datasets.Sum(data => data.Count))
        {
            // A part this rare adds less than its share of ε to the error, whatever it predicts.
            return unfitted;
        }
        catch (TooFewSamplesException exception)
        {
            throw part.InWhole(exception, dataset => datasets[dataset].Count);
        }
    }
}
