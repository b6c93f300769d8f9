using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>A start anywhere, with a second part of the state that the oracle at first takes for all of it.</summary>
public sealed class FactorTests
{
    // About nine runs in ten succeed, so three failures in six have a chance of 2%. The rest take the places for distractors.
    [Fact]
    public void The_places_behind_a_heading_are_found_or_the_run_says_that_they_were_not()
    {
        BlockMdp<RealVector> mdp = Factors.Add(Factors.Heading, Symmetries.Compass(3, horizon: 4), values: 3, noise: 0.15);

        var runs = Enumerable.Range(0, 6).Select(seed => Run(mdp, 10_000, seed)).ToArray();

        runs.Count(run => run.Gap < 0.05).Should().BeGreaterThanOrEqualTo(4);
        runs.Should().OnlyContain(run => run.Gap < 0.05 || run.Gap <= run.Result.GapBound);
    }

    private static (ExplorationResult<RealVector> Result, double Gap) Run(BlockMdp<RealVector> mdp, int cap, int seed) =>
        new RandomRun(seed, "", "", mdp, "PCE", ExplorationRequest.AutoStates, cap).Explore();
}
