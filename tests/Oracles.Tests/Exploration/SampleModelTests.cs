using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>
/// The models in samples/models, but for the slowest, which the benchmark's `cases` has. Each algorithm has a class, so that they
/// run side by side.
/// </summary>
public abstract class SampleModelTests(bool resets)
{
    [Theory]
    [InlineData("tiny", 3000)]
    [InlineData("rare-state", 20_000)]
    [InlineData("lock-distractors", 50_000)]
    [InlineData("random", 80_000)]
    [InlineData("frozen-lake", 100_000)]
    [InlineData("frozen-lake-noisy", 100_000)]
    public void Each_is_solved_within_its_budget_or_by_PCR_within_twice_that(string name, int budget)
    {
        BlockMdp<RealVector> mdp = Cases.Load(name);

        ExplorationResult<RealVector> result = Cases.Explore(mdp, resets ? 2 * budget : budget, resets: resets);

        result.Gap(mdp).Should().BeLessThanOrEqualTo(0.05);
        result.Warnings.Should().BeEmpty();
    }
}

public sealed class PceSampleModelTests() : SampleModelTests(resets: false);

public sealed class PcrSampleModelTests() : SampleModelTests(resets: true);
