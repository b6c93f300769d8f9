using Oracles.Simulation;
using Oracles.Testing;

namespace Oracles.Tests;

internal static class Halfspaces
{
    /// <summary>A random halfspace in 20 dimensions. Skewed inputs are log-normal, with scales from 0.001 to 1,000.</summary>
    public static OneContextProblem<double[]> Problem(double[] means, bool skewed, Seed seed)
    {
        const int Dimension = 20;
        RandomStream setup = seed.Split("halfspace").CreateStream();
        double[] normal = [.. Enumerable.Range(0, Dimension).Select(_ => setup.NextGaussian())];
        double Draw(RandomStream random) => skewed ? Math.Exp(random.NextGaussian()) : random.NextGaussian();
        double threshold = skewed ? 1.5 * normal.Sum() : 0;
        return new(
            Emission.From(
                (_, state, random) =>
                {
                    while (true)
                    {
                        double[] point = [.. normal.Select(_ => Draw(random))];
                        if ((point.Zip(normal, (x, w) => x * w).Sum() >= threshold ? 1 : 0) == state)
                        {
                            return point
                                .Select(
                                    (value, index) => skewed ? value * Math.Pow(10, (6.0 * index / (Dimension - 1)) - 3) : value
                                )
                                .ToArray();
                        }
                    }
                }
            ),
            means
        );
    }
}
