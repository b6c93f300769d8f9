using Oracles.Exploration;
using Oracles.Planning;

namespace Oracles.Tests.Exploration;

/// <summary>A fit on few samples may recognise two states as one cell.</summary>
public sealed class EarlyFitTests
{
    [Theory]
    [InlineData(2, true)]
    [InlineData(12, false)]
    public void Distinct_clusters_yield_to_a_fit_that_is_as_good_if_one_of_them_rested_on_few_samples(int early, bool yields)
    {
        // Each action leads to its own value, so all decoders of the two explain the ways equally well.
        ClusterModel<int> model = Pooled.Model([.. Enumerable.Repeat((0, 0, 0), 20), .. Enumerable.Repeat((0, 1, 1), early)]);
        var learner = new StepLearner<int>(model, 2, new RecognisesOnlyAtFirst(), bound: null);
        learner.Update(reachesHorizon: true, new());
        model[2].Indistinct.Should().Be(0);
        Pooled.Add(model, Enumerable.Repeat((0, 1, 1), 200));

        learner.Update(reachesHorizon: true, new())?.Last();

        model[2].Indistinct.Should().Be(yields ? 2 : 0);
    }

    // The second cell of step 8 was fitted on one sample, and took in both live states. That lost 0.25 with no warning.
    [Fact]
    public void A_lock_whose_live_states_lie_within_the_noise_of_the_dead_one_is_solved() =>
        (RandomRun.Draw(110_172).InFeatures() with { Budget = 8000 }).Explore().Gap.Should().Be(0);

    private sealed class RecognisesOnlyAtFirst : IOneContextRegression<int>
    {
        private int _fits;

        public IPredictor<int> Fit(OneContextData<int> data, OracleContext context) => Predictor.FitOne(this, data, context);

        public IJointPredictor<int> FitJointly(IReadOnlyList<OneContextData<int>> datasets, OracleContext context) =>
            new CellPredictor<int>(new Pooled.Cells(2, seen => seen, recognises: _fits++ == 0), new double[2 * datasets.Count]);
    }
}
