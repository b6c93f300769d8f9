namespace Oracles.Reductions;

/// <summary>The fit of one pair of parts; without a predictor it is constant.</summary>
internal sealed record PairPart<T>(PartFit Part, IJointPairPredictor<T>? Fitted, T Anchor)
{
    public T Lower(Augmented<T> context) => context.Part == AugmentedPart.Original ? context.Value : Anchor;
}

/// <summary>Sends each pair to the fit of its pair of parts, at <c>3 * first + second</c>.</summary>
internal sealed class TwoAugPredictor<T>(PairPart<T>[] parts) : IJointPairPredictor<Augmented<T>>, IWarns
{
    public IEnumerable<string> Warnings => parts.SelectMany(part => FitWarnings.Of<T>(part.Fitted));

    public int Outputs => parts[0].Part.Constants.Length;

    public void Predict(ReadOnlySpan<Augmented<T>> first, ReadOnlySpan<Augmented<T>> second, Span<double> predictions)
    {
        Guard.Length(second.Length, first.Length, nameof(second));
        Guard.Length(predictions.Length, (long)first.Length * Outputs, nameof(predictions));
        Augmented<T>[] firsts = first.ToArray();
        Augmented<T>[] seconds = second.ToArray();
        foreach (
            IGrouping<PairPart<T>, int> members in Enumerable
                .Range(0, firsts.Length)
                .GroupBy(
                    pair => At(firsts[pair].Part, seconds[pair].Part),
                    (IEqualityComparer<PairPart<T>>)ReferenceEqualityComparer.Instance
                )
        )
        {
            PairPart<T> part = members.Key;
            int[] pairs = [.. members];
            double[] fitted = new double[pairs.Length * (part.Fitted?.Outputs ?? 0)];
            part.Fitted?.Predict(
                Array.ConvertAll(pairs, pair => part.Lower(firsts[pair])),
                Array.ConvertAll(pairs, pair => part.Lower(seconds[pair])),
                fitted
            );
            double[] rows = part.Part.Widen(fitted, pairs.Length);
            for (int index = 0; index < pairs.Length; index++)
            {
                rows.AsSpan(index * Outputs, Outputs).CopyTo(predictions[(pairs[index] * Outputs)..]);
            }
        }
    }

    public IJointPredictor<Augmented<T>> FixFirst(IReadOnlyList<Augmented<T>> first)
    {
        var general = new FixedContextPredictor<Augmented<T>>(this, [.. first], fixesFirst: true);
        if (first.DistinctBy(context => context.Part).Count() != 1)
        {
            return general;
        }

        PairPart<T> part = At(first[0].Part, AugmentedPart.Original);
        return Specialise(general, part.Fitted?.FixFirst([.. first.Select(part.Lower)]), part.Part);
    }

    public IJointPredictor<Augmented<T>> FixSecond(Augmented<T> second)
    {
        PairPart<T> part = At(AugmentedPart.Original, second.Part);
        return Specialise(new(this, [second], fixesFirst: false), part.Fitted?.FixSecond(part.Lower(second)), part.Part);
    }

    // The same function as the general one, but the inner oracle gets to fix its own context.
    private static IJointPredictor<Augmented<T>> Specialise(
        FixedContextPredictor<Augmented<T>> general,
        IJointPredictor<T>? inner,
        PartFit part
    )
    {
        double[] observed = new double[2 * general.Outputs];
        general.Predict([Augmented.Zero<T>(), Augmented.One<T>()], observed);
        return AugmentedPredictor<T>.Create(inner, part, observed[..general.Outputs], observed[general.Outputs..]);
    }

    private PairPart<T> At(AugmentedPart first, AugmentedPart second) => parts[(3 * (int)first) + (int)second];
}
