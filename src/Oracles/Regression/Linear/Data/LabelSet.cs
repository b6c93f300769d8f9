using System.Runtime.CompilerServices;

namespace Oracles.Regression;

/// <summary>
/// The labels of a joint fit, without their zeros. Samples are numbered through the runs of datasets that share
/// contexts, so a thousand one-hot labels on the same contexts cost no more than one.
/// </summary>
internal sealed class LabelSet
{
    public LabelSet(List<Range> runs, Func<int, LabelColumn> labelsOf)
    {
        int outputs = runs[^1].End.Value;
        Runs = new Range[runs.Count];
        RunOf = new int[outputs];
        Nonzero = new (int, double)[outputs][];
        for (int run = 0, start = 0; run < runs.Count; run++)
        {
            Runs[run] = start..(start + labelsOf(runs[run].Start.Value).Length);
            for (int output = runs[run].Start.Value; output < runs[run].End.Value; output++)
            {
                RunOf[output] = run;
                Nonzero[output] = Entries(labelsOf(output), start);
            }

            start = Runs[run].End.Value;
        }
    }

    /// <summary>The samples of each run.</summary>
    public Range[] Runs { get; }

    public int[] RunOf { get; }

    /// <summary>Each output's nonzero labels.</summary>
    public (int Sample, double Value)[][] Nonzero { get; }

    public int Outputs => RunOf.Length;

    public int Samples => Runs[^1].End.Value;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int, double)[] Entries(LabelColumn column, int start)
    {
        if (column.Ones is int[] ones)
        {
            return Array.ConvertAll(ones, sample => (start + sample, 1.0));
        }

        ReadOnlySpan<double> labels = column.Values.Span;
        var entries = new (int, double)[labels.Length - labels.Count(0)];
        for (int sample = 0, entry = 0; entry < entries.Length; sample++)
        {
            if (labels[sample] != 0)
            {
                entries[entry++] = (start + sample, labels[sample]);
            }
        }

        return entries;
    }
}
