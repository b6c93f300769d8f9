using System.Runtime.CompilerServices;

namespace Oracles.Numerics;

/// <summary>Lloyd's algorithm from a greedy k-means++ start, on points that are the columns of a matrix.</summary>
internal static class KMeans
{
    private const int Iterations = 10;

    /// <summary>Returns at most <paramref name="limit"/> cells, none empty; fewer when there are fewer distinct points.</summary>
    public static Partition Cluster(FloatMatrix points, int limit, RandomStream random)
    {
        FloatMatrix centres = Start(points, limit, random);
        int[] cells = new int[points.Columns];
        Partition.ArgMax(centres, Biases(centres), points, cells);
        var partition = new Partition(points, cells, Partition.Compact(cells, limit));
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            centres = partition.Means();
            if (partition.Reassign(centres, Biases(centres)) <= points.Columns / 500)
            {
                break;
            }
        }

        return partition.Sizes.Contains(0) ? new Partition(points, cells, Partition.Compact(cells, limit)) : partition;
    }

    /// <summary>Two-means on a line: how many of at least two sorted values go to the lower mean.</summary>
    public static int BestCut(float[] sorted)
    {
        double mean = sorted.Average();
        double sum = 0;
        double most = -1;
        int cut = 1;
        for (int lower = 1; lower < sorted.Length; lower++)
        {
            sum += sorted[lower - 1] - mean;
            if (sum * sum / ((double)lower * (sorted.Length - lower)) is var explained && explained > most)
            {
                (most, cut) = (explained, lower);
            }
        }

        return cut;
    }

    /// <summary>The row of the centre that is nearest to each point.</summary>
    public static int[] Nearest(FloatMatrix centres, RealVector[] points)
    {
        int[] nearest = new int[points.Length];
        new Affine(centres, Biases(centres)).ArgMax(points, nearest);
        return nearest;
    }

    /// <summary>With these biases, the highest linear score is the nearest centre's.</summary>
    public static float[] Biases(FloatMatrix centres)
    {
        float[] biases = centres.SquaredLengths();
        Vectors.Scale(biases, -0.5f);
        return biases;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static FloatMatrix Start(FloatMatrix points, int limit, RandomStream random)
    {
        int count = points.Columns;
        int trials = 3 + (int)Math.Log(limit);
        float[] norms = new float[count];
        float[] nearest = new float[count];
        float[] trial = new float[count];
        float[] best = new float[count];
        for (int row = 0; row < points.Rows; row++)
        {
            Vectors.AddProducts(points[row], points[row], norms);
        }

        Array.Fill(nearest, float.MaxValue);
        var chosen = new List<int> { random.Next(count) };
        double total = Shorten(points, norms, chosen[0], nearest, nearest);
        double rounding = 1e-5 * Vectors.Sum(norms) / count;
        while (chosen.Count < limit)
        {
            int farthest = Vectors.IndexOfMax(nearest);
            int winner = farthest;
            if (nearest[farthest] <= rounding + (1e-5 * norms[farthest]))
            {
                break;
            }

            double least = double.PositiveInfinity;
            for (int attempt = 0; attempt < trials; attempt++)
            {
                // The farthest point is always tried: sampling would miss a rare, distant cluster.
                int candidate = attempt == 0 ? farthest : Draw(nearest, total * random.NextDouble());
                double left = Shorten(points, norms, candidate, nearest, trial);
                if (left < least)
                {
                    (least, winner, best, trial) = (left, candidate, trial, best);
                }
            }

            chosen.Add(winner);
            (total, nearest, best) = (least, best, nearest);
        }

        var centres = new FloatMatrix(chosen.Count, points.Rows);
        for (int cell = 0; cell < chosen.Count; cell++)
        {
            points.CopyColumn(chosen[cell], centres[cell]);
        }

        return centres;
    }

    // The squared distance from each point to its nearest centre once one more is added, and their sum.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Shorten(FloatMatrix points, float[] norms, int centre, float[] nearest, float[] result)
    {
        using var position = new Scratch<float>(points.Rows);
        using var dots = new Scratch<float>(norms.Length);
        points.CopyColumn(centre, position.Span);
        Products.Combine(position.Span, points, dots.Span);
        float[] products = dots.Array;
        float own = norms[centre];
        for (int point = 0; point < norms.Length; point++)
        {
            result[point] = float.MinNative(nearest[point], norms[point] + own - (2 * products[point]));
        }

        return Vectors.Sum(result);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Draw(float[] weights, double remaining)
    {
        int point = 0;
        while (point < weights.Length - 1 && (remaining -= weights[point]) > 0)
        {
            point++;
        }

        return point;
    }
}
