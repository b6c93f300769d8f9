using System.Runtime.InteropServices;
using Oracles.Regression;
using Oracles.Testing;

namespace Oracles.Tests.Testing;

public sealed class ContractCheckTests
{
    private static readonly TabularRegression<int> Table = new();
    private static readonly TwoContextProblem<int> Problem = Problems.TwoContext(Cases.Visible, 3, 0);

    [Fact]
    public void The_generated_problem_has_the_stated_answers()
    {
        Problem.ErrorIgnoringAContext.Should().BeApproximately(0.32 / 3, 1e-12);
        Problem
            .ExcessError(Predictor.FromPair<int>((_, _) => 0.5), 0)
            .Should()
            .BeApproximately(0.32 / 3, 0.16 * 2 * Cases.Tolerance(4000));
    }

    [Fact]
    public void A_sound_oracle_passes_with_a_stated_confidence() =>
        ContractCheck
            .TwoContext(Table, Problem)
            .ToString()
            .Should()
            .Be(
                "10 of 10 checks passed. The excess error was above 0.05 in 0 of 30 trials, so with 95% confidence that happens with probability at most 0.095."
            );

    [Theory]
    [InlineData("ignores a context", "accuracy", "ignores the second context")]
    [InlineData("leaves the range", "range", "outside [0, 1]")]
    [InlineData("keeps state", "state", "keep state")]
    [InlineData("reuses its buffer", "buffer", "reuse its buffer")]
    [InlineData("ignores its seed", "seed", "context.Seed")]
    [InlineData("sorts its input", "inputs", "changed the data")]
    [InlineData("depends on the batch", "batch", "alone and another in a batch")]
    [InlineData("needs variance", "constant", "DivideByZeroException")]
    public void A_broken_oracle_is_caught_and_told_why(string fault, string check, string hint)
    {
        (RandomStream own, IPairPredictor<int> last) = (new Seed(1).CreateStream(), null);
        var oracle = new PairOracle<int>(
            (data, context) =>
            {
                (IPairPredictor<int> before, IPairPredictor<int> sound, double jitter) = (
                    last,
                    Table.Fit(data, context),
                    own.NextDouble() / 100
                );
                last = sound;
                if (fault == "sorts its input")
                {
                    MemoryMarshal.AsMemory(data.Labels).Span.Sort();
                }

                return fault switch
                {
                    "ignores a context" => Predictor.FromPair<int>((first, _) => sound.Predict(first, 0)),
                    "leaves the range" => Predictor.FromPair<int>((first, second) => 1.2 * sound.Predict(first, second)),
                    "keeps state" => Predictor.FromPair<int>(
                        (first, second) => (0.9 * sound.Predict(first, second)) + (0.1 * (before ?? sound).Predict(first, second))
                    ),
                    "reuses its buffer" => Predictor.FromPair<int>((first, second) => last.Predict(first, second)),
                    "ignores its seed" => Predictor.FromPair<int>((first, second) => sound.Predict(first, second) + jitter),
                    "depends on the batch" => new BatchDependent(sound),
                    "needs variance" when data.Second.ToArray().Distinct().Count() == 1 => throw new DivideByZeroException(),
                    _ => sound,
                };
            }
        );

        ContractReport report = ContractCheck.TwoContext(oracle, Problem);

        report.Failures.Should().Contain(failure => failure.Check == check && failure.Message.Contains(hint));
        report.Invoking(each => each.ThrowIfFailed()).Should().Throw<ContractViolationException>().WithMessage($"*{check}:*");
    }

    [Theory]
    [InlineData("reuses its buffer", "buffer")]
    [InlineData("has its own generator", "seed")]
    [InlineData("always uses one seed", "seed")]
    [InlineData("gives NaN", "observations")]
    [InlineData("changes dimension", "observations")]
    [InlineData("shares state", "overlap")]
    public void A_broken_environment_is_caught(string fault, string check)
    {
        (List<float> buffer, RandomStream own, float shared) = ([0], new Seed(1).CreateStream(), 0);
        var environment = new Scripted<List<float>>(4, 2, (step, _, random) => fault switch
            {
                "reuses its buffer" => (buffer[0] = random.NextSingle()) >= 0 ? buffer : null,
                "has its own generator" => [own.NextSingle()],
                "always uses one seed" => [new Seed(step).CreateStream().NextSingle()],
                "gives NaN" => [step == 4 ? float.NaN : random.NextSingle()],
                "changes dimension" => [.. Enumerable.Repeat(random.NextSingle(), step)],
                _ => [shared = (step == 1 ? 0 : shared) + random.NextSingle()],
            })
        { Concurrency = fault == "shares state" ? EpisodeConcurrency.Parallel : EpisodeConcurrency.OneAtATime };

        ContractCheck.Environment(environment).Failures.Select(failure => failure.Check).Should().Equal(check);
    }

