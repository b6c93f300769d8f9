using Oracles.Exploration;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>Copies of a model whose cells the oracle can match by their looks.</summary>
public sealed class LookalikeTests
{
    private const int Auto = ExplorationRequest.AutoStates;

    // Every move is certain, so a policy for each place has no gap. One for a place in one copy may lose the others' share.
    [Theory]
    [InlineData("PCE", Auto, 0)]
    [InlineData("PCE", Auto, 0.05)]
    [InlineData("PCR", Auto, 0)]
    [InlineData("PCE", 100, 0)]
    [InlineData("PCR", 100, 0.05)]
    public void A_ring_under_bits_that_never_flip_is_covered_with_no_warning(string method, int bound, double noise)
    {
        VectorEmission emission = Emission.OneHot(9).WithDistractors(2, flip: 0).WithNoise(noise);
        var mdp = new BlockMdp<RealVector>(Symmetries.Ring(9, horizon: 3), emission);

        (ExplorationResult<RealVector> result, double gap) = Explore(mdp, method, bound);

        gap.Should().BeLessThan(0.01);
        result.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void A_compass_under_a_bit_that_flips_is_covered_though_its_parity_makes_copies_too()
    {
        var mdp = new BlockMdp<RealVector>(Symmetries.Compass(2, horizon: 4), Emission.OneHot(16).WithDistractors(1, flip: 0.02));

        Explore(mdp, "PCE", bound: 100).Gap.Should().BeLessThan(0.01);
    }

    [Fact]
    public void A_learner_that_has_only_Fit_finds_them_too()
    {
        var mdp = new BlockMdp<RealVector>(Symmetries.Ring(5, horizon: 3), Emission.OneHot(5).WithDistractors(1, flip: 0));

        (new RandomRun(0, "", "", mdp, "PCE", Auto, 8000) { Learner = "ridge" }).Explore().Gap.Should().BeLessThan(0.01);
    }

    [Theory]
    [InlineData(Conditions.Card)]
    [InlineData(Conditions.Weather)]
    public void A_condition_that_is_state_is_covered_with_no_bound_and_no_warning(string look)
    {
        BlockMdp<RealVector> mdp = Conditions.Add(look, Symmetries.Ring(5, horizon: 3), conditions: 3);

        (ExplorationResult<RealVector> result, double gap) = Explore(mdp, "PCE", Auto);

        gap.Should().BeLessThan(0.01);
        result.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Cells_that_are_taken_for_each_other_are_joined() =>
        Joined([0, 1, 2, 3], [0, 1, 1, 0], [3, 2, 2, 3]).Should().Equal(0, 1, 1, 0);

    [Fact]
    public void One_pair_among_copies_that_are_otherwise_unlike_is_an_accident() =>
        Joined([0, 1, 2, 3], [0, 1, 0, 0], [2, 2, 2, 3]).Should().Equal(0, 1, 2, 3);

    [Fact]
    public void A_cell_that_the_other_copy_lacks_stays_alone()
    {
        int[][] copies = [[0, 1], [2, 3, 4]];

        Lookalikes.Joined([0, 1, 2, 3, 4], copies, [Takes(0, 1, 0, 1, 1), Takes(2, 3, 2, 3, 4)]).Should().Equal(0, 1, 0, 1, 2);
    }

    [Fact]
    public void No_union_gets_two_cells_of_one_copy() =>
        Joined(clusterOf: [0, 1, 2, 2], [0, 1, 0, 1], [2, 3, 2, 3]).Should().Equal(0, 1, 0);

    // Of the copies {0, 1} and {2, 3}.
    private static int[] Joined(int[] clusterOf, int[] inFirst, int[] inSecond) =>
        Lookalikes.Joined(clusterOf, [[0, 1], [2, 3]], [Takes(inFirst), Takes(inSecond)]);

    private static Dictionary<int, int> Takes(params int[] cells) => cells.Index().ToDictionary();

    private static (ExplorationResult<RealVector> Result, double Gap) Explore(
        BlockMdp<RealVector> mdp,
        string method,
        int bound
    ) => new RandomRun(0, "", "", mdp, method, bound, 20_000).Explore();
}
