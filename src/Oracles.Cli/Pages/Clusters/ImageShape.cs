using System.Numerics.Tensors;

namespace Oracles.Cli;

/// <summary>An image whose numbers run by row, then column, then channel.</summary>
internal sealed record ImageShape(int Rows, int Columns, int Channels)
{
    private const int LeastSide = 5;

    // An image differs from itself one row down by at most this share of what unrelated numbers would, and of what it does
    // one row down and one pixel across. The second keeps a smooth curve from passing for an image.
    private const double MostRoughness = 0.85;

    /// <summary>The shape in which the first coordinates of some vectors look like images; null if there is none.</summary>
    public static ImageShape? Find(RealVector[] samples, int length)
    {
        double Roughness(int lag) =>
            samples.Sum(sample => Math.Pow(TensorPrimitives.Distance(sample.Span[lag..length], sample.Span[..(length - lag)]), 2))
            / (length - lag);

        ImageShape? best = null;
        double least = double.PositiveInfinity;
        for (int row = LeastSide; row * LeastSide <= length; row++)
        {
            if (length % row == 0 && Roughness(row) is double down && down < least)
            {
                ImageShape shape = Of(length / row, row, isColourful: Roughness(3) < Roughness(1));
                double unrelated = 2 * samples.Sum(sample => Math.Pow(TensorPrimitives.StdDev(sample.Span[..length]), 2));
                double aslant = Math.Min(Roughness(row - shape.Channels), Roughness(row + shape.Channels));
                if (down < MostRoughness * Math.Min(unrelated, aslant))
                {
                    (best, least) = (shape, down);
                }
            }
        }

        return best;
    }

    // Where the numbers do not show three channels, the squarer shape wins. Planes that come one after another, as colours or
    // frames, make one tall grey image.
    private static ImageShape Of(int rows, int rowLength, bool isColourful) =>
        rowLength % 3 == 0 && (isColourful || rowLength > Math.Sqrt(3) * rows)
            ? new(rows, rowLength / 3, 3)
            : new(rows, rowLength, 1);
}
