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

    /// <summary>
    /// Cells of the rows, by farthest-first traversal: it meets every distant group, however small. It stops once all points
    /// are about as near to a centre as they are to their nearest neighbours.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Traverse(FloatMatrix rows, int most, out int count)
    {
        // Noise with heavy tails has no end of points that are near no other. They are all left in cell 0.
        const int Probes = 5,
            MostLonely = 48;
        int size = rows.Rows;
        (float[] norms, float[] nearest, float[] dots) = (new float[size], new float[size], new float[size]);
        for (int point = 0; point < size; point++)
        {
            norms[point] = Vectors.Dot(rows[point], rows[point]);
        }

        float[] neighbours = [.. Enumerable.Repeat(float.MaxValue, Probes)];
        for (int probe = 0; probe < Probes; probe++)
        {
            int own = (int)((long)probe * size / Probes);
            Products.Dots(rows, rows[own], dots);
            for (int point = 0; point < size; point++)
            {
                neighbours[probe] =
                    point == own ? neighbours[probe] : Math.Min(neighbours[probe], norms[point] + norms[own] - (2 * dots[point]));
            }
        }

        // In few dimensions neighbours are far nearer than a blob is wide, and it takes the limit to stop.
        Array.Sort(neighbours);
        Array.Fill(nearest, float.MaxValue);
        (int[] cells, int limit) = (
            new int[size],
            Math.Min(Math.Min(size, most), Math.Max(2 * rows.Columns, 2 * (int)Math.Sqrt(size)))
        );
        (int farthest, int lonely) = (0, 0);
        for (
            count = 0;
            count < limit && lonely < MostLonely && (count == 0 || nearest[farthest] > 2 * neighbours[Probes / 2]);
            count++
        )
        {
            Products.Dots(rows, rows[farthest], dots);
            for (int point = 0; point < size; point++)
            {
                if (norms[point] + norms[farthest] - (2 * dots[point]) is var distance && distance < nearest[point])
                {
                    (nearest[point], cells[point]) = (distance, count);
                }
            }

            lonely += cells.AsSpan().Count(count) == 1 ? 1 : 0;
            farthest = Vectors.IndexOfMax(nearest);
        }

        return lonely < MostLonely ? cells : new int[size];
    }

    /// <summary>Two-means on a line: how many of at least two sorted values go to the lower mean.</summary>
    public static int BestCut(float[] sorted)
    {
        (double mean, double sum, double most, int cut) = (sorted.Average(), 0, -1, 1);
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

    /// <summary>With these biases, the highest linear score is the nearest centre's.</summary>
    public static float[] Biases(FloatMatrix centres)
    {
        float[] biases = new float[centres.Rows];
        for (int cell = 0; cell < biases.Length; cell++)
        {
            biases[cell] = -Vectors.Dot(centres[cell], centres[cell]) / 2;
        }

        return biases;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static FloatMatrix Start(FloatMatrix points, int limit, RandomStream random)
    {
        int count = points.Columns,
            trials = 3 + (int)Math.Log(limit);
        float[] norms = new float[count],
            nearest = new float[count],
            trial = new float[count],
            best = new float[count];
        for (int row = 0; row < points.Rows; row++)
        {
            Vectors.AddProducts(points[row], points[row], norms);
        }

        Array.Fill(nearest, float.MaxValue);
        var chosen = new List<int> { random.Next(count) };
        double total = Shorten(points, norms, chosen[0], nearest, nearest),
            rounding = 1e-5 * Vectors.Sum(norms) / count;
        while (chosen.Count < limit)
        {
            int farthest = Vectors.IndexOfMax(nearest),
                winner = farthest;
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
        (float[] products, float own) = (dots.Array, norms[centre]);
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
