using Oracles.Reductions;
using Oracles.Regression;
using Oracles.Theory;

namespace Oracles.Tests.Reductions;

/// <summary>What each reduction asks of the oracle below it, against the paper's figures.</summary>
public sealed class ToleranceTests
{
    private static readonly TabularRegression<int> Table = new();

    private readonly List<(double Epsilon, double Delta, int Actions, int States, long? Episodes)> _calls = [];
    private int _mostCalls = int.MaxValue;

    [Fact]
    public void Printed_OneRed_explores_at_a_quarter_of_epsilon_and_holds_out_the_papers_m()
    {
        // ε_A = √(0.36/4) = 0.3, so the guesses are 0, 0.3, 0.6, 0.9 and 1. m = 16 ln(4 · 3/0.2)/0.36² = 505.5.
        var oneRed = new OneRed<int>(Spy(3, 2, 0), 1, ReductionSetting.Printed);
        var context = new OracleContext { Epsilon = 0.36, Delta = 0.2 };

        oneRed
            .Fit(new(new int[600], Enumerable.Repeat(0.6, 600).ToArray()), context)
            .Predict(0)
            .Should()
            .BeApproximately(0.6, 1e-12);

        Asked(0, epsilon: 0.09, delta: 0.1, actions: 5, states: 3, episodes: 600 - 506);
        oneRed
            .Invoking(each => each.Fit(new(new int[506], new double[506]), context))
            .Should()
            .Throw<TooFewSamplesException>()
            .Which.Needed.Should()
            .Be(507);
    }

    [Theory]
    [InlineData(3, false)]
    [InlineData(4, true)]
    public void More_policies_than_were_allowed_for_bring_a_warning_and_no_exception(int policies, bool warns)
    {
        var explorer = new Explorer<Augmented<int>>(
            (environment, request, context) =>
            {
                environment.StartBatch((int)request.Episodes, context.Seed.CreateStream()).Dispose();
                return Enumerable.Range(0, policies).Select(action => Policy.From<Augmented<int>>(5, (_, _) => action));
            }
        );

        new OneRed<int>(explorer, 1, ReductionSetting.Printed)
            .Fit(new(new int[600], new double[600]), new() { Epsilon = 0.36, Delta = 0.2 })
            .Warnings()
            .Should()
            .Equal(warns ? ["The best of 4 policies was chosen on 506 samples; the paper asks for 541."] : []);
    }

    [Fact]
    public void Printed_TwoRed_starts_at_the_size_that_Efficiency_reports_with_the_proofs_tolerances()
    {
        // ε_A = 0.245, and OneRed's tolerances are 4ε_A⁴ ≈ 0.0144 and, for 3 policies, δ/6.
        // So m = 16 ln(4 · 3 · 6/0.48)/0.0144² = 385,979.4.
        var context = new OracleContext { Epsilon = 0.49, Delta = 0.48 };
        int samples = 2 * (int)Math.Ceiling(Efficiency.TwoRed((_, _, _, _) => (1, 3), states: 1)(0.49, 0.48).Value / 2);
        IPairPredictor<int> Fit(int count) =>
            new TwoRed<int>(Spy(0, 1, 2), 1, ReductionSetting.Printed).Fit(
                new(new int[count], new int[count], new double[count]),
                context
            );

        FluentActions.Invoking(() => Fit(samples - 2)).Should().Throw<TooFewSamplesException>().Which.Needed.Should().Be(samples);
        _calls.Should().BeEmpty();
        _mostCalls = 2;
        FluentActions.Invoking(() => Fit(samples)).Should().Throw<OperationCanceledException>();

        samples.Should().Be(2 * (385_980 + 1));
        Asked(0, epsilon: 0.060025, delta: 0.24, actions: 6, states: 3, episodes: samples / 2);
        Asked(1, epsilon: 0.003603000625, delta: 0.04, actions: 18, states: 3, episodes: 1);
    }

