using Oracles.Exploration;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>Environments whose observations no action changes, as when a wrapper is at fault.</summary>
public sealed class InertTests
{
    [Theory]
    [InlineData(false, 3)]
    [InlineData(true, ExplorationRequest.AutoStates)]
    public void An_observation_that_only_counts_the_steps_is_named(bool resets, int states)
    {
        BlockMdp<RealVector> mdp = Lock((step, _) => step);

        ExplorationResult<RealVector> result = Cases.Explore(mdp, 50_000, resets: resets, states: states);

        result.Gap(mdp).Should().BeGreaterThan(0.25);
        result.GapBound.Should().Be(1);
        result.WarningDetails.Should().ContainSingle().Which.Kind.Should().Be(WarningKind.NoSignal);
        result.Warnings[0].Should().StartWith("Steps 2-4: the observation stayed the same");
        result.Cost.Queries.Should().BeLessThan(5000, "more episodes would not help");
    }

    [Fact]
    public void An_environment_that_stays_where_its_first_episode_ended_is_named()
    {
        int moves = 0;
        var neverReset = new Scripted<int>(3, 2, (step, _, _) => Math.Min(2, step == 1 ? moves : ++moves));

        ExplorationResult<int> result = new Pce<int>(new TabularRegression<int>()).Explore(neverReset, new(), new());

        result.Warnings.Should().ContainSingle().Which.Should().Contain("starts each episode afresh");
    }

    [Fact]
    public void A_bound_of_one_state_says_that_it_is_meant() =>
        Cases.Explore(Lock((_, _) => 0), 5000, states: 1).Warnings.Should().BeEmpty();

    [Fact]
    public void One_step_that_shows_its_state_is_enough() =>
        Cases
            .Explore(Lock((step, state) => step == 2 ? state : 0), 5000)
            .WarningDetails.Should()
            .NotContain(warning => warning.Kind == WarningKind.NoSignal);

    [Theory]
    [InlineData(1, 2)]
    [InlineData(3, 1)]
    public void With_no_choice_of_action_nothing_is_amiss(int horizon, int actions)
    {
        var mdp = new BlockMdp<int>(HiddenModel.Random(horizon, 2, actions, 0, 1), Emission.From((_, _, _) => 0));

        ExplorationResult<int> result = new Pce<int>(new TabularRegression<int>()).Explore(mdp, new() { Episodes = 1000 }, new());

        result.Warnings.Should().BeEmpty();
        result.GapBound.Should().BeLessThan(0.05);
    }

    [Fact]
    public void Actions_that_are_ignored_are_named_among_the_causes()
    {
        double[] even = [0.5, 0.5];
        var model = new HiddenModel(3, even, [[[even, even], [even, even]]]);
        var mdp = new BlockMdp<RealVector>(model, Emission.OneHot(2).WithNoise(0.1));

        var request = new ExplorationRequest { Episodes = 2000 };
        ExplorationResult<RealVector> result = new Ppe<RealVector>(new LinearDecoderRegression()).Explore(mdp, request, new());

        result.Warnings.Should().ContainSingle().Which.Should().Contain("applies its actions");
    }

    private static BlockMdp<RealVector> Lock(Func<int, int, int> shown) =>
        CombinationLock.Create(4, 0, Emission.From((step, state, _) => new RealVector([shown(step, state), 1])));
}
