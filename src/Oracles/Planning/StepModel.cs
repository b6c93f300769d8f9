namespace Oracles.Planning;

/// <summary>
/// What the replay planner knows of one transition. A <em>cluster</em> is a set of observations that are entered alike,
/// so any policy finds its members in the same proportions. A <em>group</em> is a set that is left alike.
/// </summary>
internal sealed class StepModel<T>
{
    // A cluster that this step's roll-ins rarely entered is also described by the samples that found it.
    private const int FewArrivals = 20;

    private const int MostTested = 4096;

    private readonly int[] _nextLabels;
    private readonly int[] _groups;

    /// <summary>Fits P(c | x, a) for the clusters c of the next step.</summary>
    public StepModel(
        TransitionPool<T> pool,
        StepModel<T>? previous,
        IJointPredictor<T> signatures,
        IOneContextRegression<T> oracle,
        int actions,
        int states,
        OracleContext context
    )
    {
        (Pool, Next, ActionCount) = (pool, pool.To, actions);
        (NextClusters, _nextLabels) = Quantizer<T>.Fit(signatures, Next, Classes(signatures, states), context.Split("clusters"));
        Predictor = pool.Regress(
            oracle,
            actions,
            Clusters,
            (sample, cluster) => _nextLabels[sample] == cluster ? 1 : 0,
            context.Split("dynamics")
        );
        (Quantizer<T> grouping, int[] groups) = Quantizer<T>.Fit(
            Predictor,
            pool.From,
            Classes(Predictor, states),
            context.Split("groups")
        );
        (Groups, _groups, Impurity) = (grouping, groups, previous?.ImpurityOfNext(grouping, context) ?? 0);
        int[] origins = previous?.NextClusters.Label(pool.From, context) ?? new int[pool.Count];

        Counts = Table(grouping.Count, actions * Clusters);
        Tries = [.. Enumerable.Range(0, previous?.Clusters ?? 1).Select(_ => Table(grouping.Count, actions))];
        for (int sample = 0; sample < pool.Count; sample++)
        {
            Counts[groups[sample]][(pool.Actions[sample] * Clusters) + _nextLabels[sample]]++;
            Tries[origins[sample]][groups[sample]][pool.Actions[sample]]++;
        }

        Mixing = [.. Tries.Select(byGroup => byGroup.Select(tries => tries.Sum()).ToArray())];
        bool[] scarce = [.. Mixing.Select(counts => counts.Sum() < FewArrivals)];
        int[] extra =
            previous is null || !scarce.Contains(true)
                ? []
                : [.. Enumerable.Range(0, previous.Next.Length).Where(sample => scarce[previous._nextLabels[sample]])];
        Arrivals = [.. pool.From, .. extra.Select(sample => previous!.Next[sample])];
        ArrivalClusters = [.. origins, .. extra.Select(sample => previous!._nextLabels[sample])];
        int[] extraGroups = grouping.Label(Arrivals[pool.Count..], context);
        for (int index = 0; index < extra.Length; index++)
        {
            Mixing[ArrivalClusters[pool.Count + index]][extraGroups[index]]++;
        }

        Array.ForEach(Mixing, row => Normalise(row));
        Dynamics =
        [
            .. Enumerable
                .Range(0, grouping.Count)
                .Select(group => Frequencies(Counts[group], pool.From[Array.IndexOf(groups, group)])),
        ];
    }

    public TransitionPool<T> Pool { get; }

    public int ActionCount { get; }

    /// <summary>P̂(c | x, a) at output <c>a * Clusters + c</c>. Every policy shares it.</summary>
    public IJointPredictor<T> Predictor { get; }

    public Quantizer<T> Groups { get; }

    public Quantizer<T> NextClusters { get; }

    /// <summary>The number of clusters at the next step.</summary>
    public int Clusters => NextClusters.Count;

    /// <summary>The pooled x′.</summary>
    public T[] Next { get; }

    public IReadOnlyList<int> NextLabels => _nextLabels;

    /// <summary>Observations of this step, which stand for their clusters.</summary>
    public T[] Arrivals { get; }

    public int[] ArrivalClusters { get; }

    /// <summary>P(group | cluster of this step), as <c>[cluster][group]</c>.</summary>
    public double[][] Mixing { get; }

    /// <summary>Transitions seen, as <c>[group][a * Clusters + c]</c>.</summary>
    public double[][] Counts { get; }

    /// <summary>P(c | group, a), laid out like <see cref="Counts"/>.</summary>
    public double[][] Dynamics { get; }

    /// <summary>Actions tried, as <c>[cluster of this step][group][action]</c>.</summary>
    public double[][][] Tries { get; }

    /// <summary>How far this step's clusters are from being entered alike.</summary>
    public double Impurity { get; }

    public ReadOnlySpan<double> Outcomes(int group, int action) => Dynamics[group].AsSpan(action * Clusters, Clusters);

    // A smooth predictor's noise would take up the classes that a rare state needs. Spare ones do no harm: their policies
    // are merged.
    private static int Classes(IJointPredictor<T> predictor, int states) =>
        predictor is CellPredictor<T> ? states : (2 * states) + 2;

    private static double[][] Table(int rows, int columns) => [.. Enumerable.Range(0, rows).Select(_ => new double[columns])];

    private static bool Normalise(Span<double> weights)
    {
        double total = 0;
        foreach (double weight in weights)
        {
            total += weight;
        }

        for (int index = 0; index < weights.Length && total > 0; index++)
        {
            weights[index] /= total;
        }

        return total > 0;
    }

    private double ImpurityOfNext(Quantizer<T> nextGrouping, OracleContext context)
    {
        (int[] nextGroups, int stride) = nextGrouping.LabelSome(Next, MostTested, context);
        double[][] counts = Table(Clusters, Dynamics.Length * ActionCount * nextGrouping.Count);
        for (int index = 0, sample = 0; index < nextGroups.Length; index++, sample += stride)
        {
            counts[_nextLabels[sample]][
                (((_groups[sample] * ActionCount) + Pool.Actions[sample]) * nextGrouping.Count) + nextGroups[index]
            ]++;
        }

        return Planning.Impurity.Of(counts, nextGrouping.Count);
    }

    // Counts, not mean predictions: a smooth predictor leaks a little mass at each step, and the leaks compound.
    private double[] Frequencies(double[] counts, T member)
    {
        double[] row = [.. counts],
            predicted = new double[counts.Length];
        Predictor.Predict([member], predicted);
        for (int start = 0; start < row.Length; start += Clusters)
        {
            if (!Normalise(row.AsSpan(start, Clusters)))
            {
                predicted.AsSpan(start, Clusters).CopyTo(row.AsSpan(start));
                Normalise(row.AsSpan(start, Clusters));
            }
        }

        return row;
    }
}
