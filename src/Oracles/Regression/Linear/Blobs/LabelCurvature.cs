using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>
/// Finds cells whose labels depend on how far out a point lies along some line, though not on which side: a state that is two
/// opposite blobs around another. These are the principal Hessian directions of the labels.
/// </summary>
internal static class LabelCurvature
{
    // Each label costs the square of the dimension for every sample.
    private const int MostDimension = 64;
    private const int MostLabels = 6;
    private const int LeastOfEachKind = 16;
    private const int Iterations = 12;

    /// <summary>For each cell of whitened blobs, such a line if there is one beyond chance.</summary>
    public static List<float[]>[] Of(Blobs blobs, LabelView view)
    {
        List<float[]>[] directions = [.. blobs.Sizes.Select(_ => new List<float[]>())];
        if (view.Strata > 1 || blobs.Points.Columns > MostDimension)
        {
            return directions;
        }

        var tally = new LabelTally(view, blobs.Cells);
        for (int cell = 0; cell < blobs.Count; cell++)
        {
            // The labels that are nearest to evenly divided: a rare one has too few samples to show a shape.
            directions[cell] = Enumerable
                .Range(0, tally.Rows)
                .Where(output => tally[output, cell].Spread >= LeastOfEachKind / 2)
                .OrderByDescending(output => tally[output, cell].Spread / tally[output, cell].Count)
                .Take(MostLabels)
                .Select(output => Direction(blobs, cell, view, output, tally[output, cell]))
                .OfType<float[]>()
                .Take(1)
                .ToList();
        }

        return directions;
    }

    // The leading eigenvector of Σ (y − ȳ) x xᵀ / √Σ (y − ȳ)², by the power method. Under chance that matrix has standard normal
    // entries, and so eigenvalues within 2√d, and a little more where one sample weighs much.
    private static float[]? Direction(Blobs blobs, int cell, LabelView view, int output, LabelSummary labels)
    {
        (int start, int count) = view.Labels.Runs[view.Labels.RunOf[output]].GetOffsetAndLength(view.Labels.Samples);
        int[] samples = [.. Enumerable.Range(start, count).Where(sample => blobs.Cells.Of[view.PointOf[sample]] == cell)];
        float[] values = new float[count];
        Array.ForEach(view.Labels.Nonzero[output], label => values[label.Sample - start] = (float)label.Value);
        FloatMatrix rows = blobs.Points.Pick(Array.ConvertAll(samples, sample => view.PointOf[sample]));
        for (int row = 0; row < rows.Rows; row++)
        {
            Vectors.AddScaled(blobs.Centres[cell], -1, rows[row]);
        }

        FloatMatrix columns = rows.Transpose();
        float[] weights = Array.ConvertAll(samples, sample =>
            (float)((values[sample - start] - labels.Mean) / Math.Sqrt(labels.Spread))
        );
        FloatMatrix curvature = columns.ScaleColumns(weights).TimesTransposed(columns);
        float[] direction = curvature[Vectors.IndexOfMax(curvature.SquaredLengths())].ToArray();
        float[] image = new float[rows.Columns];
        double size = 0;
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            Vectors.Scale(direction, 1 / MathF.Sqrt(Vectors.Dot(direction, direction) + 1e-30f));
            Products.Dots(curvature, direction, image);
            (direction, image, size) = (image, direction, Math.Sqrt(Vectors.Dot(image, image)));
        }

        // The method cannot part two eigenvalues that differ only in sign.
        Products.Dots(curvature, direction, image);
        Vectors.AddScaled(image, (float)Math.CopySign(1 / Math.Max(1e-30, size), Vectors.Dot(image, direction)), direction);
        double chance = (2 * Math.Sqrt(rows.Columns)) + (rows.Columns / Math.Sqrt(labels.Spread)) + 3;
        return size > chance ? direction : null;
    }
}
