using Oracles.Exploration;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>What a run draws once its bound is met.</summary>
public sealed class TopUpTests
{
    [Theory]
    [InlineData(0.05, 0.1)]
    [InlineData(0.02, 0.01)]
    public void A_run_with_no_cap_draws_the_tries_that_are_due_and_few_more(double epsilon, double delta)
    {
        ExplorationResult<RealVector> result = new Pce<RealVector>(new LinearDecoderRegression(3)).Explore(
            CombinationLock.Create(20, 0, Emission.OneHot(3)),
            new() { States = 3 },
            new() { Epsilon = epsilon, Delta = delta }
        );

        // An episode can try only one of the nine wrong actions of the two good states, which are each reached half the time.
        double least = 19 * 2 * 9 * 0.5 * Math.Log(2 / delta) / epsilon;
        (result.Cost.Episodes / least).Should().BeInRange(0.97, 1.2);
    }

    [Theory]
    [InlineData(100_875)]
    [InlineData(8)]
    [InlineData(9)]
    public void PPE_goes_on_until_a_state_that_distractors_cut_into_eight_can_be_parted(int seed)
    {
        // A river of six states behind three bits. With the usual tries these seeds join its last two, and give no warning.
        (ExplorationResult<RealVector> result, double gap) = (RandomRun.Draw(100_875) with { Number = seed }).Explore();

        gap.Should().BeLessThanOrEqualTo(0.05);
        result.LearnedSteps[^1].Clusters.Should().HaveCount(6);
    }

    [Fact]
    public void PCR_draws_no_episodes_only_to_pay_for_its_resets()
    {
        // No cluster is distinct among distractors, so each is due its resets. Elsewhere those are a quarter of the episodes.
        BlockMdp<RealVector> mdp = CombinationLock.Create(5, 0, Emission.OneHot(8).WithDistractors(8).WithNoise(0.1));

        ExplorationResult<RealVector> result = Cases.Explore(mdp, 100_000, resets: true);

        result.Gap(mdp).Should().BeLessThanOrEqualTo(0.05);
        result.Warnings.Should().BeEmpty();
        result.Cost.Resets.Should().BeGreaterThan(result.Cost.Episodes / 2);
    }
}
