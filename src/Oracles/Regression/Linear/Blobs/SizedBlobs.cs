using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>A cell's noise, and the distance within which its new points fall. Both are squared.</summary>
internal readonly record struct Extent(double Spread, double Radius);

/// <summary>
/// Blobs that each have a size of their own. A search sees all cells at one scale, so states with little noise look like one
/// beside a state with much. A <em>close-up</em> searches such a cell again by itself.
/// </summary>
/// <param name="Blobs">The cells and their centres.</param>
/// <param name="Extents">One for each cell.</param>
internal sealed record SizedBlobs(Blobs Blobs, Extent[] Extents)
{
    // These were reasoned, and checked on the tests' emissions at 3 to 20 states with seeds under 10.

    // Fewer points may be strays, and do not show a part's noise. Strays may be this share of a cell.
    private const int LeastInPart = 4;
    private const double MostStrays = 0.1;

    // Enough to show that a cell's points are too near to each other.
    private const int Probes = 32;

    // What one close-up expects at most. It may find more.
    private const int MostParts = 12;

    public static SizedBlobs Of(Blobs blobs) => Of(blobs, blobs.Radius);

    public static SizedBlobs Of(Blobs blobs, Func<int, double> radius) =>
        new(blobs, [.. Enumerable.Range(0, blobs.Count).Select(cell => new Extent(blobs.Spread, radius(cell)))]);

    /// <summary>The same after a close-up of each cell that is tighter than the common noise would make it.</summary>
    public SizedBlobs CloseUp()
    {
        List<(int[] Members, Extent Extent)> cells = [];
        foreach ((int[] members, Extent extent) in Blobs.Cells.Members().Zip(Extents))
        {
            if (members.Length >= 2 * LeastInPart && IsTight(members) && Parts(Blobs.Points.Pick(members), extent) is { } parts)
            {
                int[] Points(int[] part) => Array.ConvertAll(part, member => members[member]);
                cells.AddRange(parts.Blobs.Cells.Members().Select(Points).Zip(parts.Extents));
            }
            else
            {
                cells.Add((members, extent));
            }
        }

        // Blobs number their cells in order of appearance.
        cells.Sort((first, second) => first.Members[0] - second.Members[0]);
        Blobs finer = cells.Count == Blobs.Count ? Blobs : Blobs.With(Cells.From([.. cells.Select(cell => cell.Members)]));
        return new(finer, [.. cells.Select(cell => cell.Extent)]);
    }

    private bool IsTight(int[] members) =>
        Blobs.WouldBeLumpy(Blobs.Points.Pick(members.AsSpan(0, Math.Min(Probes, members.Length))));

    // Null unless a cell's points are round blobs, well filled and well apart. One such blob still gets its own radius.
    private static SizedBlobs? Parts(FloatMatrix points, Extent whole)
    {
        if (
            BlobSearch.Round(points, MostParts) is not { } found
            || found.Sizes.Where(size => size < LeastInPart).Sum() > MostStrays * points.Rows
            || found.WithoutCellsUnder(LeastInPart) is not { MayBeSlices: false } blobs
        )
        {
            return null;
        }

        double[] own = blobs.Means(point => blobs.Offsets[point]);
        SizedBlobs parts = Of(blobs, part => Math.Min(whole.Radius, Math.Max(blobs.Radius(part), Blobs.Widest * own[part])));
        return blobs.Count > 1 ? parts.CloseUp() : parts;
    }
}