    [Fact]
    public void Printed_TwoReds_grid_shrinks_with_the_states()
    {
        // At |S| = 2, OneRed's tolerance is 0.4⁴/64 and its δ is 0.1/8: m = 10⁸ ln(1280).
        new TwoRed<int>(Spy(0), 2, ReductionSetting.Printed)
            .Invoking(each => each.Fit(new(new int[2], new int[2], new double[2]), new() { Epsilon = 0.4 }))
            .Should()
            .Throw<TooFewSamplesException>()
            .Which.Needed.Should()
            .Be(2 * (715_461_536 + 1));
    }

    [Fact]
    public void By_default_the_explorer_is_asked_for_all_that_the_samples_can_give()
    {
        new OneRed<int>(Spy(0), 2, new() { HeldOut = 0.2 }).Fit(
            new(new int[50_000], new double[50_000]),
            new() { Epsilon = 0.4 }
        );

        // 2/√40,000, where the proof needs only 0.4/4.
        Asked(0, epsilon: 0.01, delta: 0.05, actions: 11, states: 4, episodes: 40_000);
    }

    [Fact]
    public void By_default_TwoRed_keeps_its_tolerances_and_the_settings_grid()
    {
        new TwoRed<int>(Spy(0), 2, new() { Actions = 5, HeldOut = 0.2 }).Fit(
            new(new int[101], new int[101], new double[101]),
            new() { Epsilon = 0.04, Delta = 0.2 }
        );

        Asked(0, epsilon: 0.04, delta: 0.2, actions: 5, states: 4, episodes: 50);
        Asked(1, epsilon: 0.01, delta: 0.1, actions: 5, states: 4, episodes: 40);
    }

    [Fact]
    public void NoiselessOneRed_follows_its_setting()
    {
        var setting = new ReductionSetting { Actions = 3, HeldOut = 0.5 };

        new NoiselessOneRed<int>(Spy(0), 1, setting).FitNoiseless(new(new int[20], new double[20]), new());

        Asked(0, epsilon: 0.0125, delta: 0.05, actions: 3, states: 3, episodes: 10);
    }

    [Fact]
    public void The_wrappers_share_out_their_tolerances()
    {
        var context = new OracleContext { Epsilon = 0.36, Delta = 0.18 };
        var single = new SingleOracle<int>((data, inner) => Table.Fit(data, Noted(inner)));
        Augmented<int>[] original = [Augmented.Of(0)];

        new OneAug<int>(single).Fit(new(original, new double[1]), context);
        new TwoAug<int>(new PairOracle<int>((data, inner) => Table.Fit(data, Noted(inner)))).Fit(
            new(original, original, new double[1]),
            context
        );
        new ActionByAction<int>(single).Fit(new(new int[1], new double[1]), new int[1], 3, context);

        Asked(0, epsilon: 0.06, delta: 0.03);
        Asked(1, epsilon: 0.02, delta: 0.01);
        Asked(2, epsilon: 0.36, delta: 0.06);
    }

    private OracleContext Noted(OracleContext context)
    {
        _calls.Add((context.Epsilon, context.Delta, 0, 0, null));
        return context;
    }

    private Explorer<Augmented<int>> Spy(params int[] actions) =>
        new(
            (environment, request, context) =>
            {
                _calls.Add((context.Epsilon, context.Delta, environment.ActionCount, request.States, request.Episodes));
                return _calls.Count < _mostCalls
                    ? actions.Select(action => Policy.From<Augmented<int>>(environment.ActionCount, (_, _) => action))
                    : throw new OperationCanceledException();
            }
        );

    private void Asked(int call, double epsilon, double delta, int actions = 0, int states = 0, long? episodes = null)
    {
        _calls[call].Epsilon.Should().BeApproximately(epsilon, 1e-12);
        _calls[call].Delta.Should().BeApproximately(delta, 1e-12);
        (_calls[call].Actions, _calls[call].States, _calls[call].Episodes).Should().Be((actions, states, episodes));
    }
}
