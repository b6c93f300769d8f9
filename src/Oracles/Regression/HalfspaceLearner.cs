using System.Numerics.Tensors;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>
/// Learns a halfspace under random classification noise. It puts the points in radial isotropic position, which removes
/// bad scales and heavy tails, then fits a sigmoid between two noise levels by damped Gauss–Newton steps.
/// </summary>
/// <remarks>
/// The algorithm that the paper cites (Diakonikolas, Tzamos and Kane, 2023) provably works in polynomial time on every
/// distribution. This one has no such guarantee: its loss is not convex, and it is backed by measurement alone.
/// </remarks>
public sealed class HalfspaceLearner : INoiseTolerantLearner<double[]>
{
    private const int Steps = 20;

    /// <inheritdoc/>
    public IPredictor<double[]> Learn(OneContextData<double[]> data, OracleContext context)
    {
        int dimension = -1;
        foreach ((int sample, double[] point) in Guard.NotNull(data).Contexts.ToArray().Index())
        {
            if (Observation.FindFault(point, ref dimension) is string fault)
            {
                throw new ArgumentException($"The context of sample {sample} {fault}.", nameof(data));
            }
        }

        (double[][] coordinates, Matrix<double> map) = RadialIsotropy.Of(data.Contexts.ToArray());
        double[] normal = map.TransposeThisAndMultiply(
                Descend(coordinates, data.Labels.ToArray(), Guard.NotNull(context).CancellationToken)
            )
            .ToArray();
        return Predictor.From<double[]>(point =>
        {
            Guard.Length(point.Length, dimension, nameof(point));
            return TensorPrimitives.Dot<double>(point, normal.AsSpan(1)) + normal[0] >= 0 ? 1 : 0;
        });
    }

    // Least squares for y ≈ ½ + contrast · tanh(w · x). Squared error is bounded, so far-off flipped labels cannot pull
    // the boundary.
    private static Vector<double> Descend(double[][] coordinates, double[] labels, CancellationToken cancellation)
    {
        int count = labels.Length;
        double[] targets = Array.ConvertAll(labels, label => label - 0.5),
            slopes = new double[count],
            residuals = new double[count];
        Vector<double> Correlate(double[] values) =>
            Vector<double>.Build.Dense(coordinates.Length, row => TensorPrimitives.Dot<double>(coordinates[row], values));
        (double[] Outputs, double Contrast, double Loss) Evaluate(Vector<double> weights)
        {
            double[] outputs = new double[count];
            for (int row = 0; row < coordinates.Length; row++)
            {
                TensorPrimitives.MultiplyAdd(coordinates[row], weights[row], outputs, outputs);
            }

            // Beyond 20 the tanh is 1 to the last digit, and the vector form would overflow.
            TensorPrimitives.Clamp(outputs, -20, 20, outputs);
            TensorPrimitives.Tanh<double>(outputs, outputs);
            double fit = TensorPrimitives.Dot<double>(outputs, targets),
                contrast = Math.Clamp(fit / (TensorPrimitives.SumOfSquares<double>(outputs) + 1e-300), 1e-6, 0.5);
            return (outputs, contrast, contrast * ((contrast * TensorPrimitives.SumOfSquares<double>(outputs)) - (2 * fit)));
        }

        Vector<double> best = Correlate(targets).Normalize(2) * Math.Sqrt(coordinates.Length);
        (double[] Outputs, double Contrast, double Loss) current = Evaluate(best);
        double damping = 1e-2;
        for (int step = 0; step < Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int sample = 0; sample < count; sample++)
            {
                slopes[sample] = current.Contrast * (1 - (current.Outputs[sample] * current.Outputs[sample]));
                residuals[sample] = slopes[sample] * (targets[sample] - (current.Contrast * current.Outputs[sample]));
            }

            Matrix<double> curvature = RadialIsotropy.Gram(coordinates, slopes);
            Vector<double> gradient = Correlate(residuals);
            for (int attempt = 0; attempt < 6; attempt++, damping *= 8)
            {
                double ridge = (damping * curvature.Trace() / coordinates.Length) + Precision.DoublePrecision;
                Vector<double> trial =
                    best + (curvature + Matrix<double>.Build.DenseDiagonal(coordinates.Length, ridge)).Solve(gradient);
                if (Evaluate(trial) is var next && next.Loss < current.Loss)
                {
                    (best, current, damping) = (trial, next, Math.Max(1e-8, damping / 8));
                    break;
                }
            }
        }

        return best;
    }
}
