using MathNet.Numerics.Statistics;
using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>
/// Cells of any shape and size that lie far apart: a point is <em>on</em> one if, beyond the usual noise, it is within half
/// of the way to the nearest other. They are for noise that round blobs do not fit, such as flipped bits, dropped or rectified
/// features, a changing brightness, or states of unlike spread.
/// </summary>
internal sealed class Islands
{
    // These were all set on the tests' `Noises` at 3 to 128 states, with seeds under 16.

    // With fewer of the points on them, the cells are not islands.
    private const double LeastOn = 2.0 / 3;

    // Flipped bits and dropped features leave more than this on them, and the tests' `Glitches` fewer.
    private const double NearlyAll = 0.99;

    // In variances along the line between two centres. The halves of an even stretch are 12 apart, and by chance often over 16.
    private const double Apart = 24;

    // The search starts from so many cells for the root of the points.
    private const double CellsForRoot = 6;

    // Within this share of the mean squared distance between centres, a point alone is an outlier and no state. So are several, up
    // to the other share of the cell that they are near.
    private const double Outlying = 1.0 / 3;
    private const double OutlyingShare = 0.02;

    // Most data has no islands, and so many points show that. Long vectors get fewer, or a run on images takes twice the time.
    private const int Probes = 384;
    private const int LongProbes = 96;

    private readonly double[] _spreads;

    // The median cell's. One that is many states has a spread of its own that would put them all on it.
    private readonly double _usualSpread;
    private double? _shareOn;

    private Islands(Blobs blobs)
    {
        Blobs = blobs;
        _spreads = blobs.Means(point => blobs.Offsets[point]);
        _usualSpread = _spreads.Median();
    }

    /// <summary>The cells and their centres.</summary>
    public Blobs Blobs { get; }

    public bool HoldNearlyAll => ShareOn >= NearlyAll;

    private double ShareOn => _shareOn ??= Enumerable.Range(0, CellOf.Length).Count(IsOn) / (double)CellOf.Length;

    private int[] CellOf => Blobs.Cells.Of;

    /// <summary>Null if the points have none.</summary>
    public static Islands? Of(FloatMatrix points)
    {
        int probes = points.Columns > WhiteSpace.FullDimension ? LongProbes : Probes;
        return points.Rows > 2 * probes && Search(points.Spaced(probes)) is null ? null : Search(points);
    }

    /// <summary>The squared distance within which a point is on a cell.</summary>
    public double Radius(int cell) =>
        Math.Min((Blobs.Neighbours[cell].Distance / 4) + _usualSpread, Blobs.Widest * Math.Max(_spreads[cell], Blobs.Spread));

    private static Islands? Search(FloatMatrix points)
    {
        int count = (int)Math.Min(points.Rows, CellsForRoot * Math.Sqrt(points.Rows));
        Blobs joined = new Islands(new Blobs(points, new(Traversal.Cells(points, count), count)).Reassigned()).Joined();

        // With such noise a point alone is more often an outlier than a state, and a state will come again.
        if (joined.Sizes.Count(size => size > 1) < 2)
        {
            return null;
        }

        var islands = new Islands(joined.WithoutCellsUnder(2));
        return islands.Blobs.Count > 1 && islands.ShareOn >= LeastOn && !islands.IsLargestLumpy() ? islands : null;
    }

    // As it is where many states were joined. Cells differ in spread, so it is measured by itself.
    private bool IsLargestLumpy()
    {
        int[] members = Blobs.Cells.Members()[Array.IndexOf(Blobs.Sizes, Blobs.Sizes.Max())];
        return new Blobs(Blobs.Points.Pick(members), Cells.Single(members.Length)).AreLumpy;
    }

    private bool IsOn(int point) => Blobs.Offsets[point] <= Radius(CellOf[point]);

    // Joins each cell to its nearest, until a gap lies between all.
    private Blobs Joined()
    {
        if (Blobs.Count == 1)
        {
            return Blobs;
        }

        double[] variances = Gaps.Variances(Blobs);
        float[] scatter = Cells.Single(Blobs.Count).Residuals(Blobs.Centres).Values;
        double between = 2 * Vectors.Dot(scatter, scatter) / (Blobs.Count - 1);

        // A few points look narrower than their cell is.
        double Deviation(int cell) => Math.Sqrt(variances[cell]) * (1 + (1.0 / Blobs.Sizes[cell]));

        // Each cell answers for its own half of the gap: by the wider alone, one wrong union would take in all its neighbours.
        // A point alone has no line along which to measure one. Were it left until it is some cell's nearest, a cloud would take
        // a round for each of its points.
        bool Touches(int cell, int other, float distance)
        {
            int size = Blobs.Sizes[cell];
            int otherSize = Blobs.Sizes[other];
            double noise = Math.Max(_spreads[cell], _spreads[other]) * (1 + (2.0 / size) + (2.0 / otherSize));
            double gap = size > 1 ? Apart * Math.Pow((Deviation(cell) + Deviation(other)) / 2, 2) : 0;
            return distance < gap + noise || (size <= 1 + (OutlyingShare * otherSize) && distance < Outlying * between);
        }

        int[] names = [.. Enumerable.Range(0, Blobs.Count)];
        for (int cell = 0; cell < names.Length; cell++)
        {
            if (Blobs.Neighbours[cell] is (int other, float distance) && Touches(cell, other, distance))
            {
                names.AsSpan().Replace(names[cell], names[other]);
            }
        }

        return names.Distinct().Count() == names.Length ? Blobs : new Islands(Blobs.With(Blobs.Cells.Renamed(names))).Joined();
    }
}
