using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>Many states that are each too rare to matter, and together are not.</summary>
public sealed class HubTests
{
    [Theory]
    [InlineData(10, 2, 4.0 / 16)]
    [InlineData(10, 1, 0)]
    [InlineData(7, 2, 0)]
    public void A_hub_hides_the_share_of_its_tries_that_alone_led_somewhere(int outcomes, int departures, double unknown)
    {
        // Action 0 leads once to each of five clusters, the last of which action 1 enters too. Of ten, the rest have 11 tries.
        (TransitionCounts hub, TransitionCounts onward) = (new(1, 3, outcomes), new(outcomes, 1, 1));
        for (int next = 0; next < outcomes; next++)
        {
            hub.Add(0, next, next < 5 ? 1 : 2);
            onward.Add(next, 0, departures);
        }

        hub.Add(0, outcomes - 1);
        hub.Add(1, 4);

        Hubs.Unknown([hub, onward], 0).Should().Equal(unknown, 0, 1);
    }

    // Without the hub's share these lost two, three and four locks, with bounds under 0.025.
    [Theory]
    [InlineData(40, 0, 25, false)]
    [InlineData(100, 2, 17, true)]
    [InlineData(100, 0, 14, true)]
    public void The_locks_that_no_try_has_led_to_are_found_or_are_in_the_bound(int locks, int before, int seed, bool resets)
    {
        var mdp = new BlockMdp<RealVector>(SmallDifferences.ManyLocks(locks, seed, before), Emission.OneHot(locks + 1));
        var oracle = new LinearDecoderRegression(locks + 1);
        IResetRewardFreeRL<RealVector> explorer = resets ? new Pcr<RealVector>(oracle) : new Pce<RealVector>(oracle);

        ExplorationResult<RealVector> result = explorer.Explore(mdp, new() { States = locks + 1 }, new() { Seed = seed });

        result.Gap(mdp).Should().BeLessThanOrEqualTo(result.GapBound);
        result.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void The_losses_of_many_small_unions_add_up_and_each_needs_more_tries_than_one_among_few()
    {
        // Twenty unions of two cells, in each of which both actions have had 16 tries.
        ClusterModel<int> model = Pooled.Model(Enumerable.Range(0, 640).Select(visit => (visit % 40, visit / 320, 0)));
        Pooled.Decode(model, 1, new Pooled.Cells(40, cell => cell));
        model.Replace(1, model[1].Regrouped([.. Enumerable.Range(0, 40).Select(cell => cell / 2)], doubtsUnions: true));

        Loss joined = UntestedUnions.Of(model, Doubt.Of(model, new()), new()).Joined;

        joined.Size.Should().BeApproximately(0.5 * (1 - ((6 + Math.Log(3)) / (6 + Math.Log(20)))), 1e-6);
        joined.Step.Should().Be(1);
    }
}
