using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using Floats = System.Numerics.Vector<float>;

namespace Oracles.Tests;

/// <summary>A textbook learner as a user would wrap it: it has Fit and nothing else.</summary>
internal abstract class PlainLearner : IOneContextRegression<RealVector>, ITwoContextRegression<RealVector>
{
    public static PlainLearner Named(string name) =>
        name switch
        {
            "ridge" => new Ridge(),
            "tree" => new Tree(),
            "network" => new PlainNetwork(),
            _ => new Neighbours(),
        };

    public IPredictor<RealVector> Fit(OneContextData<RealVector> data, OracleContext context)
    {
        Func<float[], double> model = Train([.. data.Contexts.ToArray().Select(Features)], data.Labels.ToArray());
        return Predictor.From<RealVector>(point => Math.Clamp(model(Features(point)), 0, 1));
    }

    public IPairPredictor<RealVector> Fit(TwoContextData<RealVector> data, OracleContext context)
    {
        Func<float[], double> model = Train(
            [.. data.First.ToArray().Zip(data.Second.ToArray(), Features)],
            data.Labels.ToArray()
        );
        return Predictor.FromPair<RealVector>((first, second) => Math.Clamp(model(Features(first, second)), 0, 1));
    }

    protected abstract Func<float[], double> Train(float[][] points, double[] labels);

    protected virtual float[] Features(RealVector point) => point.Span.ToArray();

    protected virtual float[] Features(RealVector first, RealVector second) => [.. first.Span, .. second.Span];

    /// <summary>Ridge regression on x, and on x₁ ⊗ x₂.</summary>
    private sealed class Ridge : PlainLearner
    {
        protected override float[] Features(RealVector point) => [.. point.Span, 1];

        protected override float[] Features(RealVector first, RealVector second)
        {
            (float[] left, float[] right) = (Features(first), Features(second));
            float[] products = new float[left.Length * right.Length];
            for (int row = 0; row < left.Length; row++)
            {
                TensorPrimitives.Multiply(right, left[row], products.AsSpan(row * right.Length, right.Length));
            }

            return products;
        }

        protected override Func<float[], double> Train(float[][] points, double[] labels)
        {
            float[][] columns = [.. points[0].Select((_, feature) => Array.ConvertAll(points, point => point[feature]))];
            float[] targets = Array.ConvertAll(labels, label => (float)label);
            var gram = Matrix<double>.Build.DenseIdentity(columns.Length);
            for (int row = 0; row < columns.Length; row++)
            {
                for (int column = 0; column <= row; column++)
                {
                    gram[column, row] = gram[row, column] += TensorPrimitives.Dot(columns[row], columns[column]);
                }
            }

            var moments = Vector<double>.Build.Dense(columns.Length, feature => TensorPrimitives.Dot(columns[feature], targets));
            float[] weights = [.. gram.Solve(moments).Select(weight => (float)weight)];
            return point => TensorPrimitives.Dot(weights, point);
        }
    }

    /// <summary>A regression tree of depth 5, with at least 10 samples in a leaf.</summary>
    private sealed class Tree : PlainLearner
    {
        private const int Leaf = 10;

        protected override Func<float[], double> Train(float[][] points, double[] labels)
        {
            int[] Order(int feature)
            {
                int[] samples = [.. Enumerable.Range(0, points.Length)];
                Array.Sort(Array.ConvertAll(points, point => point[feature]), samples);
                return samples;
            }

            return Grow(points, labels, [.. Enumerable.Range(0, points[0].Length).Select(Order)], 5);
        }

        // A node's samples are given in the order of each feature, so that they are sorted only once.
        private static Func<float[], double> Grow(float[][] points, double[] labels, int[][] orders, int depth)
        {
            double mean = orders[0].Average(sample => labels[sample]);
            (double Gain, int Feature, float Cut) best = (1e-9, -1, 0);
            for (int feature = 0; feature < points[0].Length && depth > 0 && mean is > 0 and < 1; feature++)
            {
                (float[] values, double sum) = (Array.ConvertAll(orders[feature], sample => points[sample][feature]), 0);
                for (int left = 1; left <= values.Length - Leaf; left++)
                {
                    sum += labels[orders[feature][left - 1]] - mean;
                    double gain = sum * sum / left / (values.Length - left);
                    if (left >= Leaf && values[left] > values[left - 1] && gain > best.Gain)
                    {
                        best = (gain, feature, (values[left - 1] + values[left]) / 2);
                    }
                }
            }

            if (best.Feature < 0)
            {
                return _ => mean;
            }

            bool IsLow(float[] point) => point[best.Feature] <= best.Cut;
            if (IsLow(points[orders[best.Feature][^1]]))
            {
                return _ => mean;
            }

            Func<float[], double> Side(bool low) =>
                Grow(
                    points,
                    labels,
                    Array.ConvertAll(orders, order => Array.FindAll(order, sample => IsLow(points[sample]) == low)),
                    depth - 1
                );
            (Func<float[], double> lower, Func<float[], double> upper) = (Side(true), Side(false));
            return point => IsLow(point) ? lower(point) : upper(point);
        }
    }

    /// <summary>The mean label of the 15 nearest samples, by brute force.</summary>
    private sealed class Neighbours : PlainLearner
    {
        protected override Func<float[], double> Train(float[][] points, double[] labels)
        {
            // Coordinates that never vary, such as OneTwo's second context, add the same to every distance.
            (int Feature, float[] Values)[] columns =
            [
                .. points[0]
                    .Select((_, feature) => (feature, Array.ConvertAll(points, point => point[feature])))
                    .Where(column => column.Item2.Min() < column.Item2.Max()),
            ];
            float[] norms = new float[points.Length];
            Array.ForEach(columns, column => TensorPrimitives.MultiplyAdd<float>(column.Values, column.Values, norms, norms));
            int count = Math.Min(15, points.Length);
            return point =>
            {
                Span<float> distances = norms.Length <= 16_384 ? stackalloc float[norms.Length] : new float[norms.Length];
                norms.CopyTo(distances);
                foreach ((int feature, float[] values) in columns)
                {
                    TensorPrimitives.MultiplyAdd(values, -2 * point[feature], distances, distances);
                }

                Span<(float Distance, double Label)> nearest = stackalloc (float, double)[count];
                nearest.Fill((float.PositiveInfinity, 0));
                for (int start = 0, width = Floats.Count; start < distances.Length; start += width)
                {
                    // Nearly every block of samples is too far as a whole.
                    int end = Math.Min(distances.Length, start + width);
                    var farthest = new Floats(nearest[0].Distance);
                    if (end - start < width || System.Numerics.Vector.LessThanAny(new Floats(distances[start..]), farthest))
                    {
                        for (int sample = start; sample < end; sample++)
                        {
                            Offer(nearest, distances[sample], labels[sample]);
                        }
                    }
                }

                double sum = 0;
                foreach ((_, double label) in nearest)
                {
                    sum += label;
                }

                return sum / count;
            };
        }

        // The list is sorted, the farthest first.
        private static void Offer(Span<(float Distance, double Label)> nearest, float distance, double label)
        {
            if (distance < nearest[0].Distance)
            {
                int place = 0;
                for (; place + 1 < nearest.Length && nearest[place + 1].Distance > distance; place++)
                {
                    nearest[place] = nearest[place + 1];
                }

                nearest[place] = (distance, label);
            }
        }
    }
}
