using CsCheck;
using Oracles.Exploration;
using Oracles.Reductions;
using Oracles.Regression;
using Oracles.Simulation;
using Oracles.Testing;

namespace Oracles.Tests.Reductions;

public sealed class RegressionToRLTests
{
    private static readonly Pce<Augmented<int>> Pce = new(new TwoAug<int>(new TabularRegression<int>()));
    private static readonly Pcr<Augmented<int>> Pcr = new(new OneAug<int>(new TabularRegression<int>()));

    /// <summary>
    /// Returns every deterministic policy on two states, so it holds the best one for each target, whatever the MDP.
    /// </summary>
    private static readonly Explorer<Augmented<int>> Exact = new(
        (environment, _, _) =>
            Enumerable
                .Range(0, environment.ActionCount * environment.ActionCount)
                .Select(pair =>
                    Policy.From<Augmented<int>>(environment.ActionCount, (_, state) =>
                        state.Value == 0 ? pair / environment.ActionCount : pair % environment.ActionCount
                    )
                )
    );

    [Fact]
    public void OneRed_takes_an_earlier_rounds_policy_if_that_guesses_better()
    {
        var data = new OneContextData<int>(new int[200], Enumerable.Repeat(0.3, 200).ToArray());

        IPredictor<int> fitted = new OneRed<int>(new InRounds(3, 4), 1).Fit(data, new());

        fitted.Predict(0).Should().BeApproximately(0.3, 1e-12);
    }

    [Fact]
    public void The_simulated_MDPs_follow_the_papers_formulas() =>
        Gen.Select(Gen.Double[0, 1].Array[2], Gen.Int[0, 10])
            .Check(
                given =>
                {
                    const int Episodes = 8000;
                    (double[] means, int action, double guess) = (given.Item1, given.Item2, given.Item2 / 10.0);
                    double Miss(double mean) => (guess * guess) + ((1 - (2 * guess)) * mean);
                    var ends = new List<Augmented<int>>();
                    var probe = new Explorer<Augmented<int>>(
                        (environment, _, context) =>
                        {
                            RandomStream random = context.Seed.CreateStream();
                            for (int episode = ends.Count; episode < Episodes; episode++)
                            {
                                environment.After(
                                    random,
                                    end =>
                                    {
                                        ends.Add(end);
                                        return 0;
                                    },
                                    action
                                );
                            }

                            return [Policy.Uniform<Augmented<int>>(environment.ActionCount)];
                        }
                    );
                    void Ends(Augmented<int> end, double chance) =>
                        (ends.Count(end.Equals) / (double)Episodes).Should().BeApproximately(chance, Cases.Tolerance(Episodes));

                    new OneRed<int>(probe, 1).Fit(
                        new OneContextProblem<int>(Cases.Visible, [means[0]]).Sample(2 * Episodes, 0),
                        new()
                    );
                    Ends(Augmented.Zero<int>(), Miss(means[0]));
                    Ends(Augmented.One<int>(), 1 - Miss(means[0]));

                    ends.Clear();
                    new NoiselessOneRed<int>(probe, 1).FitNoiseless(
                        new OneContextProblem<int>(Cases.Visible, [1]).Sample(2 * Episodes, 0),
                        new()
                    );
                    Ends(Augmented.Zero<int>(), Miss(1));

                    ends.Clear();
                    new TwoRed<int>(probe, 2).Fit(
                        new TwoContextProblem<int>(
                            Cases.Visible,
                            [means],
                            [
                                [1, 3],
                            ]
                        ).Sample(2 * Episodes, 0),
                        new()
                    );
                    Ends(Augmented.Of(0), 0.25 * (1 - Miss(means[0])));
                    Ends(Augmented.Of(1), 0.75 * (1 - Miss(means[1])));
                    ends.Should().NotContain(Augmented.One<int>());
                },
                cases: 5
            );

