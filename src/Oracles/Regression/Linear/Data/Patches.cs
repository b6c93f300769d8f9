using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>
/// Finds small groups of coordinates that follow some label, such as the pixels of a sprite. In a long vector they may vary far
/// less than its leading components do. A patch has few coordinates, so it cannot have been fitted to the labels' noise.
/// </summary>
internal static class Patches
{
    private const int Most = 128;
    private const int PointsForEach = 8;

    // The chance of a needless patch, were the coordinates normal.
    private const double FalseAlarm = 0.1;

    // A coordinate belongs to a patch if it stands out at least this much as the strongest does.
    private const float LeastShare = 0.6f;

    // A label that more of the coordinates follow shows in the leading components, and its patches would only add overfitting.
    private const double MostShare = 0.04;

    /// <summary>A unit row of weights for each patch, the strongest first. No two share a coordinate.</summary>
    public static FloatMatrix Of(ContextSet contexts, LabelSet labels)
    {
        // A coordinate that seldom varies would stand out whenever it did.
        float typical = contexts.Variances.Where(variance => variance > 0).Average();
        float[] scales = Array.ConvertAll(contexts.Variances, variance => 1 / MathF.Sqrt(Math.Max(variance, typical)));
        FloatMatrix scores = LabelView.Alone(labels, contexts).AllMoments(contexts.Centred).ScaleColumns(scales);
        for (int output = 0; output < scores.Rows; output++)
        {
            if (IsWidespread(scores[output].ToArray()))
            {
                scores[output].Clear();
            }
        }

        double significant = Statistics.Threshold(FalseAlarm, scores.Values.Length);
        IEnumerable<int> strongest = Enumerable
            .Range(0, scores.Values.Length)
            .Where(entry => Math.Abs(scores.Values[entry]) > significant)
            .OrderByDescending(entry => Math.Abs(scores.Values[entry]));

        List<float> rows = [];
        int count = 0;
        foreach (int entry in strongest.TakeWhile(_ => count < Math.Min(Most, contexts.Count / PointsForEach)))
        {
            (int output, int coordinate) = Math.DivRem(entry, contexts.Dimension);
            if (scales[coordinate] > 0)
            {
                rows.AddRange(Around(coordinate, labels.Nonzero[output], contexts, scales));
                count++;
            }
        }

        return new(count, contexts.Dimension, [.. rows]);
    }

    private static bool IsWidespread(float[] scores) =>
        scores.Max(Math.Abs) is var peak
        && scores.Count(score => Math.Abs(score) > LeastShare * peak) > MostShare * scores.Length;

    // The coordinates that stand out together with one, among a label's samples. Their scales are set to 0, to mark them taken.
    private static float[] Around(int coordinate, (int Sample, double Value)[] label, ContextSet contexts, float[] scales)
    {
        float[] weights = new float[contexts.Dimension];
        foreach ((int sample, double value) in label)
        {
            Span<float> point = contexts.Centred[contexts.PointOf[sample]];
            Vectors.AddScaled(point, (float)value * point[coordinate], weights);
        }

        float least = LeastShare * weights[coordinate] * scales[coordinate];
        for (int other = 0; other < weights.Length; other++)
        {
            if (Math.Abs(weights[other]) * scales[other] >= least && scales[other] > 0)
            {
                scales[other] = 0;
            }
            else
            {
                weights[other] = 0;
            }
        }

        Vectors.Scale(weights, 1 / MathF.Sqrt(Vectors.Dot(weights, weights) + 1e-30f));
        return weights;
    }
}
