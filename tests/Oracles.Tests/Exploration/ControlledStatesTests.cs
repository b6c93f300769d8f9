using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>Which cells PPE takes for one state, and what it admits while it cannot know.</summary>
public sealed class ControlledStatesTests
{
    [Fact]
    public void Tries_that_favoured_an_action_under_one_value_of_a_bit_do_not_make_it_a_state()
    {
        // Clusters 0 and 1 are one state under a bit that never flips. Action a leads to state a: clusters 2a and 2a + 1.
        TransitionCounts start = new(1, 1, 2),
            onward = new(2, 2, 4);
        start.Add(0, 0, 500);
        start.Add(0, 1, 500);
        foreach ((int bit, int action, int tries) in new[] { (0, 0, 900), (0, 1, 100), (1, 0, 100), (1, 1, 900) })
        {
            onward.Add((2 * bit) + action, (2 * action) + bit, tries);
        }

        // A third state is entered by both actions, where the raw counts would tie the bit to the action.
        var last = new TransitionCounts(4, 2, 2);
        foreach (int pair in Enumerable.Range(0, 8))
        {
            last.Add(pair, pair / 2 % 2, pair / 2 % 2 == pair % 2 ? 900 : 100);
        }

        int[][] states = ControlledStates.Of([start, onward, last], new());

        states[1].Should().Equal(0, 0);
        states[2].Should().Equal(0, 0, 1, 1);
        states[3].Should().Equal(0, 0);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    public void A_cell_with_no_way_in_joins_the_state_whose_certain_way_out_it_shares(int leadsTo, int state)
    {
        // Action a leads to cell a of step 2, and from there both actions lead to cell a of step 3. Cell 2 was kept only as it left.
        TransitionCounts[] counts = [new(1, 1, 1), new(1, 2, 3), new(3, 2, 3)];
        counts[0].Add(0, 0, 60);
        foreach (int cell in new[] { 0, 1 })
        {
            counts[1].Add(cell, cell, 30);
            counts[2].Add(2 * cell, cell, 30);
            counts[2].Add((2 * cell) + 1, cell, 30);
        }

        counts[2].Add(2 * 2, leadsTo, 5);

        ControlledStates.At(counts[1], counts[2], Profile.Tolerance(new(), counts.Length)).Should().Equal(0, 1, state);
    }

    [Theory]
    [InlineData(2, 2, 0.5 * 12 / 16)]
    [InlineData(6, 2, 0.25 * 8 / 16)]
    [InlineData(8, 8, 0)]
    public void A_union_may_cost_its_lesser_cells_until_each_action_has_had_sixteen_tries(int first, int second, double loss)
    {
        // So many tries of each action in each of two first cells.
        ClusterModel<int> model = Pooled.Model(
            from cell in Enumerable.Repeat(0, first).Concat(Enumerable.Repeat(1, second))
            from action in Enumerable.Range(0, 2)
            select (cell, action, 0)
        );
        Pooled.Decode(model, 1, new Pooled.Cells(2, cell => cell));
        model.Replace(1, model[1].Regrouped([0, 0], doubtsUnions: true));

        UntestedUnions.Of(model, Doubt.Of(model, new()), new()).Joined.Size.Should().BeApproximately(loss, 1e-9);
    }

    [Fact]
    public void A_lock_whose_last_states_are_still_joined_is_not_vouched_for()
    {
        // The episodes range over those at which the last two steps are parted, so both ends occur.
        (double Gap, bool Warns)[] runs =
        [
            .. Enumerable
                .Range(0, 50)
                .Select(seed =>
                {
                    BlockMdp<RealVector> mdp = CombinationLock.Create(7, seed, Emission.OneHot(3));
                    ExplorationResult<RealVector> result = new Ppe<RealVector>(new Unsure()).Explore(
                        mdp,
                        new() { Episodes = 800 + (12 * seed) },
                        new() { Seed = seed, Threads = 1 }
                    );
                    return (Oracles.Evaluation.CoverEvaluation.Of(result.Cover, mdp, samples: 8).Gap, result.Warnings.Count > 0);
                }),
        ];

        runs.Where(run => run.Gap > 0.05).Should().NotBeEmpty().And.OnlyContain(run => run.Warns);
        runs.Should().Contain(run => !run.Warns);
    }

    // Its cells are the one-hot coordinates. It recognises none, so PPE joins them until the ways part them.
    private sealed record Unsure(int Outputs = 0)
        : IOneContextRegression<RealVector>,
            IJointPredictor<RealVector>,
            ICellDecoder<RealVector>
    {
        public int Cells => 3;

        public IPredictor<RealVector> Fit(OneContextData<RealVector> data, OracleContext context) =>
            throw new NotSupportedException();

        public IJointPredictor<RealVector> FitJointly(
            IReadOnlyList<OneContextData<RealVector>> datasets,
            OracleContext context
        ) => new Unsure(datasets.Count);

        public void Predict(ReadOnlySpan<RealVector> contexts, Span<double> predictions) => predictions.Clear();

        public void Decode(ReadOnlySpan<RealVector> contexts, Span<int> cells) =>
            contexts.ToArray().Select(context => context.Span.IndexOf(1f)).ToArray().CopyTo(cells);
    }
}
