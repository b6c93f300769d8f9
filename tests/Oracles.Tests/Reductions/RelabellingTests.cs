using CsCheck;
using Oracles.Reductions;
using Oracles.Regression;
using Oracles.Simulation;
using Oracles.Testing;

namespace Oracles.Tests.Reductions;

public sealed class RelabellingTests
{
    [Fact]
    public void Relabelled_noise_is_symmetric() =>
        Gen.Select(Gen.Double[0.01, 0.99], Gen.Double[0.01, 0.99])
            .Check(means =>
            {
                const int Samples = 20_000;
                RandomStream random = new Seed(0).CreateStream();
                double Ones(double mean) =>
                    Relabelling<int>
                        .Relabel(
                            [.. Enumerable.Range(0, Samples).Select(_ => random.NextDouble() < mean ? 1 : 0)],
                            means.Item1 + means.Item2,
                            random
                        )
                        .Average();

                Ones(means.Item1).Should().BeApproximately(1 - Ones(means.Item2), Math.Sqrt(2) * Cases.Tolerance(Samples));
            });

    [Theory]
    [InlineData(0.1, 0.4, false)]
    [InlineData(0.9, 0.5, true)]
    [InlineData(0.5, 0.5, true)]
    public void Halfspace_regression_works_in_twenty_dimensions(double low, double high, bool skewed)
    {
        OneContextProblem<double[]> problem = Halfspaces.Problem([low, high], skewed, 0);
        problem
            .ExcessError(new Relabelling<double[]>(new HalfspaceLearner()).Fit(problem.Sample(50_000, 0), new()), 0)
            .Should()
            .BeLessThan(0.01);
    }

    [Fact]
    public void It_keeps_the_regression_contract()
    {
        var problem = new OneContextProblem<double[]>(
            Emission.From<double[]>((_, state, random) => [state + random.NextDouble(), random.NextGaussian()]),
            [0.9, 0.5]
        );
        ContractCheck
            .OneContext(
                new Relabelling<double[]>(new HalfspaceLearner(), 5),
                problem,
                new()
                {
                    Context = new() { Epsilon = 0.01 },
                    Trials = 10,
                }
            )
            .ThrowIfFailed();
    }
}
