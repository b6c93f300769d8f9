using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>Measures the space between cells along the line to the nearest centre, whatever the shape of their noise.</summary>
internal static class Gaps
{
    /// <summary>
    /// Whether most points are in cells that run into their nearest. Noise in other directions can make the slices of one long
    /// coordinate pass for round blobs.
    /// </summary>
    public static bool AreMissing(Blobs blobs) =>
        blobs.MayBeSlices
        && 2 * Missing(blobs).Select((isMissing, cell) => isMissing ? blobs.Sizes[cell] : 0).Sum() > blobs.Points.Rows;

    /// <summary>For each cell, whether it runs into its nearest.</summary>
    public static bool[] Missing(Blobs blobs)
    {
        if (blobs.Count == 1)
        {
            return [false];
        }

        double[] variances = Variances(blobs);
        return
        [
            .. blobs.Neighbours.Select(
                (nearest, cell) => nearest.Distance < Blobs.Apart * (variances[cell] + variances[nearest.Cell]) / 2
            ),
        ];
    }

    /// <summary>Each cell's variance along its line. There must be two cells or more.</summary>
    public static double[] Variances(Blobs blobs)
    {
        var lines = new FloatMatrix(blobs.Count, blobs.Points.Columns);
        float[] own = new float[blobs.Count];
        int[] cellOf = blobs.Cells.Of;
        for (int cell = 0; cell < own.Length; cell++)
        {
            Vectors.Subtract(blobs.Centres[blobs.Neighbours[cell].Cell], blobs.Centres[cell], lines[cell]);
            Vectors.Scale(lines[cell], 1 / MathF.Sqrt(blobs.Neighbours[cell].Distance + 1e-30f));
            own[cell] = Vectors.Dot(lines[cell], blobs.Centres[cell]);
        }

        double Position(int point) => Vectors.Dot(lines[cellOf[point]], blobs.Points[point]) - own[cellOf[point]];
        return blobs.Means(point => Math.Pow(Position(point), 2));
    }
}
