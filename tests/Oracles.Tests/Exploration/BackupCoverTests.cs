using Oracles.Exploration;
using Oracles.Regression;

namespace Oracles.Tests.Exploration;

public sealed class BackupCoverTests
{
    [Fact]
    public void Later_rounds_climb_the_ladder_on_which_one_round_stays_low()
    {
        // Alone, a round passes each of four rungs only if one of its 4 candidates, or a blind choice, is the climb: at most
        // (5/16)⁴, or 1%. With Γ a round gains a rung unless its candidates or roll-ins miss, about one time in five, so seven
        // more rounds gain those four 97 times in 100.
        ExplorationResult<int> result = new Pce<int>(
            new TabularRegression<int>(),
            Ladder.Setting with
            {
                Rounds = 8,
                Samples = 250,
            }
        ).Explore(Ladder.Mdp, new() { States = 3 }, new() { Threads = 1 });

        Ladder.HighestRung(result.Rounds[0]).Should().BeLessThan(Ladder.Horizon - 1);
        Ladder.Prize(result.Rounds[0]).Should().BeLessThanOrEqualTo(0.5);
        Ladder.HighestRung(result.Cover).Should().BeGreaterThanOrEqualTo(Ladder.Horizon - 1);
        Ladder.Prize(result.Cover).Should().Be(1);
    }
}
