using System.Runtime.CompilerServices;

namespace Oracles.Numerics;

/// <summary>
/// Cells of a matrix's rows, by farthest-first traversal: it meets every distant group, however small. It stops once all points
/// are about as near to a centre as they are to their nearest neighbours.
/// </summary>
internal static class Traversal
{
    private const int Probes = 5;

    // Noise with heavy tails has no end of points that are near no other.
    private const int MostLonely = 48;

    // The points are in groups if most centres have so many near them. In a cloud or among photographs most have none.
    private const int LeastNear = 3;

    // Centres that are added at once, to be compared with the points a tile at a time.
    private const int Wave = 64;

    /// <summary>At most so many cells. Points that are mostly near no other are all left in cell 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Cells(FloatMatrix rows, int most, out int count)
    {
        int size = rows.Rows;
        (float[] norms, float[] nearest, float[] dots, int[] cells) = (
            new float[size],
            new float[size],
            new float[size],
            new int[size]
        );
        for (int point = 0; point < size; point++)
        {
            (norms[point], nearest[point]) = (Vectors.Dot(rows[point], rows[point]), float.MaxValue);
        }

        // In few dimensions neighbours are far nearer than a blob is wide, and it takes the limit to stop.
        float near = 2 * NeighbourDistance(rows, norms, dots);
        (int limit, int farthest, int lonely) = (
            Math.Min(Math.Min(size, most), Math.Max(2 * rows.Columns, 2 * (int)Math.Sqrt(size))),
            0,
            0
        );
        bool AreInGroups(int centres)
        {
            int[] nearEach = new int[centres];
            for (int point = 0; point < size; point++)
            {
                nearEach[cells[point]] += nearest[point] > near ? 0 : 1;
            }

            return 2 * nearEach.Count(points => points >= LeastNear) >= centres;
        }

        for (count = 0; count < limit && lonely < MostLonely && (count == 0 || nearest[farthest] > near); count++)
        {
            if (count == Wave && AreInGroups(count))
            {
                break;
            }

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

        if (AreInGroups(count))
        {
            count = Extend(rows, [.. Enumerable.Range(0, size).Where(point => nearest[point] > near)], near, cells, count, most);
            return cells;
        }

        return lonely < MostLonely ? cells : new int[size];
    }

    // The median squared distance from a few points to their nearest neighbours.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float NeighbourDistance(FloatMatrix rows, float[] norms, float[] dots)
    {
        float[] neighbours = new float[Probes];
        for (int probe = 0; probe < Probes; probe++)
        {
            (int own, neighbours[probe]) = ((int)((long)probe * rows.Rows / Probes), float.MaxValue);
            Products.Dots(rows, rows[own], dots);
            for (int point = 0; point < rows.Rows; point++)
            {
                if (point != own)
                {
                    neighbours[probe] = Math.Min(neighbours[probe], norms[point] + norms[own] - (2 * dots[point]));
                }
            }
        }

        Array.Sort(neighbours);
        return neighbours[Probes / 2];
    }

    // Where the groups are hundreds: gives the far points cells, in waves of centres, and returns the number of all cells.
    private static int Extend(FloatMatrix rows, List<int> far, float near, int[] cells, int count, int most)
    {
        while (far.Count > 0 && count < most)
        {
            List<int> leaders = [];
            foreach (int point in far.TakeWhile(_ => leaders.Count < Math.Min(Wave, most - count)))
            {
                if (leaders.TrueForAll(leader => Vectors.Separation(rows[leader], rows[point]) > near))
                {
                    leaders.Add(point);
                }
            }

            FloatMatrix centres = rows.Pick([.. leaders]);
            (int[] nearest, List<int> left) = (KMeans.Nearest(centres, rows.Views(far)), []);
            foreach ((int point, int centre) in far.Zip(nearest))
            {
                if (Vectors.Separation(rows[point], centres[centre]) <= near || leaders.Contains(point))
                {
                    cells[point] = count + centre;
                }
                else
                {
                    left.Add(point);
                }
            }

            (far, count) = (left, count + leaders.Count);
        }

        return count;
    }
}
