using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>Hundreds of plain states, of which the dealer's card is a part that looks like a distractor.</summary>
public sealed class BlackjackTests
{
    private static readonly BlockMdp<RealVector> Game = Blackjack.Create(horizon: 3);

    [Fact]
    public void The_deal_has_the_chances_of_an_endless_deck()
    {
        // Two tens under a ten are the likeliest deal. There are 17 hard sums and 10 soft ones, under each of 10 cards.
        Game.Model.Initial.ToArray().Max().Should().BeApproximately(Math.Pow(4.0 / 13, 3), 1e-9);
        Game.Model.Initial.ToArray().Count(chance => chance > 0).Should().Be(270);
    }

    [Theory]
    [InlineData(ExplorationRequest.AutoStates)]
    [InlineData(700)]
    public void A_run_that_can_vouch_for_the_cells_keeps_them_apart(int bound)
    {
        ExplorationResult<RealVector> result = Explore(bound, episodes: 60_000);

        result.Warnings.Should().BeEmpty();
        result.Cost.Episodes.Should().BeLessThan(40_000);
        CoverEvaluation.Of(result.Cover, Game, new(), samples: 8).Gap.Should().BeLessThanOrEqualTo(result.GapBound);
    }

    // At this tolerance the run cannot vouch for the cells, so it joins them into a few dozen states, of which it is less sure.
    [Fact]
    public void A_run_that_joined_them_to_no_avail_parts_them_again() =>
        Explore(bound: 700, episodes: 15_000, epsilon: 0.01).Cover[3].Count.Should().BeGreaterThan(450);

    private static ExplorationResult<RealVector> Explore(int bound, long episodes, double epsilon = 0.05) =>
        new Pce<RealVector>(new LinearDecoderRegression(bound)).Explore(
            Game,
            new() { States = bound, Episodes = episodes },
            new() { Epsilon = epsilon }
        );
}