    [Theory]
    [InlineData("nothing", 0.0)]
    [InlineData("nothing", 0.5)]
    [InlineData("goes back to the start", 0.0)]
    [InlineData("goes back to the start", 0.5)]
    [InlineData("draws the state afresh", 0.1)]
    [InlineData("forgets the reward's state", 0.1)]
    public void A_reset_that_restores_the_observation_but_not_the_state_is_caught(string fault, double noise) =>
        ContractCheck
            .Environment(new Walk(fault, noise), isRandom: noise > 0)
            .Failures.Select(failure => $"{failure.Check}: {failure.Message}")
            .Should()
            .HaveCount(fault == "nothing" ? 0 : 1)
            .And.NotContain(failure => !failure.StartsWith("reset: resets returned to the saved observation, but"));

    [Fact]
    public void A_null_from_Reset_is_named() =>
        ContractCheck.Environment(new Walk("returns null", 0.1)).ToString().Should().EndWith("The handle's Reset returned null.");

    [Fact]
    public void An_oracle_that_is_only_too_weak_is_told_of_accuracy_alone() =>
        ContractCheck
            .TwoContext(
                PlainLearner.Named("tree"),
                Problems.TwoContext(Oracles.Simulation.Emission.OneHot(4).WithNoise(1), 4, 0),
                new() { Samples = 200, Trials = 4, Context = new() { Epsilon = 0.02 } }
            )
            .Failures.Select(failure => failure.Check)
            .Should()
            .Equal("accuracy");

    [Fact]
    public void A_joint_fit_with_its_outputs_swapped_is_caught() =>
        ContractCheck.TwoContext(new Swapping(), Problem).Failures.Select(failure => failure.Check).Should().Equal("joint");

    [Fact]
    public void An_oracle_that_gives_up_on_a_constant_context_is_caught() =>
        ContractCheck
            .TwoContext(
                new PairOracle<int>((data, context) =>
                    data.Second.Span.ContainsAnyExcept(data.Second.Span[0])
                        ? Table.Fit(data, context)
                        : Predictor.FromPair<int>((_, _) => 0)
                ),
                Problem
            )
            .Failures.Select(failure => failure.Check)
            .Should()
            .Equal("constant");

    [Fact]
    public void An_explorer_that_overspends_misreports_and_finds_nothing_is_caught()
    {
        var explorer = new Explorer<int>(
            (environment, request, context) =>
            {
                environment.StartBatch((int)request.Episodes + 1, context.Seed.CreateStream()).Dispose();
                return [Policy.Uniform<int>(environment.ActionCount)];
            }
        );

        ContractCheck
            .Explorer(
                explorer,
                Oracles.Simulation.CombinationLock.Create(4, 0, Cases.Visible),
                new() { Samples = 10, Trials = 3 }
            )
            .Failures.Select(failure => failure.Check)
            .Should()
            .Equal("budget", "cost", "cancellation", "accuracy");
    }

    [Fact]
    public void Too_few_trials_to_fail_are_refused() =>
        FluentActions
            .Invoking(() => ContractCheck.TwoContext(Table, Problem, new() { Trials = 1 }))
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*could never fail*");

    private sealed class Swapping : ITwoContextRegression<int>
    {
        public IPairPredictor<int> Fit(TwoContextData<int> data, OracleContext context) => Table.Fit(data, context);

        public IJointPairPredictor<int> FitJointly(IReadOnlyList<TwoContextData<int>> datasets, OracleContext context) =>
            Table.FitJointly([.. datasets.Reverse()], context);
    }

    /// <summary>A walk round five places, seen through noise. Its episodes seed generators of their own, as many do.</summary>
    private sealed class Walk(string fault, double noise) : IResetEnvironment<double>
    {
        private const int Places = 5;

        public int Horizon => 6;

        public int ActionCount => 2;

        public IEpisode<double> Start(RandomStream random) => new Episode(noise, random.NextSeed().CreateStream());

        public IResetHandle<double> Save(IEpisode<double> episode) => new Handle(fault, (Episode)episode with { });

        private sealed record Handle(string Fault, Episode Saved) : IResetHandle<double>
        {
            public IEpisode<double> Reset(RandomStream random)
            {
                Episode copy = Saved with { Random = random.NextSeed().CreateStream() };
                return Fault switch
                {
                    "goes back to the start" => copy with { Place = 0 },
                    "draws the state afresh" => copy with { Place = random.Next(Places) },
                    "forgets the reward's state" => copy with { Reward = 0 },
                    "returns null" => null,
                    _ => copy,
                };
            }
        }

        private sealed record Episode(double Noise, RandomStream Random) : IEpisode<double>
        {
            public int Place { get; set; }

            public double Reward { get; set; }

            public double Observation { get; private set; } = Noise * Random.NextGaussian();

            public void Step(int action)
            {
                (Place, Reward) = ((Place + 1 + action) % Places, Reward + 1);
                Observation = Place + (Noise * Random.NextGaussian());
            }
        }
    }

    private sealed class BatchDependent(IPairPredictor<int> inner) : IPairPredictor<int>
    {
        public void Predict(ReadOnlySpan<int> first, ReadOnlySpan<int> second, Span<double> predictions)
        {
            inner.Predict(first, second, predictions);
            predictions[^1] *= 0.99;
        }
    }
}
