namespace Oracles.Reductions;

/// <summary>One part of the samples in a joint fit: which datasets have samples there, and what the others predict.</summary>
/// <param name="Samples">Each dataset's samples in the part.</param>
/// <param name="Labels">Their labels.</param>
/// <param name="Constants">Each dataset's mean label in the part. Departure: where it has none, its mean label overall.</param>
internal sealed record PartFit(int[][] Samples, double[][] Labels, double[] Constants)
{
    /// <summary>The datasets that go to the oracle; it is never called on an empty one.</summary>
    public int[] Present { get; } = [.. Enumerable.Range(0, Samples.Length).Where(dataset => Samples[dataset].Length > 0)];

    public static PartFit Of(List<Range> runs, Func<int, ReadOnlyMemory<double>> labelsOf, Func<int, int, bool> contains)
    {
        int[][] samples =
        [
            .. runs.SelectMany(run =>
                Enumerable.Repeat<int[]>(
                    [.. Enumerable.Range(0, labelsOf(run.Start.Value).Length).Where(sample => contains(run.Start.Value, sample))],
                    run.End.Value - run.Start.Value
                )
            ),
        ];
        double[][] labels = [.. samples.Select((part, dataset) => Pick(labelsOf(dataset), part, label => label))];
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
                : known[Samples[dataset]] = Pick(contextsOf(dataset), Samples[dataset], lower)
        );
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

    private static TResult[] Pick<TItem, TResult>(ReadOnlyMemory<TItem> items, int[] picked, Func<TItem, TResult> convert)
    {
        ReadOnlySpan<TItem> source = items.Span;
        var result = new TResult[picked.Length];
        for (int index = 0; index < picked.Length; index++)
        {
            result[index] = convert(source[picked[index]]);
        }

        return result;
    }
}
