using System.Runtime.CompilerServices;

namespace Oracles.Numerics;

/// <summary>
/// Cells of a matrix's rows, by farthest-first traversal: it meets every distant group, however small.
/// </summary>
internal sealed class Traversal
{
    private const int Probes = 5;

    // Noise with heavy tails has no end of points that are near no other.
    private const int MostLonely = 48;

    // The points are in groups if most centres have so many near them. In a cloud or among photographs most have none.
    private const int LeastNear = 3;

    // Centres that are added at once, to be compared with the points a tile at a time.
    private const int Wave = 64;

    private readonly FloatMatrix _rows;
    private readonly float[] _norms;
    private readonly float[] _dots;

    // Each point's cell, and its squared distance from that cell's centre.
    private readonly int[] _cells;
    private readonly float[] _nearest;
    private int _count;
    private int _farthest;

    private Traversal(FloatMatrix rows)
    {
        int size = rows.Rows;
        _rows = rows;
        _norms = rows.SquaredLengths();
        _dots = new float[size];
        _cells = new int[size];
        _nearest = new float[size];
        Array.Fill(_nearest, float.MaxValue);
    }

    /// <summary>So many cells, of which some may be empty.</summary>
    public static int[] Cells(FloatMatrix rows, int count)
    {
        var traversal = new Traversal(rows);
        while (traversal._count < count)
        {
            traversal.AddCentre();
        }

        return traversal._cells;
    }

    /// <summary>
    /// At most so many cells, until all points are about as near to a centre as they are to their nearest neighbours. Points that
    /// are mostly near no other are all left in cell 0.
    /// </summary>
    public static int[] Cells(FloatMatrix rows, int most, out int count)
    {
        var traversal = new Traversal(rows);
        int[] cells = traversal.UntilNear(most);
        count = traversal._count;
        return cells;
    }

    /// <summary>The median squared distance from a few rows to their nearest neighbours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float NeighbourDistance(FloatMatrix rows)
    {
        float[] neighbours = new float[Probes];
        foreach ((int probe, int own) in Statistics.Spaced(Probes, rows.Rows).Index())
        {
            ReadOnlySpan<float> probed = rows[own];
            neighbours[probe] = float.MaxValue;
            for (int point = 0; point < rows.Rows; point++)
            {
                // Not from dot products, whose rounding is greater than a slight noise.
                if (point != own)
                {
                    neighbours[probe] = float.MinNative(neighbours[probe], Vectors.Separation(rows[point], probed));
                }
            }
        }

        Array.Sort(neighbours);
        return neighbours[Probes / 2];
    }

    private int[] UntilNear(int most)
    {
        // In few dimensions neighbours are far nearer than a blob is wide, and it takes the limit to stop.
        float near = 2 * NeighbourDistance(_rows);
        int size = _rows.Rows;
        int lonely = 0;
        int limit = Math.Min(Math.Min(size, most), Math.Max(2 * _rows.Columns, 2 * (int)Math.Sqrt(size)));
        while (_count < limit && lonely < MostLonely && (_count == 0 || _nearest[_farthest] > near))
        {
            if (_count == Wave && AreInGroups(near))
            {
                break;
            }

            AddCentre();
            lonely += _cells.AsSpan().Count(_count - 1) == 1 ? 1 : 0;
        }

        if (AreInGroups(near))
        {
            AddWaves(near, most);
            return _cells;
        }

        return lonely < MostLonely ? _cells : new int[size];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCentre()
    {
        Products.Dots(_rows, _rows[_farthest], _dots);
        for (int point = 0; point < _cells.Length; point++)
        {
            if (_norms[point] + _norms[_farthest] - (2 * _dots[point]) is var distance && distance < _nearest[point])
            {
                (_nearest[point], _cells[point]) = (distance, _count);
            }
        }

        _count++;
        _farthest = Vectors.IndexOfMax(_nearest);
    }

    private bool AreInGroups(float near)
    {
        int[] nearEach = new int[_count];
        for (int point = 0; point < _cells.Length; point++)
        {
            nearEach[_cells[point]] += _nearest[point] > near ? 0 : 1;
        }

        return 2 * nearEach.Count(points => points >= LeastNear) >= _count;
    }

    // Where the groups are hundreds: gives the far points cells, in waves of centres.
    private void AddWaves(float near, int most)
    {
        List<int> far = [.. Enumerable.Range(0, _rows.Rows).Where(point => _nearest[point] > near)];
        while (far.Count > 0 && _count < most)
        {
            List<int> leaders = [];
            foreach (int point in far.TakeWhile(_ => leaders.Count < Math.Min(Wave, most - _count)))
            {
                if (leaders.TrueForAll(leader => Vectors.Separation(_rows[leader], _rows[point]) > near))
                {
                    leaders.Add(point);
                }
            }

            FloatMatrix centres = _rows.Pick([.. leaders]);
            int[] nearest = KMeans.Nearest(centres, _rows.Views(far));
            List<int> left = [];
            foreach ((int point, int centre) in far.Zip(nearest))
            {
                if (Vectors.Separation(_rows[point], centres[centre]) <= near || leaders.Contains(point))
                {
                    _cells[point] = _count + centre;
                }
                else
                {
                    left.Add(point);
                }
            }

            far = left;
            _count += leaders.Count;
        }
    }
}
