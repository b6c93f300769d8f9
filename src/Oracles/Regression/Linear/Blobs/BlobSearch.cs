using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>Finds states that are round blobs with empty space between them, however many and however rare.</summary>
internal static class BlobSearch
{
    /// <summary>A round can split every cell a dozen ways, and the last few find the rare states.</summary>
    public const int MostRounds = 10;

    // Without a bound, as many as an explorer can use.
    private const int MostStates = 1024;
    private const int SeedsPerState = 6;

    // Enough to count the one point in fifty that makes tails heavy.
    private const int Probes = 256;

    /// <summary>Round blobs, from far too many cells joined again; null if the cells are not such. It needs no labels.</summary>
    public static Blobs? Round(FloatMatrix all, int? bound)
    {
        int most = (int)Math.Min(int.MaxValue, SeedsPerState * ((bound ?? MostStates) + 2L));

        // The traversal starts cells at the very farthest points, so one that stays alone has shown nothing yet.
        Blobs Search(FloatMatrix points) =>
            Settle(new(points, new(Traversal.Cells(points, most, out int count), count))).WithoutLonePoints();

        // Long vectors seldom have round noise, and a few of them show that at a small part of the cost.
        if (all.Columns > WhiteSpace.FullDimension && all.Rows >= 2 * Probes && Search(all.Spaced(Probes)).HasHeavyTails)
        {
            return null;
        }

        Blobs blobs = Search(all);
        return blobs is { Count: 1 } or { HasHeavyTails: false, AreLumpy: false } ? blobs : null;
    }

    /// <summary>Splits round blobs until the labels are the same throughout each; null if that leaves no such blobs.</summary>
    public static Blobs? Purify(Blobs blobs, LabelView view)
    {
        for (int round = 0; round < MostRounds && !blobs.HasHeavyTails; round++)
        {
            List<float[]>[] directions = LabelDirections.Of(blobs, view, isWhite: false);
            if (directions.All(cell => cell.Count == 0))
            {
                // The labels may have cut one state off a cloud of many.
                return round > 0 && blobs.AreLumpy ? null : blobs;
            }

            int before = blobs.Count;
            blobs = Settle(blobs.Split(directions));
            if (blobs.Count <= before)
            {
                break;
            }
        }

        return null;
    }

    private static Blobs Settle(Blobs blobs)
    {
        Blobs? bisected = null;
        for (int round = 0; round < MostRounds; round++)
        {
            Blobs moved = blobs.Reassigned().WithOutliersApart().Merged();
            Blobs next = moved == bisected ? moved : Bisection.Of(moved);
            bisected = moved;
            bool isSettled = next == blobs || (round > 0 && next.Count == blobs.Count);
            blobs = next;
            if (isSettled)
            {
                break;
            }
        }

        return blobs;
    }
}
