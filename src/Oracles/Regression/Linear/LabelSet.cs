using System.Runtime.CompilerServices;
using Oracles.Numerics;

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

/// <summary>The labels as one side sees them: the other side's cells split each dataset into strata.</summary>
/// <param name="Labels">The labels.</param>
/// <param name="PointOf">This side's point in each sample.</param>
/// <param name="StratumOf">The other side's cell in each sample.</param>
/// <param name="Strata">The number of those cells.</param>
internal sealed record LabelView(LabelSet Labels, int[] PointOf, int[] StratumOf, int Strata)
{
    public static LabelView Alone(LabelSet labels, ContextSet own) => new(labels, own.PointOf, new int[labels.Samples], 1);

    public static LabelView Given(LabelSet labels, ContextSet own, ContextSet other, Cells cells) =>
        new(labels, own.PointOf, Array.ConvertAll(other.PointOf, point => cells.Of[point]), cells.Count);

    /// <summary>
    /// The covariance of the white coordinates with each label in each stratum, as rows, scaled so that every entry is
    /// standard normal when the label says nothing of the context.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FloatMatrix Moments(WhiteSpace space)
    {
        FloatMatrix points = space.Rows;
        var totals = new FloatMatrix(Labels.Runs.Length * Strata, space.Rank);
        var moments = new FloatMatrix(Labels.Outputs * Strata, space.Rank);
        var tally = new LabelTally(this, Cells.Single(points.Rows));
        for (int run = 0; run < Labels.Runs.Length; run++)
        {
            for (int sample = Labels.Runs[run].Start.Value; sample < Labels.Runs[run].End.Value; sample++)
            {
                Vectors.AddScaled(points[PointOf[sample]], 1, totals[(run * Strata) + StratumOf[sample]]);
            }
        }

        int kept = 0;
        for (int output = 0; output < Labels.Outputs; output++)
        {
            foreach ((int sample, double value) in Labels.Nonzero[output])
            {
                Vectors.AddScaled(points[PointOf[sample]], (float)value, moments[(output * Strata) + StratumOf[sample]]);
            }

            for (int stratum = 0; stratum < Strata; stratum++)
            {
                Span<float> row = moments[(output * Strata) + stratum];
                LabelSummary labels = tally[(output * Strata) + stratum, 0];
                if (labels.Varies)
                {
                    Vectors.AddScaled(totals[(Labels.RunOf[output] * Strata) + stratum], (float)-labels.Mean, row);
                    Vectors.Scale(row, (float)(1 / Math.Sqrt(labels.Spread)));
                    row.CopyTo(moments[kept++]);
                }
            }
        }

        return moments.Top(kept);
    }
}
