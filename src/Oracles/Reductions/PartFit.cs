namespace Oracles.Reductions;

/// <summary>One part of the samples in a joint fit: which datasets have samples there, and what the others predict.</summary>
/// <param name="Samples">Each dataset's samples in the part, in a random order.</param>
/// <param name="Labels">Their labels.</param>
/// <param name="Constants">Each dataset's mean label in the part. Departure: where it has none, its mean label overall.</param>
internal sealed record PartFit(int[][] Samples, double[][] Labels, double[] Constants)
{
    /// <summary>The datasets that go to the oracle; it is never called on an empty one.</summary>
    public int[] Present { get; } = [.. Enumerable.Range(0, Samples.Length).Where(dataset => Samples[dataset].Length > 0)];

    /// <summary>Datasets in one run share their contexts, and so their samples and their order.</summary>
    public static PartFit Of(
        List<Range> runs,
        Func<int, ReadOnlyMemory<double>> labelsOf,
        Func<int, int, bool> contains,
        Seed seed
    )
    {
        int[] Members(int dataset) =>
            Shuffle.Order(
                Enumerable.Range(0, labelsOf(dataset).Length).Where(sample => contains(dataset, sample)),
                seed.Split("dataset", dataset)
            );

        int[][] samples =
        [
            .. runs.SelectMany(run => Enumerable.Repeat(Members(run.Start.Value), run.End.Value - run.Start.Value)),
        ];
        double[][] labels = [.. samples.Select((part, dataset) => labelsOf(dataset).Pick(part, label => label))];
        return new(
            samples,
            labels,
            [.. labels.Select((part, dataset) => Math.Min(1, (part.Length > 0 ? part : labelsOf(dataset).ToArray()).Average()))]
        );
    }

    /// <summary>The part's contexts for each present dataset. Datasets that shared contexts still do.</summary>
    public T[][] Contexts<TSource, T>(Func<int, ReadOnlyMemory<TSource>> contextsOf, Func<TSource, T> lower)
    {
        var known = new Dictionary<int[], T[]>();
        return Array.ConvertAll(Present, dataset =>
            known.TryGetValue(Samples[dataset], out T[]? contexts)
                ? contexts
                : known[Samples[dataset]] = contextsOf(dataset).Pick(Samples[dataset], lower)
        );
    }

    /// <summary>The part of each present dataset, for a one-context oracle.</summary>
    public OneContextData<T>[] Datasets<TSource, T>(Func<int, ReadOnlyMemory<TSource>> contextsOf, Func<TSource, T> lower) =>
        [.. Contexts(contextsOf, lower).Zip(Present, (contexts, dataset) => new OneContextData<T>(contexts, Labels[dataset]))];

    /// <summary>Fits those datasets jointly, with an output for each.</summary>
    public IJointPredictor<T> Fit<TSource, T>(
        IOneContextRegression<T> oracle,
        Func<int, ReadOnlyMemory<TSource>> contextsOf,
        Func<TSource, T> lower,
        OracleContext context
    )
    {
        try
        {
            return JointFit.CheckOutputs(oracle.FitJointly(Datasets(contextsOf, lower), context), Present.Length);
        }
        catch (TooFewSamplesException exception)
        {
            throw InWhole(exception, dataset => contextsOf(dataset).Length);
        }
    }

    /// <summary>An oracle's want of samples in the part, as the size at which a whole dataset would meet it.</summary>
    public TooFewSamplesException InWhole(TooFewSamplesException exception, Func<int, int> countOf)
    {
        int smallest = Present.MinBy(dataset => Samples[dataset].Length);
        return new(countOf(smallest), Math.Ceiling(exception.Needed * countOf(smallest) / Samples[smallest].Length));
    }

    /// <summary>Widens rows of the present datasets' predictions to rows of all datasets'.</summary>
    public double[] Widen(ReadOnlySpan<double> predictions, int rows) => Widen(predictions, rows, Present, Constants);

    public static double[] Widen(ReadOnlySpan<double> predictions, int rows, int[] present, double[] constants)
    {
        double[] wide = new double[rows * constants.Length];
        for (int row = 0; row < rows; row++)
        {
            constants.CopyTo(wide, row * constants.Length);
            for (int index = 0; index < present.Length && !predictions.IsEmpty; index++)
            {
                wide[(row * constants.Length) + present[index]] = predictions[(row * present.Length) + index];
            }
        }

        return wide;
    }
}
