using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Sampling;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>PCR under dozens of bits that persist, which give each observation that is reset to outcomes of its own.</summary>
public sealed class ResetDistractorTests
{
    [Fact]
    public void The_run_ends_well_within_an_ample_budget()
    {
        BlockMdp<RealVector> mdp = ExogenousLocks.Chain(horizon: 6, bits: 30, 0);

        ExplorationResult<RealVector> result = Cases.Explore(mdp, 32_000, resets: true);

        result.Gap(mdp).Should().Be(0);
        result.Warnings.Should().BeEmpty();

        // Four seeds draw about 9,300. A run that takes the bits for states goes on to 18,000 or more.
        result.Cost.Queries.Should().BeLessThan(14_000);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Outcomes_that_follow_the_very_observation_are_a_sign_of_them(bool follow)
    {
        // Step 1 has one cluster, which so says nothing. Each of 400 resets says ln 2, if the outcomes follow.
        ClusterModel<int> model = Resets(reset => (follow ? reset : reset / 4) % 2);

        Persistence signs = Persistence.Of(model, new());

        (signs?.Information ?? 0).Should().BeApproximately(follow ? Math.Log(2) : 0, 0.01);
    }

    [Fact]
    public void Forgetting_the_resets_leaves_the_transitions_of_episodes()
    {
        ClusterModel<int> model = Resets(reset => reset % 2);
        Pooled.Add(model, [(0, 0, 1), (0, 1, 1), (1, 1, 0)]);

        model.ForgetResets();

        model.Counts[1].Tries.Should().Equal(1, 2);
        model.Pool[1].ResetTo.Should().BeEmpty();
        model.Pool[2].Visits.ToArray().Count(visit => visit.IsUnlinked).Should().Be(400);
    }

    // Two observations, with a hundred resets to each for either action.
    private static ClusterModel<int> Resets(Func<int, int> outcome)
    {
        List<Visit<int>> visits =
        [
            new(1, 0, Origins.None),
            new(1, 1, Origins.None),
            .. Enumerable.Range(0, 400).Select(reset => new Visit<int>(2, outcome(reset), reset % 2, reset / 2 % 2)),
        ];
        var model = new ClusterModel<int>(2, 2);
        model.Add(new(default, visits), dimension: -1, new());
        Pooled.Decode(model, 2, new Pooled.Cells(2, cell => cell));
        return model;
    }
}
