using Oracles.Exploration;
using Oracles.Metering;
using Oracles.Reductions;
using Oracles.Regression;
using Oracles.Testing;

namespace Oracles.Tests.Reductions;

public sealed class FitWarningTests
{
    private static readonly Pce<Augmented<int>> Pce = new(new TwoAug<int>(new TabularRegression<int>()));
    private static readonly OneContextProblem<int> Problem = Problems.Noiseless(Cases.Visible, 2, 0);
    private static readonly TwoContextProblem<int> PairProblem = Problems.TwoContext(Cases.Visible, 2, 0);

    [Fact]
    public void An_explorers_warning_comes_through_every_reduction_and_wrapper()
    {
        var explorer = new Fixed(isConstant: false) { Warning = "Beware." };
        (IOneContextRegression<int> one, ITwoContextRegression<int> two) = (
            new OneRed<int>(explorer, 2),
            new TwoRed<int>(explorer, 2)
        );
        (OneContextData<int> data, TwoContextData<int> pairs) = (Problem.Sample(100, 0), PairProblem.Sample(200, 0));
        OneContextData<Augmented<int>> lifted = new(Lift(data.Contexts), data.Labels);
        TwoContextData<Augmented<int>> liftedPairs = new(Lift(pairs.First), Lift(pairs.Second), pairs.Labels);
        const string Direct = "The explorer had 90 samples, one for each episode, and warned: Beware.";

        IReadOnlyList<string>[] ofOneRed =
        [
            one.Fit(data, new()).Warnings(),
            one.FitJointly([data, data], new()).Warnings(),
            new NoiselessOneRed<int>(explorer, 2).FitNoiseless(data, new()).Warnings(),
            new OneAug<int>(one).Fit(lifted, new()).Warnings(),
            new ActionByAction<int>(one).Fit(data, new int[100], 2, new()).Warnings(),
            new CostMeter().OneContext("", one).Fit(data, new()).Warnings(),
        ];
        IReadOnlyList<string>[] ofTwoRed =
        [
            two.Fit(pairs, new()).Warnings(),
            two.FitJointly([pairs, pairs], new()).Warnings(),
            new OneTwo<int>(two).Fit(new(pairs.First, pairs.Labels), new()).Warnings(),
            new RegToRL<int>(explorer, 2).Fit(liftedPairs, new()).Warnings(),
            new CostMeter().TwoContext("", two).FitJointly([pairs], new()).FixSecond(0).Warnings(),
        ];

        ofOneRed.Should().AllSatisfy(warnings => warnings.Should().Equal(Direct));
        ofTwoRed
            .Should()
            .AllSatisfy(warnings =>
                warnings.Should().Contain([Direct.Replace("90", "100"), $"In fitting a policy's error by OneRed: {Direct}"])
            );
        new OneRed<int>(new Fixed(isConstant: false), 2).Fit(data, new()).Warnings().Should().BeEmpty();
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(0.05, false)]
    public void A_constant_is_called_one_unless_the_explorer_vouches_for_it(double gapBound, bool warns)
    {
        var explorer = new Fixed(isConstant: true) { GapBound = gapBound };
        static bool Says(IReadOnlyList<string> warnings) =>
            warnings.Any(warning => warning.StartsWith("The result is a constant", StringComparison.Ordinal));

        Says(new OneRed<int>(explorer, 2).Fit(Problem.Sample(100, 0), new()).Warnings()).Should().Be(warns);
        Says(new TwoRed<int>(explorer, 2).Fit(PairProblem.Sample(100, 0), new()).Warnings()).Should().Be(warns);
        new OneRed<int>(explorer, 2).Fit(new(new int[30], new double[30]), new()).Warnings().Should().BeEmpty("no label differs");
    }

    [Theory]
    [InlineData(25)]
    [InlineData(100)]
    [InlineData(400)]
    public void A_result_that_misses_epsilon_for_want_of_samples_has_a_warning(int samples)
    {
        OneContextProblem<int> problem = Problems.OneContext(Cases.Visible, 3, 0);

        Enumerable
            .Range(0, 6)
            .Select(seed => new OneRed<int>(Pce, 3).Fit(problem.Sample(samples, seed), new() { Epsilon = 0.01, Seed = seed }))
            .Where(fitted => problem.ExcessError(fitted, 0) > 0.01)
            .Should()
            .NotBeEmpty()
            .And.OnlyContain(fitted => fitted.Warnings().Count > 0);
    }

