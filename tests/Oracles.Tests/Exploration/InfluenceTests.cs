using Oracles.Exploration;
using Oracles.Planning;

namespace Oracles.Tests.Exploration;

/// <summary>The test on exact counts. Cell 2 s + b is state s with the bit b, and action a leads to state a modulo 2.</summary>
public sealed class InfluenceTests
{
    private const int Actions = 4;

    // Of 100 tries, how many leave the bit as it is.
    private delegate int Stays(int state, int bit, int action);

    [Fact]
    public void A_bit_that_moves_by_itself_shows_none() => Shows((_, bit, _) => 70 + (20 * bit), steps: 20).Should().BeFalse();

    // The chances are 0.76 and 0.84. Each table then gives about 1 to 2 deviations, and those of twenty steps add up.
    [Fact]
    public void A_pull_by_the_action_shows() => Shows((_, _, action) => action < 2 ? 76 : 84, steps: 20).Should().BeTrue();

    [Fact]
    public void A_pull_by_the_new_state_shows() =>
        Shows((_, bit, action) => bit == action % 2 ? 84 : 76, steps: 20).Should().BeTrue();

    [Fact]
    public void A_pull_by_the_old_state_shows() => Shows((state, bit, _) => bit == state ? 84 : 76, steps: 20).Should().BeTrue();

    [Fact]
    public void A_slighter_pull_shows_only_over_many_steps()
    {
        static int Pulled(int state, int bit, int action) => bit == state ? 83 : 77;

        (Shows(Pulled, steps: 1), Shows(Pulled, steps: 10)).Should().Be((false, true));
    }

    [Fact]
    public void One_table_that_is_far_off_does_not_outweigh_the_rest()
    {
        TransitionCounts odd = Counts((state, bit, action) => state + bit + action == 0 ? 10 : 80);

        Shows([odd, .. Enumerable.Repeat(Counts((_, _, _) => 80), 2)]).Should().BeFalse();
    }

    [Fact]
    public void The_order_of_a_states_cells_says_nothing()
    {
        // State 1 numbers its cells the other way round, before the move and after it.
        TransitionCounts swapped = Counts((state, _, action) => state == action % 2 ? 90 : 10);

        Shows([.. Enumerable.Repeat(swapped, 20)]).Should().BeFalse();
    }

    [Fact]
    public void Twins_in_one_state_are_no_influence()
    {
        // Cells 4 and 5 double those of state 1, and are entered as often.
        var counts = new TransitionCounts(4, 2, 6);
        for (int pair = 0; pair < 8; pair++)
        {
            int[] firsts = pair % 2 == 0 ? [0, 0] : [2, 4];
            Array.ForEach(firsts, first => counts.Add(pair, first + (pair / 2 % 2), 90));
            Array.ForEach(firsts, first => counts.Add(pair, first + 1 - (pair / 2 % 2), 10));
        }

        Influence.Shows([counts], [[0, 0, 1, 1], [0, 0, 1, 1, 1, 1]], new()).Should().BeFalse();
    }

    [Fact]
    public void A_value_that_one_state_has_not_shown_is_not_paired_with_another()
    {
        // State 0 has been tried only with the bit 0, and state 1 only with the bit 1.
        var counts = new TransitionCounts(4, 1, 4);
        counts.Add(0, 0, 100);
        counts.Add(3, 1, 100);

        Shows([counts]).Should().BeFalse();
    }

    private static bool Shows(Stays stays, int steps) => Shows([.. Enumerable.Repeat(Counts(stays), steps)]);

    private static bool Shows(TransitionCounts[] counts) =>
        Influence.Shows(counts, [.. Enumerable.Repeat<int[]>([0, 0, 1, 1], counts.Length + 1)], new());

    private static TransitionCounts Counts(Stays stays)
    {
        var counts = new TransitionCounts(4, Actions, 4);
        for (int pair = 0; pair < counts.Tries.Length; pair++)
        {
            (int state, int bit, int action) = (pair / Actions / 2, pair / Actions % 2, pair % Actions);
            counts.Add(pair, (2 * (action % 2)) + bit, stays(state, bit, action));
            counts.Add(pair, (2 * (action % 2)) + 1 - bit, 100 - stays(state, bit, action));
        }

        return counts;
    }
}
