using System.Runtime.CompilerServices;
using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>Finds the cells within which the labels still depend on where a point lies.</summary>
internal static class LabelDirections
{
    // The chance that a fit splits some cell for nothing.
    private const double FalseAlarm = 1e-3;

    // One direction cuts off about one state.
    private const int MostDirections = 12;

    /// <summary>For each cell, directions along which its labels change beyond chance.</summary>
    /// <param name="blobs">The cells.</param>
    /// <param name="view">The labels.</param>
    /// <param name="isWhite">Whether the noise was whitened on these very points, which bounds what a label can explain.</param>
    public static List<float[]>[] Of(Blobs blobs, LabelView view, bool isWhite)
    {
        List<float[]>[] moments = Moments(blobs, view);
        double single = blobs.Chance(1, Statistics.Threshold(FalseAlarm, moments.Sum(cell => cell.Count)));
        double together = Statistics.Threshold(FalseAlarm, blobs.Count);
        double freedom = blobs.Freedom;

        // Bartlett's correction, from a share of the variance explained to a χ² statistic.
        double Statistic(float[] moment) =>
            Vectors.Dot(moment, moment) is var length && isWhite
                ? -(freedom - (blobs.Dimension / 2)) * Math.Log(Math.Max(1e-6, 1 - (length / freedom)))
                : length;

        // Labels often come in complementary pairs, so together they have half the freedom.
        bool Depends(List<float[]> cell) =>
            cell.Count > 0
            && (
                cell.Max(Statistic) > single
                || cell.Average(Statistic)
                    > blobs.Spread * Statistics.ChiSquareRatio(together, blobs.Dimension * Math.Min(cell.Count, freedom / 4) / 2)
            );

        List<float[]> Directions(List<float[]> cell)
        {
            List<float[]> directions = [Leading(cell)];
            foreach (float[] moment in cell.Where(moment => Statistic(moment) > single).OrderByDescending(Statistic))
            {
                if (directions.Count < MostDirections && directions.TrueForAll(direction => AreApart(direction, moment)))
                {
                    directions.Add(moment);
                }
            }

            return directions;
        }

        return Array.ConvertAll(moments, cell => Depends(cell) ? Directions(cell) : []);
    }

    /// <summary>The same for noise of any shape, by each point's direction from its centre: those have no tails.</summary>
    /// <param name="residuals">Each point less its centre.</param>
    /// <param name="cells">Their cells, of which none is empty.</param>
    /// <param name="view">The labels.</param>
    public static List<float[]>[] UnderAnyNoise(FloatMatrix residuals, Cells cells, LabelView view)
    {
        // Flipped bits coincide more often than Gaussian noise in more directions than these would.
        const double MostDimensions = 12;
        FloatMatrix units = residuals.ScaleRows(point => 1 / Math.Sqrt(Vectors.Dot(residuals[point], residuals[point]) + 1e-12));

        // Each cell may be long in a direction of its own, so only its own points show in how few they vary.
        int[] order = [.. Enumerable.Range(0, units.Rows).OrderBy(point => cells.Of[point])];
        double overlap = order.Zip(order.Skip(1), (left, right) => Math.Pow(Vectors.Dot(units[left], units[right]), 2)).Average();
        return Of(new(units, cells) { Dimension = Math.Clamp(0.5 / overlap, 1, MostDimensions) }, view, isWhite: false);
    }

    // More than 60° from parallel.
    private static bool AreApart(float[] first, float[] second) =>
        4 * Math.Pow(Vectors.Dot(first, second), 2) < (double)Vectors.Dot(first, first) * Vectors.Dot(second, second);

    // One step of the power method from the longest.
    private static float[] Leading(List<float[]> moments)
    {
        float[] longest = moments.MaxBy(moment => Vectors.Dot(moment, moment))!;
        float[] direction = new float[longest.Length];
        foreach (float[] moment in moments)
        {
            Vectors.AddScaled(moment, Vectors.Dot(moment, longest) / Vectors.Dot(longest, longest), direction);
        }

        return direction;
    }

    // Else any rare label that falls on a far point would seem to depend on it.
    private static FloatMatrix Clipped(Blobs blobs) =>
        blobs.Cells.Residuals(blobs.Points).ScaleRows(point => Math.Sqrt(Math.Min(1, blobs.Spread / blobs.Offsets[point])));

    // Σ (y − ȳ) x / √Σ (y − ȳ)² for each label within each cell and stratum: as long as one point's noise, if y says nothing.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<float[]>[] Moments(Blobs blobs, LabelView view)
    {
        (LabelSet labels, int[] pointOf, int[] stratumOf, _) = view;
        List<float[]>[] moments = [.. Enumerable.Range(0, blobs.Count).Select(_ => new List<float[]>())];
        FloatMatrix points = blobs.HasHeavyTails ? Clipped(blobs) : blobs.Points;
        var groups = new Dictionary<int, Group>();
        var groupOf = new Group[labels.Samples];
        List<Group> touched = [];
        Stack<float[]> spare = [];
        for (int output = 0; output < labels.Outputs; output++)
        {
            if (output == 0 || labels.RunOf[output] != labels.RunOf[output - 1])
            {
                groups.Clear();
                Range run = labels.Runs[labels.RunOf[output]];
                for (int sample = run.Start.Value; sample < run.End.Value; sample++)
                {
                    int cell = blobs.Cells.Of[pointOf[sample]];
                    int key = (stratumOf[sample] * blobs.Count) + cell;
                    Group group = groupOf[sample] = groups.GetValueOrDefault(key)
                        ?? (groups[key] = new(cell, blobs.Points.Columns));
                    group.Count++;
                    Vectors.AddScaled(points[pointOf[sample]], 1, group.Total);
                }
            }

            foreach ((int sample, double value) in labels.Nonzero[output])
            {
                Group group = groupOf[sample];
                if (group.Labels.Count == 0)
                {
                    touched.Add(group);
                    group.Weighted = spare.Count > 0 ? spare.Pop() : new float[group.Total.Length];
                }

                group.Labels += new LabelSummary(1, value, value * value);
                Vectors.AddScaled(points[pointOf[sample]], (float)value, group.Weighted);
            }

            foreach (Group group in touched)
            {
                if (group.Labels with { Count = group.Count } is { Varies: true } all)
                {
                    Vectors.AddScaled(group.Total, (float)-all.Mean, group.Weighted);
                    Vectors.Scale(group.Weighted, (float)(1 / Math.Sqrt(all.Spread)));
                    moments[group.Cell].Add(group.Weighted);
                }
                else
                {
                    Array.Clear(group.Weighted);
                    spare.Push(group.Weighted);
                }

                group.Labels = default;
            }

            touched.Clear();
        }

        return moments;
    }

    // The samples of one dataset that share a cell and a stratum.
    private sealed class Group(int cell, int dimension)
    {
        public int Cell => cell;

        public int Count { get; set; }

        public float[] Total { get; } = new float[dimension];

        public float[] Weighted { get; set; } = [];

        public LabelSummary Labels { get; set; }
    }
}
