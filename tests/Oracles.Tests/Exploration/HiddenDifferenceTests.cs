using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Regression;
using Oracles.Sampling;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>States that the ways tell apart only slightly, or not at all.</summary>
public sealed class HiddenDifferenceTests
{
    [Theory]
    [InlineData("arms")]
    [InlineData("twins")]
    public void PPE_keeps_plain_states_apart_though_the_ways_hardly_part_them(string shape)
    {
        HiddenModel model = shape == "arms" ? ModelShapes.Arms(6, 5) : ModelShapes.Twins(5, 3, 0.55, new Seed(0).CreateStream());
        var mdp = new BlockMdp<RealVector>(model, Emission.OneHot(6));

        ExplorationResult<RealVector> result = new Ppe<RealVector>(new LinearDecoderRegression(6)).Explore(
            mdp,
            new() { States = 6, Episodes = 3000 },
            new()
        );

        result.LearnedSteps[^1].Clusters.Should().HaveCount(6);
    }

    [Fact]
    public void A_run_does_not_stop_before_twins_behind_distractors_could_show()
    {
        // Twins that stay in one cluster cost 0.7 − 0.3. Sixty tries of each way in seldom show them.
        double Gap(int seed)
        {
            var mdp = new BlockMdp<RealVector>(
                ModelShapes.Twins(2, 2, 0.7, new Seed(seed).CreateStream()),
                Emission.OneHot(8).WithDistractors(6).WithNoise(0.1).WithRotation(seed)
            );
            return new Pce<RealVector>(new LinearDecoderRegression(4))
                .Explore(mdp, new() { States = 4 }, new() { Seed = seed })
                .Gap(mdp);
        }

        Enumerable.Range(0, 8).Select(Gap).Should().AllSatisfy(gap => gap.Should().BeLessThanOrEqualTo(0.05));
    }

    [Theory]
    [InlineData(false, new[] { 0.5, 0.25, 0 })]
    [InlineData(true, new[] { 0.0, 0, 0 })]
    public void The_ways_into_a_cluster_share_its_members_by_their_chances_unless_it_is_distinct(bool distinct, double[] shares)
    {
        // Only cluster 0 has two ways in.
        var table = new TransitionTable(3, 3, [0, 1, 3, 4], [0, 0, 1, 2], [1, 0.5f, 0.5f, 1]);

        Quota.Shares(table, [distinct, false, false]).Should().Equal(shares);
    }

    // Among many clusters that takes a bound which has room for them.
    [Theory]
    [InlineData(0.7, 1, null, 2)]
    [InlineData(0.5, 1, null, 1)]
    [InlineData(0.7, 30, null, 1)]
    [InlineData(0.7, 30, 31, 2)]
    public void A_cluster_is_split_by_a_neighbours_clusters_only_if_their_ways_differ(
        double chance,
        int clusters,
        int? bound,
        int parts
    )
    {
        // Step 1 knows the sign of a number, and step 2 does not. That sign follows the action with this chance.
        RandomStream random = new Seed(0).CreateStream();
        RealVector Signed(bool isPositive) => new([(isPositive ? 1 : -1) + (0.1f * random.NextSingle())]);
        List<Visit<RealVector>> visits = [];
        for (int episode = 0; episode < 400; episode++)
        {
            visits.Add(new(1, Signed(episode % 4 < 2), Origins.Start));
            visits.Add(new(2, Signed(random.NextDouble() < chance == (episode % 2 == 0)), visits.Count - 1, episode % 2));
        }

        var model = new ClusterModel<RealVector>(2, 2);
        model.Add(new(default, visits), 1, new());
        var sign = new LinearDecoder(new(new(2, 1, [-1, 1]), [0, 0]));
        model.Replace(1, model[1].Refitted(sign, model.Pool[1], new()).Clustering);
        int AtRandom(RealVector seen) => (int)(1e4 * (seen[0] + 2)) % clusters;
        Pooled.Decode(model, 2, new Pooled.Cells<RealVector>(clusters, AtRandom, _ => false));
        var test = new SplitTest<RealVector>(new LinearDecoderRegression(2), new(model, 2));
        var neighbours = new NeighbourTest<RealVector>(model, 2, test, all => all.ToLookup(_ => 0), bound);

        ICellDecoder<RealVector> found = neighbours.Run(0, new());

        found.Decode([Signed(true), Signed(false)]).Distinct().Should().HaveCount(parts);
    }

