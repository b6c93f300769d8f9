using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>Outcomes that a pair has not shown, and the same state and action have at other steps.</summary>
public sealed class PrecedentTests
{
    [Fact]
    public void A_chance_of_one_in_a_hundred_is_taken_at_every_step_though_many_never_showed_it()
    {
        // Each step has about 80 tries of the last arm, so nearly half of the steps never see it open.
        var mdp = new BlockMdp<RealVector>(ModelShapes.Arms(horizon: 40, arms: 6), Emission.OneHot(7));

        IEnumerable<double> gaps = Enumerable.Range(0, 3).Select(seed => Run(mdp, seed).Explore().Gap);

        gaps.Should().OnlyContain(gap => gap <= 0.025);
    }

    [Fact]
    public void A_precedent_has_its_chance_elsewhere_times_that_of_going_unseen()
    {
        // Three of the 30 tries led to lineage 1, which is cluster 0 at step 4.
        TransitionTable table = LastTable([[0], [0, 1], [0, 1], [0, 1], [1, 0]], (8, 2), (9, 1), (0, 10));

        double chance = 0.1 * Math.Pow(0.9, 10);
        table.Next.Should().Equal(1, 0);
        table.Chances[0].Should().BeApproximately((float)(1 - chance), 1e-6f);
        table.Chances[1].Should().BeApproximately((float)chance, 1e-6f);
    }

    [Fact]
    public void Steps_that_differ_beyond_chance_lend_nothing() =>
        LastTable([[0], [0, 1], [0, 1], [0, 1], [0, 1]], (0, 10), (10, 0), (10, 0)).Next.Should().Equal(0);

    [Fact]
    public void Another_state_lends_nothing() =>
        LastTable([[0], [0, 1], [0, 1], [2, 1], [0, 1]], (8, 2), (10, 0), (10, 0)).Next.Should().Equal(0);

    [Fact]
    public void A_state_that_has_no_cluster_at_the_next_step_is_no_outcome() =>
        LastTable([[0], [0, 1], [0, 1], [0, 1], [0, 2]], (8, 2), (9, 1), (10, 0)).Next.Should().Equal(0);

    [Theory]
    [InlineData(1, true, new[] { 2, 1 })]
    [InlineData(1, false, new[] { 3, 4 })]
    [InlineData(-1, true, new[] { 3, 4 })]
    public void A_lineage_goes_on_where_the_step_before_recognises_a_vector(int dimension, bool recognises, int[] lineages)
    {
        ClusterModel<int> model = Pooled.Model([(0, 0, 0), (1, 0, 1)], dimension);
        Pooled.Decode(model, 1, new Pooled.Cells(2, observation => observation, recognises));
        Pooled.Decode(model, 2, new Pooled.Cells(2, observation => 1 - observation));

        Lineages.Of(model).Should().BeEquivalentTo([[0], [1, 2], lineages], options => options.WithStrictOrdering());
    }

    // At each step from 1, the one action of cluster 0 has led so often to clusters 0 and 1.
    private static TransitionTable LastTable(int[][] lineages, params (int First, int Second)[] steps)
    {
        static TransitionCounts Counts((int First, int Second) outcomes)
        {
            var counts = new TransitionCounts(2, 1, 2);
            for (int index = 0; index < outcomes.First + outcomes.Second; index++)
            {
                counts.Add(0, index < outcomes.First ? 0 : 1);
            }

            return counts;
        }

        TransitionCounts[] model = [new(1, 1, 2), .. steps.Select(Counts)];
        return new Precedents(model, lineages).AddTo(model[^1].Table, steps.Length);
    }

    private static RandomRun Run(BlockMdp<RealVector> mdp, int seed) => new(seed, "", "", mdp, "PCE", 7, 20_000);
}
