using System.Numerics.Tensors;
using Oracles.Numerics;

namespace Oracles.Exploration;

/// <summary>
/// The numbers in which two states within a cell are likeliest to differ. They are chosen without the ways, so no member need
/// be held out.
/// </summary>
internal static class Projections
{
    // Two states that are curved or crossed mostly span fewer. No other value was tried.
    private const int Components = 4;

    // Members for each coordinate. With fewer, the narrowest direction is mostly chance.
    private const int LeastToWhiten = 2;

    // Whitening 128 coordinates would cost the lock 3% of its time.
    private const int MostWhitened = 64;

    /// <summary>
    /// Tables with a row for each vector, and centred columns: the coordinates, the leading components, the distance from the
    /// centre, and the narrowest direction. Each also comes without its signs, which shows a difference in spread.
    /// That overwrites it.
    /// </summary>
    public static IEnumerable<FloatMatrix> Of(RealVector[] vectors, OracleContext context)
    {
        foreach (FloatMatrix table in Signed(FloatMatrix.Centred(vectors), context))
        {
            yield return table;
            TensorPrimitives.Abs<float>(table.Values, table.Values);
            yield return table.Centre();
        }
    }

    private static List<FloatMatrix> Signed(FloatMatrix centred, OracleContext context)
    {
        List<FloatMatrix> tables =
        [
            centred,
            centred.TimesTransposed(Spectrum.LeadingSubspace(centred, Math.Min(Components, centred.Columns), context)),
            new FloatMatrix(centred.Rows, 1, centred.SquaredLengths()).Centre(),
        ];
        bool canWhiten = centred.Columns <= Math.Min(MostWhitened, centred.Rows / LeastToWhiten);
        if (canWhiten && Whitening.Of(centred, centred.Rows) is { Rows: > 0 } map)
        {
            // It stretches the narrowest direction most.
            tables.Add(centred.TimesTransposed(map.Pick([Vectors.IndexOfMax(map.SquaredLengths())])));
        }

        return tables;
    }
}
