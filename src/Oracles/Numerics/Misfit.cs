using System.Numerics;
using System.Runtime.CompilerServices;
using static MathNet.Numerics.Statistics.ArrayStatistics;

namespace Oracles.Numerics;

/// <summary>
/// A distance that no one coordinate can sway: the number of coordinates that are off. One counts for nothing within its
/// tolerance, and in full beyond twice that.
/// </summary>
/// <param name="scales">The inverse of each coordinate's tolerance.</param>
internal sealed class Misfit(float[] scales)
{
    // A tolerance is so many times the median difference between neighbours, which is nearly one deviation of normal noise.
    private const float Deviations = 3.5f;

    // So many points look for a neighbour, among so many.
    private const int Probes = 32;
    private const int Candidates = 256;

    // The tolerance of a coordinate that has no noise, whose inverse must be finite.
    private const float LeastTolerance = 1e-30f;

    public float[] Scales => scales;

    /// <summary>Measures the noise between some points and their nearest neighbours, which are mostly like them.</summary>
    public static Misfit OfNeighbours(IReadOnlyList<RealVector> points)
    {
        RealVector[] some = Statistics.Spaced(Candidates, points);
        int count = some.Length;
        Misfit Within(float times, Func<int, int> partner)
        {
            int[] partners = [.. Enumerable.Range(0, Math.Min(Probes, count)).Select(partner)];
            float Usual(int axis) =>
                MedianInplace([.. partners.Select((other, probe) => Math.Abs(some[probe].Span[axis] - some[other].Span[axis]))]);
            float Scale(int axis) => 1 / Math.Max(LeastTolerance, times * Usual(axis));
            return new([.. Enumerable.Range(0, some[0].Length).Select(Scale)]);
        }

        // By this one a coordinate counts in full if it differs more than it usually does between any two points.
        Misfit rough = Within(0.5f, probe => (probe + 1) % count);
        return Within(Deviations, probe => rough.Nearest(some, some[probe].Span, except: probe).Row);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Between(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        ReadOnlySpan<Vector<float>> x = Vectors.Lanes(left),
            y = Vectors.Lanes(right),
            scale = Vectors.Lanes(scales);
        Vector<float> sums = default;
        for (int index = 0; index < scale.Length; index++)
        {
            Vector<float> beyond = (Vector.Abs(x[index] - y[index]) * scale[index]) - Vector<float>.One;
            sums += Vector.ClampNative(beyond, Vector<float>.Zero, Vector<float>.One);
        }

        float sum = Vector.Sum(sums);
        for (int index = scale.Length * Vector<float>.Count; index < scales.Length; index++)
        {
            sum += Math.Clamp((Math.Abs(left[index] - right[index]) * scales[index]) - 1, 0, 1);
        }

        return sum;
    }

    /// <summary>The first of some rows that is nearest to a point.</summary>
    public (int Row, float Misfit) Nearest(IReadOnlyList<RealVector> rows, ReadOnlySpan<float> point, int except = -1)
    {
        (int nearest, float least) = (0, float.PositiveInfinity);
        for (int row = 0; row < rows.Count; row++)
        {
            if (row != except && Between(rows[row].Span, point) is var misfit && misfit < least)
            {
                (nearest, least) = (row, misfit);
            }
        }

        return (nearest, least);
    }
}
