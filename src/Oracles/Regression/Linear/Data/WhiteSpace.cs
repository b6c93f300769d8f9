using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>A context set in coordinates of its principal components, each scaled to variance 1.</summary>
internal sealed class WhiteSpace
{
    /// <summary>Up to this many coordinates, all directions are looked at.</summary>
    public const int FullDimension = 256;

    // The directions that are kept of longer vectors, and the points that each needs.
    private const int WideRank = 64;
    private const int PointsForEach = 8;

    // A narrow space has a few more directions than there are states.
    private const int LeastRank = 8;
    private const int SpareRank = 4;

    // Below this share of the largest, an eigenvalue is single-precision rounding.
    private const double Rounding = 1e-5;

    // Variances that differ so many times show mixed units.
    private const int MixedVariances = 1000;

    private WhiteSpace(ContextSet contexts, FloatMatrix? basis, OracleContext context)
    {
        Contexts = contexts;
        FloatMatrix projected = (basis is null ? contexts.Centred : contexts.Centred.TimesTransposed(basis, context)).Transpose();
        var spectrum = Spectrum.Of(projected.TimesTransposed(projected, context));
        Variances =
        [
            .. spectrum.Values.TakeWhile(value => value > Rounding * spectrum.Values[0]).Select(value => value / contexts.Count),
        ];
        FloatMatrix whitening = spectrum.Directions.Top(Rank).ScaleRows(row => 1 / Math.Sqrt(Variances[row]));
        Points = whitening.Times(projected, context);
        Map = basis is null ? whitening : whitening.Times(basis);
    }

    public ContextSet Contexts { get; }

    /// <summary>The components' variances before whitening, in falling order.</summary>
    public double[] Variances { get; }

    public int Rank => Variances.Length;

    /// <summary>From centred contexts to white coordinates.</summary>
    public FloatMatrix Map { get; }

    /// <summary>The white coordinates, one column for each point.</summary>
    public FloatMatrix Points { get; }

    /// <summary>The same, one row for each point.</summary>
    public FloatMatrix Rows => field ??= Points.Transpose();

    /// <summary>Just enough components to tell the states apart, if nothing else varies as much as they do.</summary>
    public static WhiteSpace Narrow(ContextSet contexts, int states, OracleContext context) =>
        Leading(contexts, NarrowRank(states), context);

    /// <summary>All components that the samples can support; of long vectors the leading ones, and the labels' patches.</summary>
    public static WhiteSpace Wide(ContextSet contexts, LabelSet labels, int states, OracleContext context)
    {
        int rank = WideRankOf(contexts, states);
        if (contexts.Dimension <= FullDimension)
        {
            return Leading(contexts, rank, context);
        }

        FloatMatrix leading = Spectrum.LeadingSubspace(contexts.Centred, rank, context);
        FloatMatrix patches = Patches.Of(contexts, labels);
        return new(contexts, new(rank + patches.Rows, contexts.Dimension, [.. leading.Values, .. patches.Values]), context);
    }

    /// <summary>The wide space after scaling each coordinate to variance 1; null where their scales are alike anyway.</summary>
    public static WhiteSpace? Standardised(ContextSet contexts, int states, OracleContext context)
    {
        float[] variances = contexts.Variances;

        // Among hundreds of coordinates, such as pixels, a few that barely vary are no sign of mixed units.
        float[] varying = [.. variances.Where(variance => variance > 0).Order()];
        if (varying[^1] < MixedVariances * varying[contexts.Dimension <= FullDimension ? 0 : varying.Length / 2])
        {
            return null;
        }

        float[] scales = [.. variances.Select(variance => variance > 0 ? 1 / MathF.Sqrt(variance) : 0)];
        int rank = WideRankOf(contexts, states);
        FloatMatrix basis = IsWhole(contexts, rank)
            ? FloatMatrix.Identity(contexts.Dimension)
            : Spectrum.LeadingSubspace(contexts.Centred.ScaleColumns(scales), rank, context);
        return new(contexts, basis.ScaleColumns(scales), context);
    }

    /// <summary>The decoder that gives raw contexts these scores of their white coordinates.</summary>
    public LinearDecoder ToDecoder(Affine scores) => Contexts.Decoder(new(scores.Weights.Times(Map), scores.Biases));

    /// <summary>Shrinks each white coordinate as whitening with a ridge, relative to the top variance, would.</summary>
    public float[] Shrinkage(double ridge) =>
        [.. Variances.Select(variance => (float)Math.Sqrt(variance / (variance + (ridge * Variances[0]))))];

    private static int NarrowRank(int states) => Math.Max(LeastRank, states + SpareRank);

    private static int WideRankOf(ContextSet contexts, int states) =>
        Math.Max(
            NarrowRank(states),
            Math.Min(contexts.Count / PointsForEach, contexts.Dimension <= FullDimension ? FullDimension : WideRank)
        );

    private static bool IsWhole(ContextSet contexts, int rank) =>
        contexts.Dimension <= 3 * rank / 2 && contexts.Dimension <= Math.Max(FullDimension, rank);

    private static WhiteSpace Leading(ContextSet contexts, int rank, OracleContext context) =>
        new(contexts, IsWhole(contexts, rank) ? null : Spectrum.LeadingSubspace(contexts.Centred, rank, context), context);
}
