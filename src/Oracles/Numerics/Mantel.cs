namespace Oracles.Numerics;

/// <summary>Mantel's test that points with one label are more alike than others, U-centred as by Székely and Rizzo.</summary>
internal static class Mantel
{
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
        double squares = Centred(Vectors.Dot(likeness.Values, likeness.Values), sums, sums);
        return (Centred(within, peers, sums), 2 * Centred(peers.Sum(), peers, peers) * squares / (count * (count - 3)));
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
