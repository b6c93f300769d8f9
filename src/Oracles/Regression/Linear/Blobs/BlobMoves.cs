using System.Runtime.CompilerServices;
using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>The moves of a search for blobs. Each returns the very blobs that it was given if it changes nothing.</summary>
internal static class BlobMoves
{
    /// <summary>Moves each point to its nearest centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Blobs Reassigned(this Blobs blobs)
    {
        // A point within half of the way to the nearest other centre cannot be nearer to it.
        float[] safe = Array.ConvertAll(blobs.Neighbours, nearest => nearest.Distance / 4);
        int[] cellOf = [.. blobs.Cells.Of];
        List<int> doubtful = [];
        for (int point = 0; point < cellOf.Length; point++)
        {
            if (blobs.Offsets[point] >= safe[cellOf[point]])
            {
                doubtful.Add(point);
            }
        }

        int[] nearest = KMeans.Nearest(blobs.Centres, blobs.Points.Views(doubtful));
        for (int index = 0; index < nearest.Length; index++)
        {
            cellOf[doubtful[index]] = nearest[index];
        }

        return cellOf.AsSpan().SequenceEqual(blobs.Cells.Of) ? blobs : blobs.With(new(cellOf, blobs.Count));
    }

    /// <summary>Joins each cell, from the largest down, to the nearest larger one if they overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Blobs Merged(this Blobs blobs)
    {
        FloatMatrix centres = blobs.Centres.Top(blobs.Count);
        int[] sizes = [.. blobs.Sizes];
        int[] names = new int[blobs.Count];
        var kept = new List<int>();
        foreach (int cell in Enumerable.Range(0, blobs.Count).OrderByDescending(cell => blobs.Sizes[cell]))
        {
            int nearest = Nearest(centres, kept, centres[cell]).Row;
            if (nearest < 0 || !blobs.Overlap(centres[nearest], sizes[nearest], centres[cell], sizes[cell]))
            {
                kept.Add(names[cell] = cell);
                continue;
            }

            float share = (float)sizes[cell] / (sizes[nearest] += sizes[cell]);
            Vectors.Scale(centres[nearest], 1 - share);
            Vectors.AddScaled(centres[cell], share, centres[nearest]);
            names[cell] = nearest;
        }

        return kept.Count == blobs.Count ? blobs : blobs.With(blobs.Cells.Renamed(names));
    }

    /// <summary>Gives the points that lie outside their blobs new cells.</summary>
    public static Blobs WithOutliersApart(this Blobs blobs)
    {
        if (blobs.HasHeavyTails)
        {
            return blobs;
        }

        double radius = blobs.Chance(1, Blobs.Outlying);
        double pair = blobs.Chance(2, Blobs.Outlying);
        int[] cellOf = [.. blobs.Cells.Of];
        List<int> leaders = [];
        for (int point = 0; point < cellOf.Length; point++)
        {
            if (blobs.Offsets[point] > radius)
            {
                (int leader, float distance) = Nearest(blobs.Points, leaders, blobs.Points[point]);
                if (distance > pair)
                {
                    leaders.Add(leader = point);
                }

                cellOf[point] = blobs.Count + leaders.IndexOf(leader);
            }
        }

        return leaders.Count == 0 ? blobs : blobs.With(new(cellOf, blobs.Count + leaders.Count));
    }

    /// <summary>Returns each cell of one point to the nearest larger cell, unless it lies outside that one's blob.</summary>
    public static Blobs WithoutLonePoints(this Blobs blobs)
    {
        int[] names = [.. Enumerable.Range(0, blobs.Count)];
        List<int> larger = [.. Enumerable.Range(0, blobs.Count).Where(cell => blobs.Sizes[cell] > 1)];
        foreach (int cell in names.Except(larger).ToArray())
        {
            (int nearest, float distance) = Nearest(blobs.Centres, larger, blobs.Centres[cell]);
            names[cell] = nearest >= 0 && distance <= blobs.Radius(nearest) ? nearest : cell;
        }

        return names.Distinct().Count() == blobs.Count ? blobs : blobs.With(blobs.Cells.Renamed(names));
    }

    /// <summary>Moves every point to the nearest centre of a cell that has so many. There must be one.</summary>
    public static Blobs WithoutCellsUnder(this Blobs blobs, int least)
    {
        int[] kept = [.. Enumerable.Range(0, blobs.Count).Where(cell => blobs.Sizes[cell] >= least)];
        int[] cellOf = KMeans.Nearest(blobs.Centres.Pick(kept), blobs.Points.Views([.. Enumerable.Range(0, blobs.Points.Rows)]));
        return cellOf.AsSpan().SequenceEqual(blobs.Cells.Of) ? blobs : blobs.With(new(cellOf, kept.Length));
    }

    /// <summary>Along each of a cell's directions in turn, cuts off the points beyond the widest gap.</summary>
    public static Blobs Split(this Blobs blobs, List<float[]>[] directions)
    {
        int[] cellOf = [.. blobs.Cells.Of];
        int count = blobs.Count;
        foreach ((int cell, int[] all) in blobs.Cells.Members().Index())
        {
            int[] members = all;
            foreach (float[] direction in directions[cell].TakeWhile(_ => members.Length > 1))
            {
                float[] positions = Array.ConvertAll(members, point => Vectors.Dot(blobs.Points[point], direction));
                Array.Sort(positions, members);
                int cut = KMeans.BestCut(positions);
                bool areFewerBefore = 2 * cut < members.Length;
                Array.ForEach(areFewerBefore ? members[..cut] : members[cut..], point => cellOf[point] = count);
                members = areFewerBefore ? members[cut..] : members[..cut];
                count++;
            }
        }

        return count == blobs.Count ? blobs : blobs.With(new(cellOf, count));
    }

    private static (int Row, float Distance) Nearest(FloatMatrix rows, List<int> among, ReadOnlySpan<float> point)
    {
        int nearest = -1;
        float least = float.PositiveInfinity;
        foreach (int row in among)
        {
            if (Vectors.Separation(rows[row], point) is var distance && distance < least)
            {
                (nearest, least) = (row, distance);
            }
        }

        return (nearest, least);
    }
}
