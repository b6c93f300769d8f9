using Oracles.Evaluation;
using Oracles.Simulation;

namespace Oracles.Tests.Evaluation;

public sealed class CoverEvaluationTests
{
    private static readonly HiddenModel Model = new(
        3,
        [1, 0],
        [
            [
                [1, 0],
                [0.4, 0.6],
            ],
            [
                [1, 0],
                [0, 1],
            ],
        ]
    );

    [Theory]
    [InlineData("tiny")]
    [InlineData("rare-state")]
    [InlineData("lock-distractors")]
    [InlineData("random")]
    [InlineData("random-distractors")]
    [InlineData("frozen-lake")]
    [InlineData("frozen-lake-noisy")]
    public void The_optimum_matches_one_computed_elsewhere(string name) =>
        Visitation
            .Best(Cases.Load(name).Model)
            .SelectMany(row => row)
            .Should()
            .Equal(Cases.Best(name).SelectMany(row => row), (ours, theirs) => Math.Abs(ours - theirs) <= 1e-9);

    [Fact]
    public void The_gap_and_its_alpha_form_match_a_hand_calculation()
    {
        var evaluation = CoverEvaluation.Of(
            new PolicyCover<int>(Enumerable.Repeat<IPolicy<int>[]>([Policy.Uniform<int>(2)], 3)),
            new(Model, Cases.Visible)
        );

        // Uniform play is in state 1 with 0.3, then 0.7 · 0.3 + 0.3 · 0.5; the best policy with 0.6, then 0.84.
        evaluation.Achieved[2][1].Should().BeApproximately(0.36, 1e-12);
        evaluation.Gap.Should().BeApproximately(0.48, 1e-12);
        evaluation.GapAt(0.5).Should().BeApproximately(0.06, 1e-12);
    }

    [Fact]
    public void A_policy_that_misreads_states_gets_a_sampled_estimate_with_its_error()
    {
        var mdp = new BlockMdp<int>(Model, Emission.From((_, _, random) => random.Next(4) == 0 ? 0 : 1));
        IPolicy<int> policy = Policy.From<int>(2, (_, observation) => observation);

        var evaluation = CoverEvaluation.Of(
            new PolicyCover<int>([
                [policy],
                [policy],
                [],
            ]),
            mdp
        );

        double error = 0.6 * Math.Sqrt(0.25 * 0.75 / 2048);
        evaluation.Achieved[1][1].Should().BeApproximately(0.45, 5 * error);
        evaluation.StandardErrors[1][1].Should().BeInRange(error / 3, 2 * error);
        evaluation.Achieved[2].Should().Equal(0, 0);
        Visitation.Project(policy, mdp)(1, 0, 1).Should().BeApproximately(0.75, Cases.Tolerance(2048));
    }
}
