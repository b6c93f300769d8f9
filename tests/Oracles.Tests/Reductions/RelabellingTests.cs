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

    [Fact]
    public void The_learner_gets_half_of_the_samples_for_each_guess_and_sign()
    {
        const int Half = 4000;
        var ones = new List<double>();
        var learner = new Learner(data =>
        {
            data.Count.Should().Be(Half);
            ones.Add(data.Labels.ToArray().Average());
            return _ => 0;
        });

        new Relabelling<int>(learner, gridSize: 2).Fit(
            new(new int[(2 * Half) - 1], Enumerable.Repeat(0.6, (2 * Half) - 1).ToArray()),
            new() { Threads = 1 }
        );

        // G = 1/2 keeps a 0 with probability 2/3, and G = 3/2 a 1.
        ones.Should()
            .Equal([11 / 15.0, 4 / 15.0, 0.4, 0.6], (share, expected) => Math.Abs(share - expected) < Cases.Tolerance(Half));
    }

    [Fact]
    public void Held_out_samples_pick_the_classifier_and_each_side_predicts_its_mean()
    {
        int[] contexts = [.. Enumerable.Range(0, 200)];
        OneContextData<int> data = new(contexts, Array.ConvertAll(contexts, context => context < 100 ? 0.25 : 0.75));
        int calls = 0;

        // All but the third classifier are wrong on the samples that they were not shown.
        var learner = new Learner(shown =>
        {
            (bool isSound, HashSet<int> seen) = (++calls == 3, [.. shown.Contexts.Span]);
            return context => (context < 100) == (isSound || seen.Contains(context)) ? 0 : 1;
        });
        IPredictor<int> fitted = new Relabelling<int>(learner, gridSize: 2).Fit(data, new() { Threads = 1 });

        contexts.Select(context => fitted.Predict(context)).Should().Equal(data.Labels.ToArray());
        new Relabelling<int>(learner)
            .Fit(new(new[] { 0 }, new[] { 0.375 }), new() { Threads = 1 })
            .Predict(500)
            .Should()
            .Be(0.375);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Where_no_classifier_helps_the_prediction_is_the_mean_label(bool memorises)
    {
        // One that memorises loses to the constant. One with a single side ties with it.
        const int Samples = 2000;
        int[] contexts = [.. Enumerable.Range(0, Samples)];
        var learner = new Learner(shown =>
        {
            HashSet<int> odd = [.. shown.Contexts.ToArray().Where(context => memorises && context % 2 == 1)];
            return context => odd.Contains(context) ? 1 : 0;
        });

        new Relabelling<int>(learner, gridSize: 1)
            .Fit(new(contexts, Array.ConvertAll(contexts, context => context % 2.0)), new())
            .Predict(-1)
            .Should()
            .BeApproximately(0.5, Cases.Tolerance(Samples / 2));
    }

    [Fact]
    public void A_side_that_had_no_samples_predicts_the_mean_label()
    {
        int[] contexts = [0, 1, 2, 3];
        var classifier = Predictor.From<int>(context => context < 0 ? 1 : 0);

        new Relabelling<int>.Sides(classifier, contexts, Array.ConvertAll(contexts, context => context % 2.0))
            .Predict(-1)
            .Should()
            .Be(0.5);
    }

    [Theory]
    [InlineData(0.1, 0.4, false, 20_000)]
    [InlineData(0.9, 0.5, true, 20_000)]
    [InlineData(0.5, 0.5, true, 5000)]
    public void Halfspace_regression_works_in_twenty_dimensions(double low, double high, bool skewed, int samples)
    {
        OneContextProblem<double[]> problem = Halfspaces.Problem([low, high], skewed, 0);
        problem
            .ExcessError(new Relabelling<double[]>(new HalfspaceLearner()).Fit(problem.Sample(samples, 0), new()), 0)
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

    private sealed class Learner(Func<OneContextData<int>, Func<int, double>> learn) : INoiseTolerantLearner<int>
    {
        public IPredictor<int> Learn(OneContextData<int> data, OracleContext context) => Predictor.From(learn(data));
    }
}
