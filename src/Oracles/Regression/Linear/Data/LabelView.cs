using System.Runtime.CompilerServices;
using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>The labels as one side sees them: the other side's cells split each dataset into strata.</summary>
/// <param name="Labels">The labels.</param>
/// <param name="PointOf">This side's point in each sample.</param>
/// <param name="StratumOf">The other side's cell in each sample.</param>
/// <param name="Strata">The number of those cells.</param>
internal sealed record LabelView(LabelSet Labels, int[] PointOf, int[] StratumOf, int Strata)
{
    /// <summary>The samples of the largest dataset.</summary>
    public int LongestRun => Labels.Runs.Max(run => run.End.Value - run.Start.Value);

    public static LabelView Alone(LabelSet labels, ContextSet own) => new(labels, own.PointOf, new int[labels.Samples], 1);

    public static LabelView Given(LabelSet labels, ContextSet own, ContextSet other, Cells cells) =>
        other.IsConstant ? Alone(labels, own) : new(labels, own.PointOf, cells.At(other.PointOf), cells.Count);

    /// <summary>
    /// The covariance of white coordinates (a row for each point) with each label in each stratum, as rows, scaled so that
    /// every entry is standard normal when the label says nothing of the context.
    /// </summary>
    public FloatMatrix Moments(FloatMatrix points)
    {
        var tally = new LabelTally(this, Cells.Single(points.Rows));
        return Moments(points, tally).Pick([.. Enumerable.Range(0, tally.Rows).Where(row => tally[row, 0].Varies)]);
    }

    /// <summary>The same with a row for every label and stratum, which is 0 where the label does not vary.</summary>
    public FloatMatrix AllMoments(FloatMatrix points) => Moments(points, new LabelTally(this, Cells.Single(points.Rows)));

    /// <summary>For each point, the mixtures of its centred labels that correlate best with the given coordinates.</summary>
    public FloatMatrix Project(FloatMatrix points)
    {
        var tally = new LabelTally(this, Cells.Single(points.Rows));
        FloatMatrix slopes = Moments(points, tally).ScaleRows(row => Weight(tally[row, 0]));
        return SumByPoint(points.Rows, slopes, slopes.ScaleRows(row => tally[row, 0].Varies ? -tally[row, 0].Mean : 0));
    }

    /// <summary>For each point, the log-likelihood of its labels were it in each cell, by those cells' smoothed means.</summary>
    public FloatMatrix LogLikelihoods(Cells cells)
    {
        var tally = new LabelTally(this, cells);
        FloatMatrix slopes = new(tally.Rows, cells.Count);
        FloatMatrix intercepts = new(tally.Rows, cells.Count);
        for (int row = 0; row < tally.Rows; row++)
        {
            LabelSummary all = Enumerable
                .Range(0, cells.Count)
                .Aggregate(default(LabelSummary), (sum, cell) => sum + tally[row, cell]);
            if (!all.Varies)
            {
                continue;
            }

            for (int cell = 0; cell < cells.Count; cell++)
            {
                double mean = (tally[row, cell].Sum + all.Mean) / (tally[row, cell].Count + 1);
                slopes[row, cell] = (float)Math.Log(mean / (1 - mean));
                intercepts[row, cell] = (float)Math.Log(1 - mean);
            }
        }

        return SumByPoint(cells.Of.Length, slopes, intercepts);
    }

    // For each point, Σ (intercepts[row] + y · slopes[row]) over its labels y, where a row is an output and a stratum.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private FloatMatrix SumByPoint(int points, FloatMatrix slopes, FloatMatrix intercepts)
    {
        FloatMatrix offsets = new(Labels.Runs.Length * Strata, slopes.Columns);
        FloatMatrix sums = new(points, slopes.Columns);
        for (int row = 0; row < slopes.Rows; row++)
        {
            Vectors.AddScaled(intercepts[row], 1, offsets[Block(row)]);
        }

        for (int output = 0; output < Labels.Outputs; output++)
        {
            foreach ((int sample, double value) in Labels.Nonzero[output])
            {
                Vectors.AddScaled(slopes[(output * Strata) + StratumOf[sample]], (float)value, sums[PointOf[sample]]);
            }
        }

        for (int run = 0; run < Labels.Runs.Length; run++)
        {
            for (int sample = Labels.Runs[run].Start.Value; sample < Labels.Runs[run].End.Value; sample++)
            {
                Vectors.AddScaled(offsets[(run * Strata) + StratumOf[sample]], 1, sums[PointOf[sample]]);
            }
        }

        return sums;
    }

    private static double Weight(LabelSummary labels) => labels.Varies ? 1 / Math.Sqrt(labels.Spread) : 0;

    // The run and stratum of a row, which is an output and a stratum.
    private int Block(int row) => (Labels.RunOf[row / Strata] * Strata) + (row % Strata);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private FloatMatrix Moments(FloatMatrix points, LabelTally tally)
    {
        FloatMatrix totals = new(Labels.Runs.Length * Strata, points.Columns);
        FloatMatrix moments = new(tally.Rows, points.Columns);
        for (int run = 0; run < Labels.Runs.Length; run++)
        {
            for (int sample = Labels.Runs[run].Start.Value; sample < Labels.Runs[run].End.Value; sample++)
            {
                Vectors.AddScaled(points[PointOf[sample]], 1, totals[(run * Strata) + StratumOf[sample]]);
            }
        }

        for (int output = 0; output < Labels.Outputs; output++)
        {
            foreach ((int sample, double value) in Labels.Nonzero[output])
            {
                Vectors.AddScaled(points[PointOf[sample]], (float)value, moments[(output * Strata) + StratumOf[sample]]);
            }
        }

        for (int row = 0; row < tally.Rows; row++)
        {
            Vectors.AddScaled(totals[Block(row)], tally[row, 0].Varies ? (float)-tally[row, 0].Mean : 0, moments[row]);
        }

        return moments.ScaleRows(row => Weight(tally[row, 0]));
    }
}