    [Fact]
    public void With_an_exact_explorer_the_printed_OneRed_meets_epsilon_at_its_formulas_sample_size() =>
        Gen.Select(Gen.Double[0, 1].Array[2], Gen.Long)
            .Check(
                given =>
                {
                    // ε = 0.04 gives 11 actions and 121 policies, and 16 ln(4 · 121/δ)/ε² is 84,847.
                    var context = new OracleContext { Epsilon = 0.04, Seed = given.Item2 };
                    OneContextProblem<int> noisy = new(Cases.Visible, given.Item1),
                        noiseless = Problems.Noiseless(Cases.Visible, 2, given.Item2);

                    noisy
                        .ExcessError(
                            new OneRed<int>(Exact, 2, ReductionSetting.Printed).Fit(noisy.Sample(84_847, context.Seed), context),
                            0
                        )
                        .Should()
                        .BeLessThanOrEqualTo(0.04);
                    noiseless
                        .ExcessError(
                            new NoiselessOneRed<int>(Exact, 2, ReductionSetting.Printed).FitNoiseless(
                                noiseless.Sample(84_847, context.Seed),
                                context
                            ),
                            0
                        )
                        .Should()
                        .Be(0);
                },
                cases: 2
            );

    [Fact]
    public void With_an_exact_explorer_TwoRed_and_RegToRL_meet_epsilon_on_8000_samples() =>
        Gen.Long.Check(
            seed =>
            {
                // The MDP with x₂ to reach needs only the two best policies; OneRed's MDP gets them all.
                double[][] means =
                [
                    [0.1, 0.9],
                    [0.8, 0.2],
                ];
                IRewardFreeRL<Augmented<int>> Explorer()
                {
                    int calls = 0;
                    return new Explorer<Augmented<int>>(
                        (environment, request, context) =>
                            calls++ > 0
                                ? Exact.Explore(environment, request, context).Cover.Policies
                                : Enumerable
                                    .Range(0, 2)
                                    .Select(second =>
                                        Policy.From<Augmented<int>>(11, (_, first) =>
                                            (int)Math.Round(10 * means[first.Value][second])
                                        )
                                    )
                    );
                }

                TwoContextProblem<int> plain = new(Cases.Visible, means);
                TwoContextProblem<Augmented<int>> augmented = new(Emission.From((_, state, _) => Augmented.Of(state)), means);
                plain
                    .ExcessError(new TwoRed<int>(Explorer(), 2).Fit(plain.Sample(8000, seed), new() { Seed = seed }), 0)
                    .Should()
                    .BeLessThan(1e-12);
                augmented
                    .ExcessError(new RegToRL<int>(Explorer(), 2).Fit(augmented.Sample(8000, seed), new() { Seed = seed }), 0)
                    .Should()
                    .BeLessThan(1e-12);
            },
            cases: 3
        );

    [Fact]
    public void TwoRed_breaks_a_tie_toward_the_policy_that_misses_least()
    {
        // Every estimate of an error is the same, so only the order of the policies decides.
        int calls = 0;
        var explorer = new Explorer<Augmented<int>>(
            (_, _, _) =>
                (calls++ == 0 ? new[] { 0, 9, 5 } : [2]).Select(action => Policy.From<Augmented<int>>(11, (_, _) => action))
        );

        new TwoRed<int>(explorer, 1)
            .Fit(
                new TwoContextProblem<int>(
                    Cases.Visible,
                    [
                        [0.9],
                    ]
                ).Sample(2000, 0),
                new()
            )
            .Predict(0, 0)
            .Should()
            .Be(0.9);
    }

    [Theory]
    [InlineData(true, 0.2)]
    [InlineData(false, 0.9)]
    public void TwoRed_compares_the_policies_of_step_2_if_there_are_any(bool hasStep2, double expected)
    {
        IPolicy<Augmented<int>> Always(int action) => Policy.From<Augmented<int>>(11, (_, _) => action);
        var explorer = new Returning(
            new([
                [Always(9)],
                hasStep2 ? [Always(2)] : [],
            ])
        );

        new TwoRed<int>(explorer, 1)
            .Fit(new(new int[100], new int[100], Enumerable.Repeat(0.9, 100).ToArray()), new())
            .Predict(0, 0)
            .Should()
            .Be(expected);
    }

