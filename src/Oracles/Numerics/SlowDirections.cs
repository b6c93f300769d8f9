namespace Oracles.Numerics;

/// <summary>The directions in which vectors are most like their successors: time-lagged independent components.</summary>
internal static class SlowDirections
{
    /// <summary>The directions, each scaled to variance 1, with the correlations along them.</summary>
    /// <param name="before">Centred samples, as rows.</param>
    /// <param name="after">The successor of each, centred likewise.</param>
    public static Spectrum Of(FloatMatrix before, FloatMatrix after)
    {
        var both = new FloatMatrix(2 * before.Rows, before.Columns, [.. before.Values, .. after.Values]);
        FloatMatrix white = Whitening.Of(both, both.Rows);
        if (white.Rows == 0)
        {
            return new([], white);
        }

        FloatMatrix lagged = white.TimesTransposed(before).TimesTransposed(white.TimesTransposed(after));
        Vectors.AddScaled(lagged.Transpose().Values, 1, lagged.Values);
        (double[] sums, FloatMatrix directions) = Spectrum.Of(lagged);
        return new(Array.ConvertAll(sums, sum => sum / both.Rows), directions.Times(white));
    }
}
