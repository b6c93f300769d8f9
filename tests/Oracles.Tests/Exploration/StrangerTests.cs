using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>Visits that an oracle puts in a distinct cluster without recognising them.</summary>
public sealed class StrangerTests
{
    [Theory]
    [InlineData(4, 0.25)]
    [InlineData(1, 0)]
    public void An_outcome_is_unknown_if_only_strangers_have_shown_it_and_their_cluster_is_distinct(int others, double share)
    {
        // Odd values are in cell 1, where only 1 is recognised. Action 0 has one stranger in four tries, and no other way there.
        ClusterModel<int> model = Pooled.Model([
            .. Enumerable.Repeat((0, 0, 0), 3),
            (0, 0, 3),
            (0, 1, 5),
            .. Enumerable.Repeat((0, 1, 1), others),
        ]);
        Pooled.Decode(model, 2, new Pooled.Cells(2, value => value % 2, value => value < 2));

        Strangers.Shares(model, 1).Should().Equal(share, 0);
    }

    // Taking strangers for members, this lost eight locks with a bound of 0.
    [Fact]
    public void States_that_came_too_seldom_for_a_cell_are_sought_again()
    {
        var mdp = new BlockMdp<int>(SmallDifferences.ManyLocks(40, 4), Emission.From((_, state, _) => state));

        ExplorationResult<int> result = new Pcr<int>(new Wary()).Explore(mdp, new() { States = 41 }, new() { Seed = 4 });

        result.Gap(mdp).Should().BeLessThanOrEqualTo(0.05);
        result.Warnings.Should().BeEmpty();
    }

    // A table that puts the values which it saw under ten times with the commonest.
    private sealed class Wary : IOneContextRegression<int>
    {
        public IPredictor<int> Fit(OneContextData<int> data, OracleContext context) => Predictor.FitOne(this, data, context);

        public IJointPredictor<int> FitJointly(IReadOnlyList<OneContextData<int>> datasets, OracleContext context)
        {
            var counts = datasets[0].Contexts.ToArray().CountBy(value => value).OrderByDescending(value => value.Value);
            int[] values = [.. counts.Where((value, rank) => rank == 0 || value.Value >= 10).Select(value => value.Key)];
            int CellOf(int value) => Array.IndexOf(values, value);
            var decoder = new Pooled.Cells(values.Length, value => Math.Max(0, CellOf(value)), value => CellOf(value) >= 0);
            return new CellPredictor<int>(decoder, new double[values.Length * datasets.Count]);
        }
    }
}
