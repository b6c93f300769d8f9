using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Oracles.Numerics;

/// <summary>
/// Forster's transform, by Tyler's iteration: a linear map after which the points' directions have the same variance
/// every way.
/// </summary>
internal static class RadialIsotropy
{
    private const int Iterations = 6;

    /// <summary>
    /// The points as unit vectors, one array for each coordinate, and the map that takes (1, x) to their directions.
    /// </summary>
    public static (double[][] Coordinates, Matrix<double> Map) Of(double[][] points)
    {
        int size = points[0].Length + 1;
        var map = Matrix<double>.Build.DenseIdentity(size);
        double[][] coordinates = new double[size][];
        coordinates[0] = Array.ConvertAll(points, _ => 1.0);
        for (int row = 1; row < size; row++)
        {
            double[] values = coordinates[row] = Array.ConvertAll(points, point => point[row - 1]);
            double centre = ArrayStatistics.MedianInplace([.. values]);
            TensorPrimitives.Subtract(values, centre, values);
            double scale = TensorPrimitives.SumOfMagnitudes<double>(values) is > 0 and double total ? values.Length / total : 0;
            TensorPrimitives.Multiply(values, scale, values);
            map[row, row] = scale;
            map[row, 0] = -scale * centre;
        }

        Normalise(coordinates);
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            var spectrum = Gram(coordinates, null).Evd(Symmetricity.Symmetric);
            double[] values = [.. spectrum.EigenValues.Select(value => value.Real)];

            // Directions in which the points do not vary at all are dropped, not magnified.
            Matrix<double> whitening = Matrix<double>.Build.DenseOfRowVectors(
                Enumerable
                    .Range(0, values.Length)
                    .Where(index => values[index] > 1e-14 * values[^1])
                    .Select(index => spectrum.EigenVectors.Column(index) / Math.Sqrt(values[index]))
            );
            coordinates = Transform(whitening, coordinates);
            map = whitening * map;
            Normalise(coordinates);
        }

        return (coordinates, map);
    }

    /// <summary>Σᵢ weights[i]² xᵢ xᵢᵀ.</summary>
    public static Matrix<double> Gram(double[][] coordinates, double[]? weights)
    {
        var gram = Matrix<double>.Build.Dense(coordinates.Length, coordinates.Length);
        using var weighted = new Scratch<double>(coordinates[0].Length);
        for (int row = 0; row < coordinates.Length; row++)
        {
            coordinates[row].CopyTo(weighted.Span);
            for (int twice = 0; twice < 2 && weights is not null; twice++)
            {
                TensorPrimitives.Multiply(weighted.Span, weights, weighted.Span);
            }

            for (int column = 0; column <= row; column++)
            {
                gram[row, column] = gram[column, row] = TensorPrimitives.Dot<double>(weighted.Span, coordinates[column]);
            }
        }

        return gram;
    }

    private static double[][] Transform(Matrix<double> map, double[][] coordinates) =>
        [
            .. map.EnumerateRows()
                .Select(weights =>
                {
                    double[] sum = new double[coordinates[0].Length];
                    for (int row = 0; row < coordinates.Length; row++)
                    {
                        TensorPrimitives.MultiplyAdd(coordinates[row], weights[row], sum, sum);
                    }

                    return sum;
                }),
        ];

    private static void Normalise(double[][] coordinates)
    {
        double[] norms = Array.ConvertAll(coordinates[0], _ => 1e-300);
        Array.ForEach(coordinates, values => TensorPrimitives.MultiplyAdd<double>(values, values, norms, norms));
        TensorPrimitives.Sqrt<double>(norms, norms);
        Array.ForEach(coordinates, values => TensorPrimitives.Divide<double>(values, norms, values));
    }
}
