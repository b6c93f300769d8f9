using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>
/// Returns points to their states by their labels. Where the labels chose the coordinates, points that share some feature of
/// the background can stand apart as a small cell, or join a wrong one, and a discriminant then learns to keep them there.
/// </summary>
internal static class Strays
{
    // Of the cell that the typical point is in.
    private const double SmallShare = 0.25;

    // In log-likelihood: a point's labels fit any cell that is within this of the best.
    private const double Fits = 2;

    // A small cell that is a state gains this much in all over the large ones, or has labels that they lack.
    private const double Significant = 8;
    private const double Unlikely = 4.5;

    /// <summary>The cells, with each stray moved to the nearest large cell that its labels fit.</summary>
    public static Cells Returned(Blobs blobs, LabelView view)
    {
        int[] cellOf = [.. blobs.Cells.Of];
        double small = SmallShare * cellOf.Average(cell => blobs.Sizes[cell]);
        FloatMatrix likelihoods = view.LogLikelihoods(blobs.Cells);
        int[][] members = blobs.Cells.Members();

        // A mixture of states is no home, however large: most of its points fit some other cell far better.
        int[] large = [.. Enumerable.Range(0, blobs.Count).Where(cell => blobs.Sizes[cell] >= small)];
        bool IsAtHome(int point) => likelihoods[point, cellOf[point]] >= large.Max(cell => likelihoods[point, cell]) - Fits;
        bool[] areAtHome = [.. cellOf.Select((_, point) => IsAtHome(point))];
        large = [.. large.Where(cell => 2 * members[cell].Count(point => areAtHome[point]) > blobs.Sizes[cell])];
        if (large.Length == 0)
        {
            return blobs.Cells;
        }

        var typical = large.ToDictionary(cell => cell, cell => members[cell].Average(point => likelihoods[point, cell]));
        int Home(int point)
        {
            double least = large.Max(cell => likelihoods[point, cell]) - Fits;
            return typical.ContainsKey(cellOf[point]) && areAtHome[point]
                ? cellOf[point]
                : large
                    .Where(cell => likelihoods[point, cell] >= least)
                    .MinBy(cell => Vectors.Separation(blobs.Points[point], blobs.Centres[cell]));
        }

        for (int cell = 0; cell < blobs.Count; cell++)
        {
            (int Point, int To)[] moves = [.. members[cell].Select(point => (point, Home(point)))];
            bool IsRareState() =>
                moves.Sum(move => likelihoods[move.Point, cell] - likelihoods[move.Point, move.To]) >= Significant
                || 2 * moves.Count(move => likelihoods[move.Point, move.To] < typical[move.To] - Unlikely) >= moves.Length;
            if (typical.ContainsKey(cell) || !IsRareState())
            {
                Array.ForEach(moves, move => cellOf[move.Point] = move.To);
            }
        }

        return new(cellOf, Partition.Compact(cellOf, blobs.Count));
    }
}
