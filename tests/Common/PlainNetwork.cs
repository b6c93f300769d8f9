using System.Numerics.Tensors;

namespace Oracles.Tests;

/// <summary>One layer of 16 rectified units and a logistic output, by a few thousand steps of gradient descent.</summary>
internal sealed class PlainNetwork : PlainLearner
{
    private const int Units = 16;
    private const float Rate = 0.1f;

    protected override Func<float[], double> Train(float[][] points, double[] labels)
    {
        RandomStream random = new Seed(points.Length).CreateStream();
        float[] Uniform(int count, float most) =>
            [.. Enumerable.Range(0, count).Select(_ => most * ((2 * random.NextSingle()) - 1))];
        float[][] weights = [.. Enumerable.Range(0, Units).Select(_ => Uniform(points[0].Length, 1))];
        float[] biases = new float[Units];
        float[] outputs = Uniform(Units, 0.15f);
        double mean = Math.Clamp(labels.Average(), 0.01, 0.99);
        float offset = (float)Math.Log(mean / (1 - mean));

        double Forward(float[] point, Span<float> hidden)
        {
            for (int unit = 0; unit < Units; unit++)
            {
                hidden[unit] = Math.Max(0, TensorPrimitives.Dot(weights[unit], point) + biases[unit]);
            }

            return 1 / (1 + Math.Exp(-offset - TensorPrimitives.Dot(outputs, hidden)));
        }

        float[] active = new float[Units];
        int steps = Math.Clamp(10 * points.Length, 1500, 12_000);
        for (int step = 0; step < steps; step++)
        {
            int sample = random.Next(points.Length);
            float change = (float)(labels[sample] - Forward(points[sample], active)) * Rate * (steps - step) / steps;
            offset += change;
            for (int unit = 0; unit < Units; unit++)
            {
                if (active[unit] > 0)
                {
                    TensorPrimitives.MultiplyAdd(points[sample], change * outputs[unit], weights[unit], weights[unit]);
                    biases[unit] += change * outputs[unit];
                    outputs[unit] += change * active[unit];
                }
            }
        }

        return point => Forward(point, stackalloc float[Units]);
    }
}
