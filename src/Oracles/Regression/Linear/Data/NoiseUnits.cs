using System.Numerics.Tensors;
using Oracles.Numerics;
using static MathNet.Numerics.Statistics.ArrayStatistics;

namespace Oracles.Regression;

/// <summary>
/// Measures each coordinate's noise, so that blobs are round though one coordinate is in grams and another in miles. It is the
/// lesser of two measures, since noise that is taken to be too wide would hide two states in one blob.
/// </summary>
internal static class NoiseUnits
{
    // These were reasoned, and checked on the tests' `Features` at 4 to 20 states with seeds under 8.

    // Variances that differ less are put down to the states: one-hot ones under noise of 0.1 make 26.
    private const float MixedVariances = 30;

    // Round blobs put up with noise that differs less than this.
    private const float MixedNoise = 4;

    // With fewer points, a coordinate's noise is known only to a third.
    private const int LeastPoints = 32;
    private const int Probes = 256;

    // A sixteenth of a normal's values typically span this much of its deviation.
    private const int Parts = 16;
    private const float NormalSpan = 0.19f;

    // As a share of its deviation, the noise of a coordinate that has none.
    private const float LeastNoise = 0.02f;

    // As a share of its mean. A decoder sums raw values in single precision, and could not follow anything finer.
    private const float Resolution = 1e-5f;

    // Fewer may be strays.
    private const int LeastInBlob = 3;

    /// <summary>A factor for each coordinate; null if their noise is alike, or the points show as many blobs without.</summary>
    /// <param name="points">Centred, one row for each.</param>
    /// <param name="variances">Of each coordinate.</param>
    /// <param name="means">Of each coordinate before it was centred, in the same unit.</param>
    public static float[]? Of(FloatMatrix points, float[] variances, IEnumerable<float> means)
    {
        // Longer vectors are mostly images, whose pixels share a unit.
        if (points.Rows < LeastPoints || points.Columns > WhiteSpace.FullDimension || Ratio(variances) < MixedVariances)
        {
            return null;
        }

        FloatMatrix probes = points.Spaced(Probes);
        float[] least = [.. variances.Zip(means, Least)];
        float[] noise = [.. probes.Transpose().Values.Chunk(probes.Rows).Select(WithinModes)];
        TensorPrimitives.Max(noise, least, noise);
        TensorPrimitives.Min(noise, BetweenNeighbours(probes, noise), noise);
        TensorPrimitives.Max(noise, least, noise);
        float[] factors = Inverses(noise);
        return Ratio(noise) >= MixedNoise && RoundBlobs(probes.ScaleColumns(factors)) > RoundBlobs(probes) ? factors : null;
    }

    private static float Least(float variance, float mean) =>
        variance > 0 ? Math.Max(LeastNoise * MathF.Sqrt(variance), Resolution * Math.Abs(mean)) : 0;

    // Of the largest to the least that is not 0.
    private static float Ratio(float[] values) => values.Max() / values.Where(value => value > 0).DefaultIfEmpty(1).Min();

    // A coordinate that has been constant counts as the finest does, since any change in it is news.
    private static float[] Inverses(float[] values)
    {
        float least = values.Where(value => value > 0).Min();
        return Array.ConvertAll(values, value => 1 / Math.Max(least, value));
    }

    // From how closely one coordinate's values lie. Few spans cross a gap, but k modes make it k times too wide.
    private static float WithinModes(float[] values)
    {
        Array.Sort(values);
        return MedianInplace([.. values.Skip(values.Length / Parts).Zip(values, (high, low) => high - low)]) / NormalSpan;
    }

    // A point's nearest neighbour, in the given units, is mostly of its own state. So what lies between the two is noise.
    private static float[] BetweenNeighbours(FloatMatrix points, float[] units)
    {
        FloatMatrix scaled = points.ScaleColumns(Inverses(units));
        FloatMatrix scores = scaled.TimesTransposed(scaled);
        float[] biases = KMeans.Biases(scaled);
        float[] difference = new float[units.Length];
        float[] squares = new float[units.Length];
        for (int point = 0; point < points.Rows; point++)
        {
            Vectors.AddScaled(biases, 1, scores[point]);
            scores[point, point] = float.NegativeInfinity;
            Vectors.Subtract(points[point], points[Vectors.IndexOfMax(scores[point])], difference);
            Vectors.AddProducts(difference, difference, squares);
        }

        return Array.ConvertAll(squares, sum => MathF.Sqrt(sum / (2 * points.Rows)));
    }

    // A coordinate that is nearly always 0 seems to have no noise. Stretching it scatters stray points, which count against it.
    private static int RoundBlobs(FloatMatrix points) =>
        BlobSearch.Round(points, bound: null) is { Count: > 1 } blobs && !Gaps.AreMissing(blobs)
            ? Math.Max(1, blobs.Sizes.Sum(size => size >= LeastInBlob ? 1 : -1))
            : 1;
}
