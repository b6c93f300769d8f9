using Oracles.Exploration;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>A start anywhere, with a second part of the state that the oracle at first takes for all or for noise.</summary>
public sealed class FactorTests
{
    [Fact]
    public void The_places_behind_a_heading_are_found()
    {
        BlockMdp<RealVector> mdp = Factors.Add(Factors.Heading, Symmetries.Compass(3, horizon: 4), values: 3, noise: 0.15);

        Enumerable.Range(0, 5).Max(seed => Gap(mdp, 20_000, seed)).Should().BeLessThan(0.05);
    }

    [Fact]
    public void A_counter_beside_states_under_Cauchy_noise_is_found()
    {
        HiddenModel both = Factors.Add(Factors.Counter, Symmetries.Ring(12, horizon: 4), values: 2, noise: 0).Model;

        Gap(Factors.Beside(new Glitches("Cauchy", 12, 0), both, values: 2), 5_000, seed: 0).Should().BeLessThan(0.05);
    }

    private static double Gap(BlockMdp<RealVector> mdp, int cap, int seed) =>
        new RandomRun(seed, "", "", mdp, "PCE", ExplorationRequest.AutoStates, cap).Explore().Gap;
}
