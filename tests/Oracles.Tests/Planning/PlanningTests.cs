using CsCheck;
using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Planning;

public sealed class PlanningTests
{
    [Fact]
    public void Psdp_with_an_exact_oracle_matches_dynamic_programming() =>
        Gen.Select(Gen.Long, Gen.Int[0, 3])
            .Check(given =>
            {
                // With deterministic transitions a state's labels are all equal, so their mean is exact.
                HiddenModel moves = HiddenModel.Random(4, 4, 2, given.Item1, branching: 1);
                double[][][] Table(int step) =>
                    [
                        .. Enumerable
                            .Range(0, 4)
                            .Select(state =>
                                Enumerable.Range(0, 2).Select(action => moves.Transition(step, state, action).ToArray()).ToArray()
                            ),
                    ];
                var mdp = new BlockMdp<int>(new(4, [0.1, 0.2, 0.3, 0.4], Table(1), Table(2), Table(3)), Cases.Visible);

                Reach(mdp, given.Item2, samples: 1000)
                    .Should()
                    .BeApproximately(Visitation.Best(mdp.Model)[3][given.Item2], 1e-12);
            });

    [Fact]
    public void Psdp_comes_close_on_random_transitions() =>
        Gen.Select(Gen.Long, Gen.Int[0, 2])
            .Check(
                given =>
                {
                    // Each of two steps can lose about twice the standard error of a Q value, 0.5/√(N/3).
                    var mdp = new BlockMdp<int>(HiddenModel.Random(3, 3, 2, given.Item1, branching: 3), Cases.Visible);
                    Reach(mdp, given.Item2, samples: 8000)
                        .Should()
                        .BeApproximately(Visitation.Best(mdp.Model)[2][given.Item2], 0.04);
                },
                cases: 8
            );

    [Fact]
    public void A_finished_exploration_plans_for_any_reward_without_new_episodes() =>
        Gen.Long.Check(
            seed =>
            {
                var mdp = new BlockMdp<int>(HiddenModel.Random(5, 4, 3, seed), Cases.Visible);
                double Reward(int step, int state, int action) =>
                    (4 * new Seed(seed).Split("reward", (100 * step) + (10 * state) + action).CreateStream().NextDouble()) - 2;
                double Value(int step, int state) =>
                    Enumerable
                        .Range(0, 3)
                        .Max(action =>
                            Reward(step, state, action)
                            + (
                                step == 5
                                    ? 0
                                    : mdp
                                        .Model.Transition(step, state, action)
                                        .ToArray()
                                        .Select((chance, next) => chance > 0 ? chance * Value(step + 1, next) : 0)
                                        .Sum()
                            )
                        );
                double best = mdp.Model.Initial.ToArray().Select((chance, state) => chance * Value(1, state)).Sum();

                RewardPlan<int> plan = new Pce<int>(new TabularRegression<int>())
                    .Explore(mdp, new() { States = 4, Episodes = 20_000 }, new())
                    .Planner.Plan(Reward, new());

                HiddenPolicy hidden = Visitation.Project(plan.Policy, mdp, samples: 1);
                double earned = Visitation
                    .Of(mdp.Model, hidden)
                    .SelectMany(
                        (visits, index) =>
                            visits.Select(
                                (mass, state) =>
                                    mass
                                    * Enumerable
                                        .Range(0, 3)
                                        .Sum(action => hidden(index + 1, state, action) * Reward(index + 1, state, action))
                            )
                    )
                    .Sum();

                // Rewards span 4, so this is ε = 0.05 of one step's range.
                earned.Should().BeApproximately(best, 0.2);
                plan.PredictedReturn.Should().BeApproximately(earned, 0.2);
            },
            cases: 5
        );

    [Fact]
    public void The_locks_own_reward_is_won_in_spite_of_the_bait()
    {
        BlockMdp<RealVector> mdp = CombinationLock.Create(100, 0);
        RewardPlan<RealVector> plan = Cases.Explore(mdp, 20_000).Planner.Plan(new());

        Visitation.Of(mdp.Model, Visitation.Project(plan.Policy, mdp, samples: 256))[^1][..2].Sum().Should().BeGreaterThan(0.95);
        plan.PredictedReturn.Should().BeApproximately(1, 0.05);
    }

    private static double Reach(BlockMdp<int> mdp, int target, int samples)
    {
        var uniform = new PolicyCover<int>(Enumerable.Repeat<IPolicy<int>[]>([Policy.Uniform<int>(2)], mdp.Horizon - 1));
        IPolicy<int> policy = new Psdp<int>(new TabularRegression<int>(), samples).Optimize(
            mdp,
            Predictor.From<int>(state => state == target ? 1 : 0),
            uniform,
            [],
            new()
        );
        return Visitation.Of(mdp.Model, Visitation.Project(policy, mdp, samples: 1))[^1][target];
    }
}