    [Fact]
    public void Over_real_explorers_each_reduction_keeps_its_contract()
    {
        var options = new CheckOptions
        {
            Samples = 20_000,
            Trials = 3,
            Context = new() { Epsilon = 0.03 },
        };
        var augmented = Emission.From((_, state, _) => state == 0 ? Augmented.Zero<int>() : Augmented.Of(state));

        ContractCheck.OneContext(new OneRed<int>(Pce, 3), Problems.OneContext(Cases.Visible, 3, 0), options).ThrowIfFailed();
        ContractCheck
            .Noiseless(new NoiselessOneRed<int>(Pcr, 3), Problems.Noiseless(Cases.Visible, 3, 0), options)
            .ThrowIfFailed();
        ContractCheck.TwoContext(new TwoRed<int>(Pce, 2), Problems.TwoContext(Cases.Visible, 2, 0), options).ThrowIfFailed();
        ContractCheck.TwoContext(new RegToRL<int>(Pce, 2), Problems.TwoContext(augmented, 2, 0), options).ThrowIfFailed();
    }

    [Fact]
    public void Each_sample_serves_one_episode_and_the_budget_is_all_there_is()
    {
        var seen = new List<int>();
        var greedy = new Explorer<Augmented<int>>(
            (environment, request, context) =>
            {
                request.Should().Be(new ExplorationRequest { States = 5, Episodes = 90 });
                while (true)
                {
                    seen.Add(environment.Start(context.Seed.CreateStream()).Observation.Value);
                }
            }
        );

        new OneRed<int>(greedy, 3)
            .Invoking(reduction => reduction.Fit(new(Enumerable.Range(0, 100).ToArray(), new double[100]), new()))
            .Should()
            .Throw<ContractViolationException>()
            .WithMessage("*budget of 90*at least 91*");
        seen.Should().HaveCount(90).And.OnlyHaveUniqueItems();
    }

    [Fact]
    public void Bad_input_is_refused_before_any_long_work()
    {
        static void Refused(Func<object> call, string message) => call.Should().Throw<ArgumentException>().WithMessage(message);
        var never = new Explorer<Augmented<int>>((_, _, _) => throw new InvalidOperationException());
        TwoContextData<int> pairs = Problems.TwoContext(Cases.Visible, 3, 0).Sample(10, 0);

        Refused(
            () => new NoiselessOneRed<int>(never, 2).FitNoiseless(new(new[] { 0, 1 }, new[] { 0, 0.5 }), new()),
            "*label 1 is 0.5*"
        );
        Refused(
            () => new NoiselessOneRed<int>(never, 2).FitNoiseless(new(new[] { 7, 1, 7 }, new[] { 0, 1, 1.0 }), new()),
            "Samples 0 and 2*different labels*"
        );
        Refused(
            () =>
                new OneRed<int>(never, 2, ReductionSetting.Printed).Fit(
                    new(pairs.First, pairs.Labels),
                    new() { Epsilon = 1e-20 }
                ),
            "*grid of 2E+10 actions*"
        );
        Refused(
            () => new TwoRed<int>(never, 3, ReductionSetting.Printed).Fit(pairs, new() { Epsilon = 0.02 }),
            "*given 10 samples*needs at least*E+*"
        );
        Refused(() => new OneRed<int>(Pce, 3).Fit(new(pairs.First, pairs.Labels), new()), "*given 10 samples*at least 25*");
        Refused(() => new TwoRed<int>(Pce, 3).Fit(pairs, new()), "*given 10 samples*needs at least*");
        Refused(() => new OneRed<int>(never, 3, new() { Actions = 1, HeldOut = 2 }), "Actions must be*HeldOut must be*");
    }

    private sealed class Returning(PolicyCover<Augmented<int>> cover) : IRewardFreeRL<Augmented<int>>
    {
        public ExplorationResult<Augmented<int>> Explore(
            IEpisodicEnvironment<Augmented<int>> environment,
            ExplorationRequest request,
            OracleContext context
        ) => new(cover, default);
    }

    // Each round's cover is one constant action, and the last is the result.
    private sealed class InRounds(params int[] actions) : IRewardFreeRL<Augmented<int>>
    {
        public ExplorationResult<Augmented<int>> Explore(
            IEpisodicEnvironment<Augmented<int>> environment,
            ExplorationRequest request,
            OracleContext context
        )
        {
            PolicyCover<Augmented<int>> Cover(int action) =>
                new(Enumerable.Repeat(new[] { Policy.From<Augmented<int>>(environment.ActionCount, (_, _) => action) }, 2));
            return new(Cover(actions[^1]), default) { Rounds = Array.ConvertAll(actions, Cover) };
        }
    }
}
