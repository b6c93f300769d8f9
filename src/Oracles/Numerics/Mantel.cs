namespace Oracles.Numerics;

/// <summary>Mantel's test that points with one label are more alike than others, U-centred as by Székely and Rizzo.</summary>
internal static class Mantel
{
    // As a share of a matrix's squares. With one label nothing is left of them, and the errors could be in any ratio.
    private const double Rounding = 1e-5;

    /// <summary>The likeness within labels beyond what chance gives, and its variance if the labels are shuffled.</summary>
    /// <param name="likeness">Symmetric, for at least four points. Its diagonal is overwritten.</param>
    /// <param name="labels">One for each point.</param>
    public static (double Sum, double Variance) Of(FloatMatrix likeness, int[] labels)
    {
        int count = labels.Length;
        double[] sums = new double[count];
        double[] peers = new double[count];
        double within = 0;
        for (int point = 0; point < count; point++)
        {
            likeness[point, point] = 0;
            sums[point] = Vectors.Sum(likeness[point]);
            peers[point] = labels.AsSpan().Count(labels[point]) - 1;
            within += SumWhere(likeness[point], labels, labels[point]);
        }

        // The inner product of two matrices, once each has lost what belongs to its rows and columns.
        double Centred(double product, double[] rows, double[] otherRows) =>
            product
            - (2 * rows.Zip(otherRows, (own, other) => own * other).Sum() / (count - 2))
            + (rows.Sum() * otherRows.Sum() / (count - 1) / (count - 2));
        double Left(double squares, double[] rows) =>
            Centred(squares, rows, rows) is var left && left > Rounding * squares ? left : 0;
        double both = Left(peers.Sum(), peers) * Left(Vectors.Dot(likeness.Values, likeness.Values), sums);
        return both > 0 ? (Centred(within, peers, sums), 2 * both / (count * (count - 3))) : (0, 0);
    }

    private static double SumWhere(ReadOnlySpan<float> values, int[] labels, int label)
    {
        double sum = 0;
        for (int point = 0; point < labels.Length; point++)
        {
            sum += labels[point] == label ? values[point] : 0;
        }

        return sum;
    }
}