    [Theory]
    [InlineData(false, 1000, true)]
    [InlineData(true, 1000, false)]
    [InlineData(false, 16, false)]
    public void Many_clusters_that_no_way_predicts_show_no_states_unless_each_is_one_observation(
        bool followsAction,
        int values,
        bool isBlind
    )
    {
        RandomStream random = new Seed(0).CreateStream();
        int Second(int action) => (2 * random.Next(values / 2)) + (followsAction ? action : random.Next(2));
        ClusterModel<int> model = Pooled.Model(Enumerable.Range(0, 400).Select(each => (0, each % 2, Second(each % 2))));
        Pooled.Decode(model, 2, new Pooled.Cells(16, value => value % 16));

        Blindness.Steps(model).Contains(2).Should().Be(isBlind);
    }

    // Step 2 shows one of two fresh bits, and step 3 another or the action.
    [Theory]
    [InlineData(false, new[] { 2, 3 })]
    [InlineData(true, new int[0])]
    public void So_do_a_few_if_no_way_predicts_any_at_any_step(bool lastFollowsAction, int[] blind)
    {
        RandomStream random = new Seed(0).CreateStream();
        int[] Episode(int action) =>
            [0, action, random.Next(1000), action, (2 * random.Next(500)) + (lastFollowsAction ? action : random.Next(2))];

        Blindness.Steps(Pooled.ByParity(Enumerable.Range(0, 400).Select(each => Episode(each % 2)))).Should().Equal(blind);
    }

    [Theory]
    [InlineData(1, 1, 2, true)]
    [InlineData(1, 1, 3, true)]
    [InlineData(0, 1, 2, false)]
    [InlineData(1, -1, 2, false)]
    public void A_step_is_blind_if_one_cluster_holds_the_states_of_the_step_before(
        int effect,
        int dimension,
        int clusters,
        bool isBlind
    )
    {
        // Four states, whose observations are told apart at step 1. At step 2 only pieces are, which one action favours.
        // With no effect the states are a distractor, and observations that are not vectors may not fit another step's decoder.
        ClusterModel<int> model = Pooled.Model(
            Enumerable.Range(0, 400).Select(each => (each, each / 4 % 2, each + (effect * (each / 4 % 2)))),
            dimension
        );
        Pooled.Decode(model, 1, new Pooled.Cells(4, seen => seen % 4, recognises: false));
        int Piece(int seen) => seen < 100 && seen / 4 % 2 == 1 ? 1 + (seen % (clusters - 1)) : 0;
        Pooled.Decode(model, 2, new Pooled.Cells(clusters, Piece, recognises: false));

        Blindness.Steps(model).Contains(2).Should().Be(isBlind);
    }

    [Theory]
    [InlineData(0, 0.4)]
    [InlineData(4, 0.2)]
    [InlineData(20, 0)]
    public void An_action_that_was_tried_in_only_one_cell_of_a_union_counts_in_the_bound(int inOther, double skew)
    {
        // Cell 1 is 200 of 500 visits. It would be covered by eight of the tries of action 0.
        ClusterModel<int> model = Pooled.Model([
            .. Enumerable.Range(0, 300).Select(visit => (0, visit % 2, 0)),
            .. Enumerable.Range(0, 200).Select(visit => (1, visit < inOther ? 0 : 1, 0)),
        ]);
        Pooled.Decode(model, 1, new Pooled.Cells(2, value => value));
        model.Replace(1, model[1].Regrouped([0, 0]));
        var doubt = Doubt.Of(model, new());

        doubt.Skews[1].Should().Equal([skew, 0], (found, expected) => Math.Abs(found - expected) < 1e-9);
        UntestedUnions.Of(model, doubt, new()).Joined.Size.Should().BeApproximately(skew, 1e-6);
    }

    [Fact]
    public void Association_is_Pearsons_statistic_in_deviations()
    {
        // χ² = 80 (30 · 30 − 10 · 10)² / 40⁴ = 20 on one degree of freedom, where chance gives 80/79.
        var counts = new TransitionCounts(1, 2, 2);
        Array.ForEach([0, 1, 2, 3], cell => counts.Add(cell / 2, cell % 2, cell is 0 or 3 ? 30 : 10));

        counts.Association().Strength.Should().BeApproximately(Math.Sqrt(((20 * 79.0 / 80) - 1) / 80), 1e-9);
        counts.Association().Deviations.Should().BeApproximately(((20 * 79.0 / 80) - 1) / Math.Sqrt(2), 1e-9);
    }
}
