using CsCheck;
using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Metering;
using Oracles.Regression;
using Oracles.Simulation;
using Oracles.Testing;

namespace Oracles.Tests.Exploration;

public sealed class PracticalSettingTests
{
    [Theory]
    [InlineData(25_000, 3, false)]
    [InlineData(25_000, 6, false)]
    [InlineData(50_000, 3, true)]
    [InlineData(null, 3, false)]
    [InlineData(null, 3, true)]
    public void The_lock_is_solved_and_vouched_for(int? budget, int states, bool resets)
    {
        BlockMdp<RealVector> mdp = CombinationLock.Create(25, 0);
        ExplorationResult<RealVector> result = Cases.Explore(mdp, budget, resets: resets, states: states);

        result.Gap(mdp).Should().BeLessThanOrEqualTo(0.05);
        result.Warnings.Should().BeEmpty();
        result.LearnedSteps.Sum(step => step.Queries).Should().Be(result.Cost.Queries);
    }

    [Fact]
    public void Without_a_cap_a_smaller_epsilon_draws_more_and_is_met()
    {
        BlockMdp<RealVector> mdp = Cases.Load("random");
        ExplorationResult<RealVector> Explore(double epsilon) =>
            new Pce<RealVector>(new LinearDecoderRegression(8)).Explore(mdp, new() { States = 8 }, new() { Epsilon = epsilon });
        (ExplorationResult<RealVector> loose, ExplorationResult<RealVector> tight) = (Explore(0.2), Explore(0.05));

        loose.Gap(mdp).Should().BeLessThanOrEqualTo(0.2);
        tight.Gap(mdp).Should().BeLessThanOrEqualTo(0.05);
        tight.Cost.Episodes.Should().BeGreaterThan(2 * loose.Cost.Episodes);
    }

    [Fact]
    public void The_cap_is_never_passed_the_cost_is_what_was_drawn_and_no_round_is_overfull() =>
        Gen.Select(Gen.Long, Gen.Int[1, 6], Gen.Int[1, 5], Gen.Int[1, 9], Gen.Int[0, 400], Gen.Bool)
            .Check(
                given =>
                {
                    (long seed, int horizon, int states, int actions, int extra, bool resets) = given;
                    var mdp = new BlockMdp<RealVector>(
                        HiddenModel.Random(horizon, 4, actions, seed),
                        Emission.OneHot(4).WithNoise(0.2)
                    );
                    var request = new ExplorationRequest
                    {
                        States = states,
                        Episodes = (Math.Max(15, 2 * actions) * (horizon - 1)) + (extra * extra / 100),
                    };
                    (CostMeter meter, LinearDecoderRegression oracle) = (new(), new(4));

                    ExplorationResult<RealVector> result = meter
                        .ResetExplorer<RealVector>("", resets ? new Pcr<RealVector>(oracle) : new Pce<RealVector>(oracle))
                        .Explore(mdp, request, new() { Seed = seed });

                    result.Cost.Should().Be(meter.Layers[0].Drawn);
                    result.Cost.Queries.Should().BeLessThanOrEqualTo(request.Episodes.Value);
                    result
                        .Rounds.SelectMany(round => Enumerable.Range(1, horizon).Select(step => round[step].Count))
                        .Should()
                        .AllSatisfy(size => size.Should().BeInRange(1, states));
                },
                cases: 150
            );

    [Fact]
    public void One_and_two_threads_give_the_same_cover() =>
        Gen.Select(Gen.Long, Gen.Bool)
            .Check(
                given =>
                {
                    var mdp = new BlockMdp<RealVector>(
                        HiddenModel.Random(5, 4, 3, given.Item1),
                        Emission.OneHot(6).WithDistractors(3).WithNoise(0.2)
                    );
                    var oracle = new LinearDecoderRegression(4);
                    IResetRewardFreeRL<RealVector> explorer = given.Item2
                        ? new Pcr<RealVector>(oracle)
                        : new Pce<RealVector>(oracle);
                    byte[] Cover(int threads) =>
                        Storage.CoverFileTests.Bytes(
                            explorer
                                .Explore(
                                    mdp,
                                    new() { States = 4, Episodes = 2500 },
                                    new() { Seed = given.Item1, Threads = threads }
                                )
                                .Cover
                        );

                    Cover(1).Should().Equal(Cover(2));
                },
                cases: 6
            );

    [Fact]
    public void A_users_Fit_is_all_that_either_explorer_needs()
    {
        var mdp = new BlockMdp<string>(
            HiddenModel.Random(5, 4, 3, 0),
            Emission.From((step, state, _) => $"room {(state + step) % 4}")
        );
        var table = new TabularRegression<string>();

        new Pce<string>(new PairOracle<string>(table.Fit))
            .Explore(mdp, new() { States = 4, Episodes = 6000 }, new())
            .Gap(mdp)
            .Should()
            .BeLessThanOrEqualTo(0.05);
        new Pcr<string>(new SingleOracle<string>(table.Fit))
            .Explore(mdp, new() { States = 4, Episodes = 10_000 }, new())
            .Gap(mdp)
            .Should()
            .BeLessThanOrEqualTo(0.05);
    }

