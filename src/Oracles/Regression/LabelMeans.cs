namespace Oracles.Regression;

/// <summary>The least-squares table of a joint fit: each dataset's mean label in each cell, or pair of cells.</summary>
internal sealed class LabelMeans(int outputs)
{
    private readonly Dictionary<(int First, int Second), (double[] Sums, int[] Counts)> _cells = [];
    private readonly double[] _overall = new double[outputs];

    /// <summary>The training loss less Σy², which is the same for every decoder.</summary>
    public double Loss =>
        -_cells.Values.Sum(cell => cell.Sums.Zip(cell.Counts, (sum, count) => count == 0 ? 0 : sum * sum / count).Sum());

    public static LabelMeans Of<T>(IReadOnlyList<OneContextData<T>> datasets, Func<ReadOnlyMemory<T>, int[]> decode)
    {
        var means = new LabelMeans(datasets.Count);
        foreach (Range run in SharedContexts.Runs(datasets))
        {
            int[] cells = decode(datasets[run.Start.Value].Contexts);
            means.Add(run, cells, new int[cells.Length], output => datasets[output].Labels);
        }

        return means;
    }

    public static LabelMeans Of<T>(
        IReadOnlyList<TwoContextData<T>> datasets,
        Func<ReadOnlyMemory<T>, int[]> first,
        Func<ReadOnlyMemory<T>, int[]> second
    )
    {
        var means = new LabelMeans(datasets.Count);
        foreach (Range run in SharedContexts.Runs(datasets))
        {
            TwoContextData<T> data = datasets[run.Start.Value];
            means.Add(run, first(data.First), second(data.Second), output => datasets[output].Labels);
        }

        return means;
    }

    public static CellPredictor<T> Fit<T>(IReadOnlyList<OneContextData<T>> datasets, ICellDecoder<T> decoder) =>
        Of(datasets, contexts => decoder.Decode(contexts.Span)).ToPredictor(decoder);

    public static CellPairPredictor<T> Fit<T>(
        IReadOnlyList<TwoContextData<T>> datasets,
        ICellDecoder<T> first,
        ICellDecoder<T> second
    ) =>
        Of(datasets, contexts => first.Decode(contexts.Span), contexts => second.Decode(contexts.Span))
            .ToPredictor(first, second);

    public CellPredictor<T> ToPredictor<T>(ICellDecoder<T> decoder) =>
        new(decoder, [.. Enumerable.Range(0, decoder.Cells).SelectMany(cell => Row((cell, 0)))]);

    public CellPairPredictor<T> ToPredictor<T>(ICellDecoder<T> first, ICellDecoder<T> second)
    {
        var rows = _cells.Keys.ToDictionary(key => key, Row);
        return new(first, second, outputs, (left, right) => rows.GetValueOrDefault((left, right), _overall));
    }

    // No smoothing: a planner multiplies hundreds of these, and would compound the bias. An empty cell gets its dataset's mean.
    private double[] Row((int, int) key)
    {
        double[] row = [.. _overall];
        if (_cells.TryGetValue(key, out var cell))
        {
            for (int output = 0; output < outputs; output++)
            {
                row[output] = cell.Counts[output] == 0 ? row[output] : cell.Sums[output] / cell.Counts[output];
            }
        }

        return row;
    }

    private void Add(Range run, int[] first, int[] second, Func<int, ReadOnlyMemory<double>> labelsOf)
    {
        var slots = new Dictionary<(int, int), int>();
        var counts = new List<int>();
        int[] slotOf = new int[first.Length];
        for (int sample = 0; sample < slotOf.Length; sample++)
        {
            if (!slots.TryGetValue((first[sample], second[sample]), out slotOf[sample]))
            {
                slots.Add((first[sample], second[sample]), slotOf[sample] = counts.Count);
                counts.Add(0);
            }

            counts[slotOf[sample]]++;
        }

        var rows = slots
            .Keys.Select(key =>
                _cells.TryGetValue(key, out var cell) ? cell : _cells[key] = (new double[outputs], new int[outputs])
            )
            .ToArray();
        double[] sums = new double[counts.Count];
        for (int output = run.Start.Value; output < run.End.Value; output++)
        {
            Array.Clear(sums);
            ReadOnlySpan<double> labels = labelsOf(output).Span;
            for (int sample = 0; sample < labels.Length; sample++)
            {
                if (labels[sample] != 0)
                {
                    sums[slotOf[sample]] += labels[sample];
                }
            }

            for (int slot = 0; slot < sums.Length; slot++)
            {
                rows[slot].Sums[output] = sums[slot];
                rows[slot].Counts[output] = counts[slot];
                _overall[output] += sums[slot];
            }

            _overall[output] = Math.Min(1, _overall[output] / labels.Length);
        }
    }
}
