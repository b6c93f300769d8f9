using System.Runtime.CompilerServices;
using Oracles.Numerics;
using static MathNet.Numerics.Statistics.ArrayStatistics;

namespace Oracles.Regression;

/// <summary>
/// Points in cells, seen as round blobs of one size. The size decides what lies outside a blob and which blobs overlap, so
/// their number need not be known, and one distant point is a blob of its own.
/// </summary>
internal sealed class Blobs
{
    /// <summary>In variances along the line between two centres. The halves of one Gaussian are about 7 apart.</summary>
    public const double Apart = 16;

    /// <summary>In deviations: one point in three million lies farther out by chance.</summary>
    public const double Outlying = 5;

    /// <summary>As a multiple of a cell's spread: three deviations, were all its noise in one direction.</summary>
    public const double Widest = 9;

    // Keeps blobs of exact points from having no size, where the points are of size 1.
    private const double LeastSpread = 1e-9;

    // In deviations: one point in 700 lies farther out by chance. Tails are heavy if a few more than one in fifty do.
    private const double Far = 3;
    private const int PointsForFar = 50;
    private const int FarByLuck = 4;

    // Of points, on which the noise's dimension is measured.
    private const int MostPairs = 128;

    // How many times nearer than noise would put them neighbours must be, squared. Codes with 4% of their bits flipped give 3.
    private const double Lumpiness = 2;

    // In few directions a neighbour is often that near. It is within this share of the usual volume about once in a hundred.
    private const double LuckyVolume = 0.02;

    private (double Spread, double Dimension)? _noise;

    /// <summary>Measures the cells; empty ones are dropped.</summary>
    /// <param name="points">One row for each point.</param>
    /// <param name="cells">Their cells.</param>
    /// <param name="isWhite">Whether the points have been given covariance I within these cells.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Blobs(FloatMatrix points, Cells cells, bool isWhite = false)
    {
        int[] cellOf = [.. cells.Of];
        Points = points;
        IsWhite = isWhite;
        Cells = new(cellOf, Partition.Compact(cellOf, cells.Count));
        Sizes = new int[Count];
        Centres = Cells.Means(points);
        Offsets = new float[points.Rows];
        foreach (int cell in cellOf)
        {
            Sizes[cell]++;
        }

        for (int point = 0; point < points.Rows; point++)
        {
            int size = Sizes[cellOf[point]];
            Offsets[point] = Vectors.Separation(points[point], Centres[cellOf[point]]) * size / Math.Max(1, size - 1);
        }

        _noise = isWhite ? (points.Columns, points.Columns) : null;
    }

    public FloatMatrix Points { get; }

    public bool IsWhite { get; }

    public Cells Cells { get; }

    public int Count => Cells.Count;

    public int[] Sizes { get; }

    public FloatMatrix Centres { get; }

    /// <summary>Each point's squared distance from its centre, corrected for its own pull on that centre.</summary>
    public float[] Offsets { get; }

    /// <summary>The mean squared distance of a blob's points from its true centre.</summary>
    public double Spread => Noise.Spread;

    /// <summary>The number of directions over which that is spread.</summary>
    public double Dimension
    {
        get => Noise.Dimension;
        init => _noise = (Spread, value);
    }

    /// <summary>The points less the cells: what the noise was measured on.</summary>
    public int Freedom => Points.Rows - Count;

    /// <summary>For each cell, the nearest other and the squared distance between their centres.</summary>
    public (int Cell, float Distance)[] Neighbours => field ??= NearestCentres();

    /// <summary>The number of cells that overlap another.</summary>
    public int Touching =>
        Enumerable.Range(0, Count).Count(cell => Enumerable.Range(0, Count).Any(other => other != cell && Overlap(cell, other)));

    public bool IsSeparated => Touching == 0;

    /// <summary>Whether two cells are at most twice as far apart as they must be, as the slices of something long are.</summary>
    public bool MayBeSlices => Neighbours.Any(nearest => nearest.Distance < 4 * Apart * Spread / Dimension);

    /// <summary>Whether so many points lie far out, as among photographs, that lying far out means nothing.</summary>
    public bool HasHeavyTails =>
        Chance(1, Far) is var far && Offsets.Count(offset => offset > far) > FarByLuck + (Points.Rows / PointsForFar);

    /// <summary>
    /// Whether points lie far nearer to their neighbours than noise of this spread would put them. A cell is then a cloud of
    /// tighter blobs, which may be of any states.
    /// </summary>
    public bool AreLumpy => AreTooNear(Points, Sizes.Max());

    // A search moves on from many blobs without asking.
    private (double Spread, double Dimension) Noise => _noise ??= Measure();

    // Whitening on few points makes them look tighter than new ones will be.
    private double Optimism => IsWhite ? Freedom / Math.Max(1, Freedom - Dimension - 1) : 1;

