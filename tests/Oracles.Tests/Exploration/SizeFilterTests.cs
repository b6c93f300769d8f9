using Oracles.Exploration;

namespace Oracles.Tests.Exploration;

public sealed class SizeFilterTests
{
    [Fact]
    public void A_slivers_policy_stays_once_it_is_the_only_one_to_reach_a_whole_state()
    {
        // Target 1 is a sliver of target 0's state, so either policy reaches both. Target 2 is a sliver of something else.
        double[][] chances =
        [
            [0.9, 0.9, 0],
            [0.01, 0.01, 0],
            [0, 0, 0.02],
        ];

        (int[] kept, double loss) = SizeFilter.Of(chances, bound: 1);

        kept.Should().ContainSingle().Which.Should().BeOneOf(0, 1);
        loss.Should().Be(0.02);
    }

    [Fact]
    public void The_pieces_of_a_state_count_together()
    {
        // Three pieces of 0.3 against a state of 0.5.
        double[] piece = [0.3, 0.3, 0.3, 0];

        SizeFilter.Of([piece, piece, piece, [0, 0, 0, 0.5]], bound: 1).Kept.Should().ContainSingle().Which.Should().NotBe(3);
    }

    [Theory]
    [InlineData(3, 0.0, 0, 1, 2)]
    [InlineData(2, 0.1, 0, 2)]
    [InlineData(1, 0.7, 0)]
    public void The_loss_is_against_the_best_policy_that_is_left(int bound, double loss, params int[] kept)
    {
        double[][] chances =
        [
            [1, 0.2, 0],
            [0.4, 0.5, 0],
            [0.1, 0, 0.8],
        ];

        SizeFilter.Of(chances, bound).Kept.Should().Equal(kept);
        SizeFilter.Of(chances, bound).Loss.Should().BeApproximately(loss, 1e-12);
    }
}
