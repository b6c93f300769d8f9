using System.Numerics.Tensors;
using Oracles.Numerics;
using static MathNet.Numerics.Statistics.ArrayStatistics;

namespace Oracles.Regression;

/// <summary>
/// Cells for contexts in which any few coordinates may be <em>glitches</em>: far off, as a dead pixel or a lost echo is. One
/// glitch can outweigh all the rest in a linear score, so each cell has a template of medians, and a point goes to the one with
/// the least <see cref="Misfit"/>.
/// </summary>
internal sealed class Templates
{
    // These were set on the tests' `Glitches` at 3 to 41 states, with seeds under 200.

    // Among fewer coordinates a few are most of them, and fewer points do not show the noise.
    private const int LeastCoordinates = 8;
    private const int LeastPoints = 32;

    // Of a squared distance. A new one-hot state has half of it in each of two coordinates.
    private const double InOneCoordinate = 2.0 / 3;

    // Shares of the coordinates. Points that differ in the first are two states, whatever their labels. So are medians that
    // differ in the second, which is about the most that glitches may cover.
    private const double PointsApart = 0.45;
    private const double MediansApart = 0.25;

    // Templates that their labels part need differ in only one, unless that may be a glitch in a median of too few.
    private const double OneCoordinate = 0.9;
    private const int LeastForMedian = 3;

    // Enough to find a median to a quarter of the noise.
    private const int MostForMedian = 32;

    // Noise is not glitches if it puts most coordinates of more than this share of the points over half a tolerance out.
    private const double MostWide = 0.05;

    // A point is recognised with up to so many times the usual misfit.
    private const double Widest = 9;

    private const int MostRounds = 4;

    private readonly ContextSet _contexts;
    private readonly Misfit _misfit;
    private readonly RealVector[] _templates;
    private readonly float[] _misfits;

    private Templates(ContextSet contexts, Misfit misfit, RealVector[] templates)
    {
        (_contexts, _misfit, _templates) = (contexts, misfit, templates);
        (int Cell, float Misfit)[] nearest = [.. contexts.Points.Select(point => misfit.Nearest(templates, point.Span))];
        Cells = new([.. nearest.Select(each => each.Cell)], templates.Length);
        _misfits = Array.ConvertAll(nearest, each => each.Misfit);
    }

    public Cells Cells { get; }

    // Each point's offset from its template in tolerances, cut off where a coordinate counts in full.
    private FloatMatrix Residuals => field ??= ClippedResiduals();

    /// <summary>Whether several round blobs are single points that differ from the nearest mostly in one coordinate.</summary>
    public static bool AreCalledFor(Blobs round)
    {
        float[] offset = new float[round.Points.Columns];
        bool IsGlitch(int cell) =>
            round.Sizes[cell] == 1
            && round.Neighbours[cell] is ( >= 0 and int nearest, float distance)
            && Math.Pow(Vectors.Subtract(round.Centres[cell], round.Centres[nearest], offset), 2) > InOneCoordinate * distance;
        return Enumerable.Range(0, round.Count).Count(IsGlitch) > 1;
    }

    /// <summary>Templates with the same labels throughout each; null unless some differ in half of the coordinates.</summary>
    public static Templates? Of(ContextSet contexts, LabelView view)
    {
        if (contexts.Varying < LeastCoordinates || contexts.Count < LeastPoints)
        {
            return null;
        }

        var misfit = Misfit.OfNeighbours(contexts.Points);
        double apart = PointsApart * contexts.Varying;
        int most = contexts.Count / 2;
        RealVector[] leaders = Leaders(contexts.Points.Select(point => (point, apart)), misfit, most);
        if (leaders.Length == 1 || leaders.Length > most)
        {
            return null;
        }

        Templates found = new Templates(contexts, misfit, leaders).Settled(apart);
        return found.Cells.Count > 1 && !found.HasWideNoise() ? found.WithFarPointsApart().Purified(view) : null;
    }

