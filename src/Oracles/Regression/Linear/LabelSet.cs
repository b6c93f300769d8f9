using System.Runtime.CompilerServices;

namespace Oracles.Regression;

/// <summary>
/// The labels of a joint fit, without their zeros. Samples are numbered through the runs of datasets that share
/// contexts, so a thousand one-hot labels on the same contexts cost no more than one.
/// </summary>
internal sealed class LabelSet
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LabelSet(List<Range> runs, Func<int, ReadOnlyMemory<double>> labelsOf)
    {
        int outputs = runs[^1].End.Value;
        (Runs, RunOf, Nonzero) = (new Range[runs.Count], new int[outputs], new (int, double)[outputs][]);
        var entries = new List<(int, double)>();
        for (int run = 0, start = 0; run < runs.Count; run++)
        {
            Runs[run] = start..(start + labelsOf(runs[run].Start.Value).Length);
            for (int output = runs[run].Start.Value; output < runs[run].End.Value; output++)
            {
                ReadOnlySpan<double> labels = labelsOf(output).Span;
                entries.Clear();
                for (int sample = 0; sample < labels.Length; sample++)
                {
                    if (labels[sample] != 0)
                    {
                        entries.Add((start + sample, labels[sample]));
                    }
                }

                (RunOf[output], Nonzero[output]) = (run, [.. entries]);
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
}
