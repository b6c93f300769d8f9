using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>Finds states that are blobs of any one shape, such as that which distractors give them.</summary>
internal static class ShapedBlobs
{
    // Keeps the covariance within cells invertible when states are exact, where the total covariance is I.
    private const float Ridge = 2e-3f;

    // In χ² distance. The halves of a blob whose edge holds a few percent of a neighbour's points differ by less.
    private const double LeastDistance = 0.5;

    // More cells than this, nearly all touching others, are slices of something continuous.
    private const int MostTouching = 24;
    private const double NearlyAll = 0.9;

    // Rounds that may pass with no more cells than before.
    private const int MostIdle = 2;
    private const int MostRefits = 5;

    // Of the labels' evidence, which strays must leave as they return. A few percent comes and goes with any refit.
    private const double Retained = 0.97;

    // Long vectors are seen in a quarter as many directions as there are points, at most.
    private const int LeastLong = 96;

    // Points for each coordinate, and beyond those, without which any labels could be fitted.
    private const double PointsForEach = 1.5;
    private const int SpareSamples = 8;

    /// <summary>
    /// Whitens the noise within the cells, splits those whose labels vary or that are two blobs, and repeats. It returns the
    /// blobs in their own coordinates and the map to those from centred contexts; null if there are too few points to whiten.
    /// Long vectors are seen only in the wide space that it is given.
    /// </summary>
    public static (Blobs Blobs, FloatMatrix Map)? Search(
        ContextSet contexts,
        Func<WhiteSpace> wide,
        Cells cells,
        LabelView view,
        OracleContext context
    )
    {
        bool isLong = contexts.Dimension > WhiteSpace.FullDimension;
        if (contexts.Count < (isLong ? LeastLong : PointsForEach * contexts.Dimension) + cells.Count + SpareSamples)
        {
            return null;
        }

        (FloatMatrix basis, FloatMatrix points) = isLong ? (wide().Map, wide().Rows) : Whitened(contexts, context);
        for (int round = 0, most = 0, idle = 0; ; round++)
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            (Blobs blobs, FloatMatrix map) = Discriminate(points, cells, view, context);
            Blobs split = Finer(blobs, view);
            idle = blobs.Count > most ? 0 : idle + 1;
            most = Math.Max(most, blobs.Count);
            bool isStuck =
                round == BlobSearch.MostRounds
                || idle == MostIdle
                || split.Freedom < map.Rows + SpareSamples
                || (blobs.Count > MostTouching && blobs.Touching > NearlyAll * blobs.Count);
            if (split.Count == blobs.Count || isStuck)
            {
                if (isLong)
                {
                    (blobs, map) = WithoutStrays(points, blobs, map, view, context);
                }

                return (blobs, map.Times(basis));
            }

            cells = split.Cells;
        }
    }

    // By the first kind of cut that finds anything.
    private static Blobs Finer(Blobs blobs, LabelView view)
    {
        Blobs bySlope = blobs.Split(LabelDirections.Of(blobs, view, isWhite: true)).WithOutliersApart();
        if (bySlope.Count > blobs.Count)
        {
            return bySlope;
        }

        Blobs byCurvature = blobs.Split(LabelCurvature.Of(blobs, view));
        return byCurvature.Count > blobs.Count ? byCurvature : Bisection.Of(blobs);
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
            if (round == MostRefits || (cells.Count == blobs.Count && blobs.Cells.Resembles(cells)))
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
