using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>
/// Finds states that are blobs with empty space between them, however many and however rare: first round ones, and then ones
/// that share any shape, such as that which distractors give them.
/// </summary>
internal static class BlobSearch
{
    // A round can split every cell a dozen ways, and the last few find the rare states.
    private const int MostRounds = 10;

    // Keeps the covariance within cells invertible when states are exact, where the total covariance is I.
    private const float Ridge = 2e-3f;

    // In χ² distance. The halves of a blob whose edge holds a few percent of a neighbour's points differ by less.
    private const double LeastDistance = 0.5;

    // More cells than this, nearly all touching others, are slices of something continuous.
    private const int MostTouching = 24;

    // Without a bound, as many as an explorer can use.
    private const int MostStates = 1024;
    private const int SeedsPerState = 6;

    // Of the labels' evidence, which strays must leave as they return. A few percent comes and goes with any refit.
    private const double Retained = 0.97;

    // Enough to count the one point in fifty that makes tails heavy.
    private const int Probes = 256;

    // Long vectors are seen in a quarter as many directions as there are points, at most.
    private const int LeastLong = 96;

    // Points beyond the dimension, without which any labels could be fitted.
    private const int SpareSamples = 8;

    /// <summary>Round blobs, from far too many cells joined again; null if the cells are not such. It needs no labels.</summary>
    public static Blobs? Round(FloatMatrix all, int? bound)
    {
        int most = (int)Math.Min(int.MaxValue, SeedsPerState * ((bound ?? MostStates) + 2L));

        // The traversal starts cells at the very farthest points, so one that stays alone has shown nothing yet.
        Blobs Search(FloatMatrix points) =>
            Settle(new(points, new(Traversal.Cells(points, most, out int count), count))).WithoutLonePoints();

        // Long vectors seldom have round noise, and a few of them show that at a small part of the cost.
        bool isWorthIt =
            all.Columns <= WhiteSpace.FullDimension || all.Rows < 2 * Probes || !Search(all.Spaced(Probes)).HasHeavyTails;
        return isWorthIt && Search(all) is ({ Count: 1 } or { HasHeavyTails: false, AreLumpy: false }) and var blobs
            ? blobs
            : null;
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

    /// <summary>
    /// Whitens the noise within the cells, splits those whose labels vary or that are two blobs, and repeats. It returns the
    /// blobs in their own coordinates and the map to those from centred contexts; null if there are too few points to whiten.
    /// Long vectors are seen only in the wide space that it is given.
    /// </summary>
    public static (Blobs Blobs, FloatMatrix Map)? Shaped(
        ContextSet contexts,
        Func<WhiteSpace> wide,
        Cells cells,
        LabelView view,
        OracleContext context
    )
    {
        bool isLong = contexts.Dimension > WhiteSpace.FullDimension;
        if (contexts.Count < (isLong ? LeastLong : 1.5 * contexts.Dimension) + cells.Count + SpareSamples)
        {
            return null;
        }

        (FloatMatrix basis, FloatMatrix points) = isLong ? (wide().Map, wide().Rows) : Whitened(contexts, context);
        for (int round = 0, most = 0, idle = 0; ; round++)
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            (Blobs blobs, FloatMatrix map) = Discriminate(points, cells, view, context);
            Blobs split = blobs.Split(LabelDirections.Of(blobs, view, isWhite: true)).WithOutliersApart();
            split = split.Count > blobs.Count ? split : blobs.Split(LabelCurvature.Of(blobs, view));
            split = split.Count > blobs.Count ? split : Bisection.Of(blobs);
            (most, idle) = blobs.Count > most ? (blobs.Count, 0) : (most, idle + 1);
            bool isStuck =
                round == MostRounds
                || idle == 2
                || split.Freedom < map.Rows + SpareSamples
                || (blobs.Count > MostTouching && blobs.Touching > 0.9 * blobs.Count);
            if (split.Count == blobs.Count || isStuck)
            {
                (blobs, map) = isLong ? WithoutStrays(points, blobs, map, view, context) : (blobs, map);
                return (blobs, map.Times(basis));
            }

            cells = split.Cells;
        }
    }

    private static (FloatMatrix Basis, FloatMatrix Points) Whitened(ContextSet contexts, OracleContext context)
    {
        FloatMatrix basis = Whitening.Of(contexts.Centred, contexts.Count);
        return (basis, contexts.Centred.Times(basis.Transpose(), context));
    }

    // A move by the labels is wrong where they are random, so the result must explain them at least as well.
    private static (Blobs Blobs, FloatMatrix Map) WithoutStrays(
        FloatMatrix points,
        Blobs blobs,
        FloatMatrix map,
        LabelView view,
        OracleContext context
    )
    {
        Cells returned = Strays.Returned(blobs, view);
        if (returned.Of.AsSpan().SequenceEqual(blobs.Cells.Of))
        {
            return (blobs, map);
        }

        (Blobs Blobs, FloatMatrix Map) refitted = Discriminate(points, returned, view, context);
        double Evidence(Blobs some) => new LabelTally(view, some.Cells).Evidence();
        return Evidence(refitted.Blobs) >= Retained * Evidence(blobs) ? refitted : (blobs, map);
    }

    private static Blobs Settle(Blobs blobs)
    {
        for (int round = 0; round < MostRounds; round++)
        {
            Blobs next = Bisection.Of(blobs.Reassigned().WithOutliersApart().Merged());
            bool isSettled = next == blobs || (round > 0 && next.Count == blobs.Count);
            blobs = next;
            if (isSettled)
            {
                break;
            }
        }

        return blobs;
    }

    // Fisher's discriminant, refitted to its own cells. Overlapping cells stay apart only if their labels differ.
    private static (Blobs Blobs, FloatMatrix Map) Discriminate(
        FloatMatrix points,
        Cells cells,
        LabelView view,
        OracleContext context
    )
    {
        for (int round = 1; ; round++)
        {
            // The points come with covariance I, which is all that one cell needs.
            FloatMatrix map =
                cells.Count == 1
                    ? FloatMatrix.Identity(points.Columns)
                    : Whitening.Of(cells.Residuals(points), points.Rows - cells.Count, Ridge);
            var blobs = new Blobs(cells.Count == 1 ? points : points.Times(map.Transpose(), context), cells, isWhite: true);
            cells = Joined(blobs.Reassigned(), view);
            if (round == MostRounds / 2 || (cells.Count == blobs.Count && blobs.Cells.Resembles(cells)))
            {
                return (blobs, map);
            }
        }
    }

    // The noise is whitened on average. A state that is wider than that would stay in slices, were its own width not measured.
    private static Cells Joined(Blobs blobs, LabelView view)
    {
        bool[] lacksGap = Gaps.Missing(blobs);
        bool RunsInto(int cell, int other) => lacksGap[cell] && blobs.Neighbours[cell].Cell == other;
        bool Touch(int first, int second) => RunsInto(first, second) || RunsInto(second, first) || blobs.Overlap(first, second);
        return blobs.IsSeparated && !lacksGap.Contains(true)
            ? blobs.Cells
            : blobs.Cells.Renamed(CellMerger.Merge(blobs.Cells, view, int.MaxValue, Touch, LeastDistance));
    }
}
