using System.Numerics;
using System.Runtime.CompilerServices;

namespace Oracles.Numerics;

/// <summary>
/// Whitens by Cholesky's factor, which costs a small part of a spectrum and is blind to each coordinate's unit.
/// </summary>
internal static class Whitening
{
    // A coordinate with less of its variance left than this is a combination of earlier ones, to single precision.
    private const float Dependent = 1e-4f;

    /// <summary>The map, with one row for each independent coordinate, after which the samples have covariance I.</summary>
    /// <param name="samples">Centred samples, as rows.</param>
    /// <param name="freedom">What their sum of squares is divided by.</param>
    /// <param name="ridge">Added to every variance.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static FloatMatrix Of(FloatMatrix samples, int freedom, float ridge = 0)
    {
        FloatMatrix columns = samples.Transpose();
        int size = columns.Rows;
        int rank = 0;
        FloatMatrix map = new(size, size);
        FloatMatrix factor = new(size, size);
        int[] kept = new int[size];
        float[] products = new float[size];
        for (int coordinate = 0; coordinate < size; coordinate++)
        {
            Span<float> row = factor[rank];
            Span<float> direction = map[rank];
            direction.Clear();
            direction[coordinate] = 1;
            Products.Dots(new(coordinate + 1, columns.Columns, columns.Values), columns[coordinate], products);
            for (int earlier = 0; earlier < rank; earlier++)
            {
                float covariance = products[kept[earlier]] / freedom;
                row[earlier] = (covariance - Vectors.Dot(row[..earlier], factor[earlier])) / factor[earlier, earlier];

                // It has only zeros past its own coordinate, and a whole register of those costs less than an odd end.
                int length = Math.Min(size, (kept[earlier] + Vector<float>.Count) & -Vector<float>.Count);
                Vectors.AddScaled(map[earlier][..length], -row[earlier], direction);
            }

            float variance = (products[coordinate] / freedom) + ridge;
            float left = variance - Vectors.Dot(row[..rank], row);
            if (left > Dependent * variance && left > 1e-30f)
            {
                row[rank] = MathF.Sqrt(left);
                Vectors.Scale(direction, 1 / row[rank]);
                kept[rank++] = coordinate;
            }
        }

        return map.Top(rank);
    }
}