    [Theory]
    [InlineData(22, 0.1)]
    [InlineData(27, 0.1)]
    [InlineData(10, 0.5)]
    [InlineData(7, 0.3)]
    public void The_number_of_samples_that_is_named_is_the_least_that_runs(int episodes, double heldOut)
    {
        var (explorer, setting) = (new Fixed(isConstant: false) { Needs = episodes }, new ReductionSetting { HeldOut = heldOut });
        var oneRed = new OneRed<int>(explorer, 2, setting);

        // The wrappers leave their oracle a half or a quarter of the samples.
        Augmented<int>[] Mixed(int count, int period) =>
            [.. Enumerable.Range(1, count).Select(sample => sample % period == 0 ? Augmented.Of(0) : Augmented.One<int>())];
        IsLeast(1, count => oneRed.Fit(new(new int[count], new double[count]), new()));
        IsLeast(2, count =>
            new TwoRed<int>(explorer, 2, setting).Fit(new(new int[count], new int[count], new double[count]), new())
        );
        IsLeast(2, count => new OneAug<int>(oneRed).Fit(new(Mixed(count, 2), new double[count]), new()));
        IsLeast(2, count =>
            new ActionByAction<int>(oneRed).Fit(
                new(new int[count], new double[count]),
                Enumerable.Range(0, count).Select(sample => sample % 2).ToArray(),
                2,
                new()
            )
        );
        IsLeast(8, count =>
            new RegToRL<int>(explorer, 2, setting).Fit(new(Mixed(count, 4), Mixed(count, 1), new double[count]), new())
        );
    }

    [Fact]
    public void TwoRed_names_its_number_when_only_its_OneRed_is_short()
    {
        // Half of 44 is enough to explore on. OneRed holds out a tenth of the other half, and so needs 25.
        new TwoRed<int>(new Fixed(isConstant: false) { Needs = 22 }, 2)
            .Invoking(twoRed => twoRed.Fit(PairProblem.Sample(44, 0), new()))
            .Should()
            .Throw<TooFewSamplesException>()
            .WithMessage("*given 44 samples, but needs at least 50 to start*Warnings()*");
    }

    [Fact]
    public void A_grid_too_coarse_for_epsilon_is_reported()
    {
        OneContextData<double[]> data = new(new double[][] { [1], [-1] }, new[] { 1.0, 0 });
        IReadOnlyList<string> Warnings(int gridSize) =>
            new Relabelling<double[]>(new HalfspaceLearner(), gridSize).Fit(data, new() { Epsilon = 0.0101 }).Warnings();

        Warnings(4).Should().ContainSingle().Which.Should().EndWith("raise gridSize to 5.");
        Warnings(5).Should().BeEmpty();
    }

    private static Augmented<int>[] Lift(ReadOnlyMemory<int> states) => Array.ConvertAll(states.ToArray(), Augmented.Of);

    // The number is the least to within the step in which a part or a half grows.
    private static void IsLeast(int step, Func<int, object> fit)
    {
        TooFewSamplesException Refusal(int count) =>
            fit.Invoking(each => each(count))
                .Should()
                .Throw<TooFewSamplesException>()
                .WithMessage($"*given {count} samples*")
                .Which;
        int needed = (int)Refusal(4).Needed;

        fit.Invoking(each => each(needed)).Should().NotThrow();
        Refusal(needed - step);
    }

    private sealed class Fixed(bool isConstant) : IRewardFreeRL<Augmented<int>>
    {
        public string Warning { get; init; }

        public double GapBound { get; init; } = 1;

        public int Needs { get; init; }

        public ExplorationResult<Augmented<int>> Explore(
            IEpisodicEnvironment<Augmented<int>> environment,
            ExplorationRequest request,
            OracleContext context
        )
        {
            request.RequireEpisodes(Needs);
            IPolicy<Augmented<int>>[] policy = [Policy.From<Augmented<int>>(11, (_, state) => isConstant ? 5 : state.Value)];
            return new(new([policy, policy]), default) { Warnings = Warning is null ? [] : [Warning], GapBound = GapBound };
        }
    }
}
