using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

public sealed class LongShotTests
{
    [Fact]
    public void A_long_shot_has_few_tries_and_has_led_where_few_others_do()
    {
        // Eight pairs lead to cluster 0, two to cluster 1 and one to cluster 2, so an untried pair promises 3/11.
        var counts = new TransitionCounts(4, 3, 3);
        (int Next, int Tries)[] pairs =
        [
            .. new[] { (0, 2), (0, 2), (2, 2) },
            .. new[] { (0, 1), (0, 0), (0, 1) },
            .. new[] { (1, 99), (0, 3), (0, 2) },
            .. new[] { (0, 1), (1, 2), (0, 1) },
        ];
        foreach ((int pair, (int next, int tries)) in pairs.Index().Where(each => each.Item.Tries > 0))
        {
            counts.Add(pair, next, tries);
        }

        LongShots.Of(counts).Should().Equal(2, 1, 2, 1);
    }

    [Fact]
    public void A_policy_takes_it_only_where_no_action_has_led_to_its_target()
    {
        (TransitionCounts start, TransitionCounts first) = (new(1, 1, 2), new(2, 3, 2));
        Array.ForEach([0, 1], cluster => start.Add(0, cluster));
        Array.ForEach([0, 1, 2, 3, 4, 5], pair => first.Add(pair, pair == 1 ? 1 : 0));
        TransitionTable[] model = [start.Table, first.Table];

        var plan = new ReachPlan(model, ReachPlan.EachCluster(model), new(), longShots: [[0], [2, 2]]);

        plan.Actions(step: 2, target: 1)[0].Should().Equal(1, 2);
        plan.Actions(step: 2, target: 0)[0].Should().Equal(0, 0);
    }

    [Fact]
    public void A_starved_lock_loses_no_state_whose_way_in_happened_not_to_show()
    {
        // Its last right actions get two or three tries. About one time in five, each has then led to just one good state.
        double Gap(int seed)
        {
            BlockMdp<RealVector> mdp = CombinationLock.Create(8, seed, Emission.OneHot(3));
            return new Pce<RealVector>(new LinearDecoderRegression(3))
                .Explore(mdp, new() { States = 3, Episodes = 300 }, new() { Seed = seed, Threads = 1 })
                .Gap(mdp);
        }

        Enumerable.Range(0, 40).Select(Gap).Should().OnlyContain(gap => gap < 1e-6);
    }
}