    /// <summary>
    /// With these, the highest linear score is that of the centre that is nearest once its own noise is allowed for.
    /// </summary>
    /// <param name="spread">Each cell's, where it is less than the common one.</param>
    public float[] Biases(Func<int, double>? spread = null)
    {
        double Own(int cell) => Math.Min(Spread, spread?.Invoke(cell) ?? Spread) / Sizes[cell];
        return [.. KMeans.Biases(Centres).Select((bias, cell) => bias + (float)(Own(cell) / 2))];
    }

    /// <summary>Whether one cell of these points would be <see cref="AreLumpy">lumpy</see>.</summary>
    public bool WouldBeLumpy(FloatMatrix points) => AreTooNear(points, points.Rows);

    /// <summary>The squared distance within which a cell's new points fall.</summary>
    public double Radius(int cell) => Chance(1 + (1.0 / Sizes[cell]), Outlying);

    /// <summary>
    /// The squared distance within which a cell has the highest score. By the triangle inequality no other centre is nearer by
    /// more than the <see cref="Biases"/> can make up.
    /// </summary>
    public double SureRadius(int cell) =>
        Neighbours[cell].Distance is var apart && apart > Spread ? Math.Pow(apart - Spread, 2) / (4 * apart) : 0;

    public bool Overlap(int first, int second) => Overlap(Centres[first], Sizes[first], Centres[second], Sizes[second]);

    public bool Overlap(ReadOnlySpan<float> first, int firstSize, ReadOnlySpan<float> second, int secondSize) =>
        Vectors.Separation(first, second)
        < Optimism * ((Apart * Spread / Dimension) + Chance((1.0 / firstSize) + (1.0 / secondSize), Far));

    /// <summary>The mean of some value of each cell's points.</summary>
    public double[] Means(Func<int, double> value)
    {
        double[] means = new double[Count];
        for (int point = 0; point < Points.Rows; point++)
        {
            means[Cells.Of[point]] += value(point) / Sizes[Cells.Of[point]];
        }

        return means;
    }

    public Blobs With(Cells cells) => new(Points, cells, IsWhite);

    /// <summary>The squared length that so many times the noise passes only at so many deviations.</summary>
    public double Chance(double times, double deviations) =>
        times * Spread * Statistics.ChiSquareRatio(deviations, Dimension / (1 + (2.0 / Math.Max(1, Freedom))));

    // Among n Gaussian points in d directions the usual neighbour is about (√d / n)^(2/d) of the spread away.
    private bool AreTooNear(FloatMatrix points, int inCell) =>
        Math.Max(LeastSpread, Traversal.NeighbourDistance(points))
        < Spread
            * Math.Pow(Math.Sqrt(Dimension) / inCell, 2 / Dimension)
            * Math.Min(1 / Lumpiness, Math.Pow(LuckyVolume, 2 / Dimension));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Cell, float Distance)[] NearestCentres()
    {
        var nearest = new (int Cell, float Distance)[Count];
        for (int cell = 0; cell < Count; cell++)
        {
            nearest[cell] = (-1, float.PositiveInfinity);
            for (int other = 0; other < cell; other++)
            {
                float distance = Vectors.Separation(Centres[cell], Centres[other]);
                if (distance < nearest[cell].Distance)
                {
                    nearest[cell] = (other, distance);
                }

                if (distance < nearest[other].Distance)
                {
                    nearest[other] = (cell, distance);
                }
            }
        }

        return nearest;
    }

    // By the median, which a few mixed cells do not move; and by E (r · r′)², which is Spread² / Dimension.
    private (double Spread, double Dimension) Measure()
    {
        int[] shared = [.. Enumerable.Range(0, Points.Rows).Where(point => Sizes[Cells.Of[point]] > 1)];
        if (shared.Length == 0)
        {
            return (LeastSpread, Points.Columns);
        }

        float[] left = new float[Points.Columns];
        float[] right = new float[Points.Columns];
        double overlaps = 0;
        double lengths = 0;
        for (int pair = 0; pair < MostPairs && pair < 4 * shared.Length; pair++)
        {
            int first = shared[pair % shared.Length];
            int second = shared[(pair + 1 + (pair / shared.Length)) % shared.Length];
            if (Cells.Of[first] != Cells.Of[second] || Sizes[Cells.Of[first]] > Points.Columns / 4)
            {
                Vectors.Subtract(Points[first], Centres[Cells.Of[first]], left);
                Vectors.Subtract(Points[second], Centres[Cells.Of[second]], right);
                double product = Vectors.Dot(left, right);
                overlaps += product * product;
                lengths += (double)Vectors.Dot(left, left) * Vectors.Dot(right, right);
            }
        }

        double dimension = Math.Clamp(overlaps > 0 ? lengths / overlaps : Points.Columns / 2.0, 1, Points.Columns);
        double median = MedianInplace(Array.ConvertAll(shared, point => Offsets[point]));
        return (Math.Max(LeastSpread, median / Statistics.ChiSquareRatio(0, dimension)), dimension);
    }
}
