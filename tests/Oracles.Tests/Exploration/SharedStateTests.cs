using System.Numerics.Tensors;
using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>Oracles and environments that share what they should keep apart, in runs that nobody checked them for.</summary>
public sealed class SharedStateTests
{
    [Theory]
    [InlineData(1000, 0, false)]
    [InlineData(1000, 40, false)]
    [InlineData(1000, 100, true)]
    [InlineData(4, 1, false)]
    [InlineData(4, 2, true)]
    public void A_decoder_may_change_its_mind_on_one_sample_or_one_in_twenty(int samples, int changed, bool differs)
    {
        int below = 0;
        ClusterModel<int> model = Pooled.Model(Enumerable.Range(0, samples).Select(number => (0, 0, number)));
        Pooled.Decode(model, 2, new Pooled.Cells(2, each => each < below ? 1 : 0));

        below = changed;

        Rereading.StepsThatDiffer(model, new()).Should().Equal(differs ? [2] : []);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void An_oracle_that_trains_one_model_on_and_on_is_named_unless_it_returns_copies(bool resets, bool copies)
    {
        BlockMdp<RealVector> mdp = DeepSea.Create(5, 0, Emission.OneHot(5), windy: false);
        var oracle = new OnlineTable(copies);
        IResetRewardFreeRL<RealVector> explorer = resets ? new Pcr<RealVector>(oracle) : new Pce<RealVector>(oracle);

        ExplorationResult<RealVector> result = explorer.Explore(mdp, new() { States = 5, Episodes = 3000 }, new());

        (result.Gap(mdp) > 0.05).Should().Be(!copies);
        (result.GapBound == 1).Should().Be(!copies);
        result.Warnings.Select(warning => warning.Contains("a model of its own")).Should().Equal(copies ? [] : [true]);
    }

    [Fact]
    public void A_decoder_that_centres_each_batch_is_noticed()
    {
        ClusterModel<int> model = Pooled.Model(Enumerable.Range(0, 250).Select(number => (0, 0, number % 2)));
        Pooled.Decode(model, 2, new AboveTheMean());

        model[2].Sizes.Should().Equal(125, 125);
        Rereading.StepsThatDiffer(model, new()).Should().Equal(2);
    }

    [Fact]
    public void That_alone_makes_the_bound_one()
    {
        Pooled.Findings().GapBound.Should().BeLessThan(0.05);
        Pooled.Findings(rereadSteps: [2]).GapBound.Should().Be(1);
    }

    // Side by side, the moves of all episodes add up, and nearly every one ends at the wall.
    [Theory]
    [InlineData(EpisodeConcurrency.Interleaved, true)]
    [InlineData(EpisodeConcurrency.OneAtATime, false)]
    public void Episodes_that_share_their_state_are_noticed_if_they_run_side_by_side(EpisodeConcurrency concurrency, bool warns)
    {
        int shared = 0;
        var environment = new Scripted<int>(2, 4, (step, action, _) => shared = step == 1 ? 0 : Math.Min(5, shared + 1 + action))
        {
            Concurrency = concurrency,
        };

        ExplorationResult<int> result = new Pce<int>(new TabularRegression<int>()).Explore(environment, new(), new());

        result.WarningDetails.Select(warning => warning.Kind).Should().Equal(warns ? [WarningKind.NotRepeatable] : []);
    }

    private sealed class AboveTheMean : ICellDecoder<int>
    {
        public int Cells => 2;

        public void Decode(ReadOnlySpan<int> contexts, Span<int> cells)
        {
            double mean = contexts.ToArray().Average();
            contexts.ToArray().Select(each => each > mean ? 1 : 0).ToArray().CopyTo(cells);
        }
    }

    private sealed class OnlineTable(bool copies) : IOneContextRegression<RealVector>, ITwoContextRegression<RealVector>
    {
        private readonly Dictionary<(int, int), (double Sum, int Count)> _table = [];

        public IPredictor<RealVector> Fit(OneContextData<RealVector> data, OracleContext context)
        {
            Func<int, int, double> mean = Train(data.Contexts.ToArray().Select(each => (Cell(each), 0)), data.Labels);
            return Predictor.From<RealVector>(each => mean(Cell(each), 0));
        }

        public IPairPredictor<RealVector> Fit(TwoContextData<RealVector> data, OracleContext context)
        {
            IEnumerable<(int, int)> cells = data.First.ToArray().Select(Cell).Zip(data.Second.ToArray().Select(Cell));
            Func<int, int, double> mean = Train(cells, data.Labels);
            return Predictor.FromPair<RealVector>((first, second) => mean(Cell(first), Cell(second)));
        }

        private static int Cell(RealVector context) => TensorPrimitives.IndexOfMax(context.Span);

        private Func<int, int, double> Train(IEnumerable<(int, int)> cells, ReadOnlyMemory<double> labels)
        {
            foreach (((int, int) cell, double label) in cells.Zip(labels.ToArray()))
            {
                (double sum, int count) = _table.GetValueOrDefault(cell);
                _table[cell] = (sum + label, count + 1);
            }

            Dictionary<(int, int), (double Sum, int Count)> table = copies ? new(_table) : _table;
            return (first, second) => table.TryGetValue((first, second), out var own) ? own.Sum / own.Count : 0;
        }
    }
}
