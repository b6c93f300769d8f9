using CsCheck;
using Oracles.Evaluation;
using Oracles.Simulation;

namespace Oracles.Tests.Evaluation;

public sealed class BeyondBlockTests
{
    private const int Samples = 4000;

    [Fact]
    public void A_Block_MDP_is_judged_alike_as_a_generalized_one_and_from_tables() =>
        Gen.Long.Check(
            seed =>
            {
                HiddenModel first = HiddenModel.Random(2, 3, 2, seed, branching: 3);
                double[][][] table =
                [
                    .. Enumerable
                        .Range(0, 3)
                        .Select(state =>
                            new[] { first.Transition(1, state, 0).ToArray(), first.Transition(1, state, 1).ToArray() }
                        ),
                ];
                var model = new HiddenModel(4, first.Initial.ToArray(), table);
                PolicyCover<int> cover = Repeated(
                    4,
                    Policy.Uniform<int>(2),
                    Policy.From<int>(2, (step, state) => (step + state) % 2)
                );
                CoverEvaluation exact = CoverEvaluation.Of(cover, new BlockMdp<int>(model, Cases.Visible));

                CoverEvaluation[] sampled =
                [
                    CoverEvaluation.OfGeneralized(
                        cover,
                        new(
                            4,
                            3,
                            2,
                            random => random.NextIndex(model.Initial),
                            (_, state) => state,
                            (_, state, action, random) => random.NextIndex(table[state][action])
                        ),
                        samples: Samples
                    ),
                    CoverEvaluation.OfLowRank(
                        cover,
                        LowRankMdp.FromTables(
                            4,
                            model.Initial.ToArray(),
                            table,
                            [
                                [1, 0, 0],
                                [0, 1, 0],
                                [0, 0, 1],
                            ]
                        ),
                        samples: Samples
                    ),
                ];

                foreach (CoverEvaluation evaluation in sampled)
                {
                    Near(evaluation.Best, [.. exact.Best.SelectMany(row => row)]);
                    Near(evaluation.Achieved, [.. exact.Achieved.SelectMany(row => row)]);
                }
            },
            cases: 4
        );

    [Fact]
    public void A_policy_may_act_on_how_a_state_was_entered()
    {
        // Step 2 has state 0 alone, and its observation shows the first action. Action 1 then leads to state 1.
        var mdp = new GeneralizedBlockMdp<int>(
            3,
            2,
            2,
            _ => 0,
            (step, seen) => step == 3 ? seen : 0,
            (_, _, action, _) => action
        );
        IPolicy<int> Echo(int first) => Policy.From<int>(2, (step, seen) => step == 1 ? first : seen);

        CoverEvaluation.OfGeneralized(Repeated(3, Echo(1)), mdp).Achieved[2].Should().Equal(0, 1);
        CoverEvaluation.OfGeneralized(Repeated(3, Echo(0)), mdp).Gap.Should().Be(1);
        CoverEvaluation.OfGeneralized(Repeated(3, Echo(0), Echo(1)), mdp).Gap.Should().Be(0);
    }

    [Fact]
    public void A_mixtures_components_are_reached_as_the_integrals_say()
    {
        // From x in [0, 1], action 0 leads to the upper half with probability x, and action 1 with probability 1 − x.
        LowRankMdp<double> mdp = LowRankMdp.FromMixture(
            horizon: 3,
            actionCount: 2,
            rank: 2,
            random => Math.Sqrt(random.NextDouble()),
            (_, position, action) => action == 0 ? [1 - position, position] : [position, 1 - position],
            (_, half, random) => (half + random.NextDouble()) / 2
        );

        CoverEvaluation evaluation = CoverEvaluation.OfLowRank(
            Repeated(3, Policy.From<double>(2, (_, _) => 0)),
            mdp,
            samples: Samples
        );

        // E max(x, 1 − x) is 3/4 at the start, whose density is 2x, and in either half. E x is 2/3, then 1/4 + (2/3)/2.
        Near(evaluation.Best, [1, 0, 0.75, 0.75, 0.75, 0.75]);
        Near(evaluation.Achieved, [1, 0, 1 / 3.0, 2 / 3.0, 5 / 12.0, 7 / 12.0]);
        evaluation.StandardErrors[1][0].Should().BeInRange(0.001, 0.008, "x has deviation 0.236, which over √4000 is 0.0037");
    }

    [Fact]
    public void A_cover_for_other_actions_is_refused() =>
        FluentActions
            .Invoking(() =>
                CoverEvaluation.OfGeneralized(Repeated(2, Policy.Uniform<double[]>(3)), new HardLock(2, 2, 6, 0).Unlifted())
            )
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("A policy has 3 actions, but the environment has 2*");

    private static PolicyCover<T> Repeated<T>(int horizon, params IPolicy<T>[] policies) =>
        new(Enumerable.Repeat(policies, horizon));

    private static void Near(IReadOnlyList<IReadOnlyList<double>> table, double[] expected) =>
        table
            .SelectMany(row => row)
            .Should()
            .Equal(expected, (actual, entry) => Math.Abs(actual - entry) < Cases.Tolerance(Samples));
}