    [Fact]
    public void Both_explorers_keep_the_contract()
    {
        var options = new CheckOptions { Samples = 3000, Trials = 10 };
        ContractCheck
            .Explorer(new Pce<RealVector>(new LinearDecoderRegression(3)), CombinationLock.Create(5, 0), options)
            .ThrowIfFailed();
        ContractCheck
            .Explorer(new Pcr<RealVector>(new LinearDecoderRegression(3)), CombinationLock.Create(5, 0), options)
            .ThrowIfFailed();
    }

    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 2)]
    [InlineData(false, 3)]
    public void States_that_swap_the_effects_of_two_actions_are_told_apart(bool resets, int horizon)
    {
        // Neither a state's way in nor its way out says anything alone, and this oracle sees no shapes.
        var mdp = new BlockMdp<int>(
            new(
                horizon,
                [0.5, 0.5],
                [
                    [
                        [1, 0],
                        [0, 1],
                    ],
                    [
                        [0, 1],
                        [1, 0],
                    ],
                ]
            ),
            Cases.Visible
        );
        var table = new TabularRegression<int>();
        IResetRewardFreeRL<int> explorer = resets
            ? new Pcr<int>(new SingleOracle<int>(table.Fit))
            : new Pce<int>(new PairOracle<int>(table.Fit));

        ExplorationResult<int> result = explorer.Explore(mdp, new() { States = 2, Episodes = 5000 }, new());

        result.Gap(mdp).Should().Be(0);
        result.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void A_fit_that_goes_wrong_does_not_replace_good_clusters()
    {
        BlockMdp<int> mdp = CombinationLock.Create(6, 0, Cases.Visible);
        int round = 1;
        var request = new ExplorationRequest { States = 3, Progress = new Listener(progress => round = progress.Round) };

        new Pcr<int>(new Forgetful(() => round > 2)).Explore(mdp, request, new()).Gap(mdp).Should().Be(0);
        round.Should().BeGreaterThan(2);
    }

    [Theory]
    [InlineData(20, false, 1200)]
    [InlineData(20, true, 5000)]
    public void A_deep_sea_is_covered_with_no_bound_and_its_treasure_is_won(int size, bool noisy, int budget)
    {
        // As in bsuite, each cell of the exact sea has a coordinate of its own.
        BlockMdp<RealVector> mdp = DeepSea.Create(
            size,
            0,
            noisy
                ? Emission.OneHot(size).WithNoise(0.1).WithRotation(0)
                : Emission.From(
                    (step, state, random) => Emission.OneHot(size * (size + 1)).Emit(step, ((step - 1) * size) + state, random)
                )
        );
        ExplorationResult<RealVector> result = new Pce<RealVector>(new LinearDecoderRegression()).Explore(
            mdp,
            new() { Episodes = budget },
            new()
        );

        CoverEvaluation.Of(result.Cover, mdp, samples: noisy ? 256 : 8).Gap.Should().BeLessThanOrEqualTo(0.01);
        result.Cover[size].Should().HaveCount(size);
        result.Planner.Plan(new()).PredictedReturn.Should().BeApproximately(0.99, 1e-6);
    }

    [Fact]
    public void No_run_stalls_on_a_route_that_its_counts_only_imagine() =>
        Gen.Long.Check(
            seed =>
            {
                // A few new states at a deep step share a cluster for a while. A route through it does not exist.
                BlockMdp<RealVector> mdp = DeepSea.Create(50, seed, Emission.OneHot(50));
                Cases.Explore(mdp, 2000, seed, states: ExplorationRequest.AutoStates).Cover[50].Should().HaveCount(50);
            },
            cases: 4
        );

    [Fact]
    public void The_long_lock_needs_eighty_episodes_a_step()
    {
        BlockMdp<RealVector> mdp = CombinationLock.Create(100, 0);
        Cases.Explore(mdp, 8000).Gap(mdp).Should().BeLessThanOrEqualTo(0.05);
    }

    [Theory]
    [InlineData(1, 3)]
    [InlineData(4, 1)]
    public void One_step_or_one_action_works(int horizon, int actions)
    {
        var mdp = new BlockMdp<RealVector>(HiddenModel.Random(horizon, 3, actions, 0), Cases.Noisy);
        ExplorationResult<RealVector> result = Cases.Explore(mdp, null);

        // Every policy has a gap of 0 here. What can go wrong is a step with no policy, or a run that stays in doubt.
        Enumerable.Range(1, horizon).Should().OnlyContain(step => result.Cover[step].Count > 0);
        (result.Cover.Horizon, result.Cover.ActionCount).Should().Be((horizon, actions));
        result.GapBound.Should().BeLessThanOrEqualTo(0.05);
        result.Warnings.Should().BeEmpty();
    }

    // While it is active it tells nothing apart.
    private sealed class Forgetful(Func<bool> isActive) : IOneContextRegression<int>
    {
        private readonly FiniteClassRegression<int> _sound = new(3, [state => state]);
        private readonly FiniteClassRegression<int> _blind = new(3, [_ => 0]);

        public IPredictor<int> Fit(OneContextData<int> data, OracleContext context) => _sound.Fit(data, context);

        public IJointPredictor<int> FitJointly(IReadOnlyList<OneContextData<int>> datasets, OracleContext context) =>
            (isActive() ? _blind : _sound).FitJointly(datasets, context);
    }
}