    /// <summary>It recognises about as many glitches as these points have, within half of the way to another cell.</summary>
    public TemplateDecoder Decoder()
    {
        double widest = (OneCoordinate / 2) + (Widest * _misfits.Average());
        double Radius(RealVector template, int cell) =>
            Math.Min(widest, _misfit.Nearest(_templates, template.Span, except: cell).Misfit / 2);
        return new(_templates, _misfit, [.. _templates.Select(Radius)]);
    }

    // The points that are as far as they must be from all earlier ones of them, until those are too many.
    private static RealVector[] Leaders(IEnumerable<(RealVector Point, double Apart)> points, Misfit misfit, int most)
    {
        List<RealVector> leaders = [];
        foreach ((RealVector point, double apart) in points.TakeWhile(_ => leaders.Count <= most))
        {
            if (leaders.TrueForAll(leader => misfit.Between(leader.Span, point.Span) >= apart))
            {
                leaders.Add(point);
            }
        }

        return [.. leaders];
    }

    private static RealVector Median(RealVector[] members)
    {
        float At(int axis) => MedianInplace(Array.ConvertAll(members, member => member.Span[axis]));
        return new([.. Enumerable.Range(0, members[0].Length).Select(At)]);
    }

    private bool HasWideNoise()
    {
        bool IsWide(float[] residual) => 2 * residual.Count(offset => Math.Abs(offset) > 0.5) > _contexts.Varying;
        return Residuals.Values.Chunk(Residuals.Columns).Count(IsWide) > MostWide * Residuals.Rows;
    }

    // Two states may have had one leader. Then the points of one are far from their template.
    private Templates WithFarPointsApart()
    {
        double apart = MediansApart * _contexts.Varying;
        IEnumerable<RealVector> far = _contexts.Points.Where((_, point) => _misfits[point] >= apart);
        RealVector[] leaders = Leaders(_templates.Concat(far).Select(point => (point, apart)), _misfit, _contexts.Count);
        return leaders.Length == _templates.Length ? this : new Templates(_contexts, _misfit, leaders).Settled(apart);
    }

    // States that differ in only a few coordinates are told from glitches by their labels.
    private Templates? Purified(LabelView view)
    {
        Templates found = this;
        for (int round = 0, before = 0; round < MostRounds && found.Cells.Count > before; round++)
        {
            var blobs = new Blobs(found.Residuals, found.Cells);
            List<float[]>[] directions = LabelDirections.UnderAnyNoise(found.Residuals, blobs.Cells, view);
            if (directions.All(cell => cell.Count == 0))
            {
                return found;
            }

            before = found.Cells.Count;
            found = found.Settled(OneCoordinate, blobs.Split(directions).Cells);
        }

        return null;
    }

    // Twice, since the first cells lean towards the glitches of their leaders.
    private Templates Settled(double apart, Cells? cells = null)
    {
        Templates once = Medians(cells ?? Cells, apart);
        return once.Medians(once.Cells, apart);
    }

    // From the largest cell down, without those that are too near to an earlier one.
    private Templates Medians(Cells cells, double apart)
    {
        IEnumerable<(RealVector, double)> medians = _contexts
            .Points.Zip(cells.Of)
            .GroupBy(each => each.Second, each => each.First)
            .OrderByDescending(members => members.Count())
            .Select(members => members.Take(MostForMedian).ToArray())
            .Select(members => (Median(members), members.Length < LeastForMedian ? PointsApart * _contexts.Varying : apart));
        return new(_contexts, _misfit, Leaders(medians, _misfit, cells.Count));
    }

    private FloatMatrix ClippedResiduals()
    {
        var residuals = new FloatMatrix(_contexts.Count, _contexts.Dimension);
        for (int point = 0; point < residuals.Rows; point++)
        {
            Vectors.Subtract(_contexts.Points[point].Span, _templates[Cells.Of[point]].Span, residuals[point]);
        }

        residuals = residuals.ScaleColumns(_misfit.Scales);
        TensorPrimitives.Clamp<float>(residuals.Values, -2, 2, residuals.Values);
        return residuals;
    }
}
