using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>
/// A bit that starts at random and is only flipped, for learners that have only Fit. It is found at one step, and the ways that
/// this gives must then be carried to the others.
/// </summary>
public sealed class RetestTests
{
    // Without retests about half of the first row's runs lose 0.5 or 1 with no warning. In the others the bit is first taken
    // for a distractor. A tree also needs contrasts that are not exactly balanced.
    [Theory]
    [InlineData("PCR", "ridge", 8, 2000)]
    [InlineData("PCR", "ridge", 5, 1000)]
    [InlineData("PCE", "tree", 4, 1500)]
    public void Every_state_is_reached(string method, string learner, int horizon, int budget)
    {
        var mdp = new BlockMdp<RealVector>(RingAndBit(horizon), Emission.OneHot(6));

        IEnumerable<RandomRun> runs = Enumerable.Range(0, 6).Select(seed => new RandomRun(seed, "", "", mdp, method, 6, budget));

        runs.Max(run => (run with { Learner = learner }).Explore().Gap).Should().BeApproximately(0, 1e-9);
    }

    [Theory]
    [InlineData(50, false, true)]
    [InlineData(5, false, false)]
    [InlineData(50, true, false)]
    public void A_step_is_stale_once_the_ways_have_found_a_sizeable_cluster_before_it(int members, bool recognises, bool isStale)
    {
        ClusterModel<int> model = Pooled.Model(Enumerable.Range(0, 100).Select(episode => (episode, 0, 0)));
        var schedule = new FitSchedule<int>(model, step: 2);
        schedule.NoteReview();

        Pooled.Decode(model, 1, new Pooled.Cells(2, episode => episode < members ? 1 : 0, recognises));

        schedule.IsStale.Should().Be(isStale);
    }

    [Theory]
    [InlineData(true, 2)]
    [InlineData(false, 1)]
    public void Cells_that_were_joined_as_distractors_outlast_the_next_fit(bool hasDistractors, int cells)
    {
        ClusterModel<int> model = Pooled.Model(Enumerable.Range(0, 200).Select(episode => (0, episode % 2, episode / 2 % 2)));
        var learner = new StepLearner<int>(model, 2, new SingleOracle<int>(new TabularRegression<int>().Fit), bound: null);
        learner.Review(testsAll: true, sides: null, new());
        Pooled.Add(model, Enumerable.Range(0, 400).Select(episode => (0, episode % 2, episode / 2 % 2)));
        Pooled.Decode(model, 2, new Pooled.Cells(2, bit => bit, recognises: false));
        model.Replace(2, model[2].Regrouped([0, 0], doubtsUnions: true));
        model.IsControlled = true;
        model.HasDistractors = hasDistractors;

        learner.Review(testsAll: true, sides: null, new());

        model[2].Count.Should().Be(1);
        model[2].Names.Should().HaveCount(cells);
    }

    // One action goes round a ring of three, and the other flips the bit.
    private static HiddenModel RingAndBit(int horizon)
    {
        double[] To(int next) => [.. Enumerable.Range(0, 6).Select(state => state == next ? 1.0 : 0)];
        double[][] Rows(int state) => [To((state / 3 * 3) + ((state + 1) % 3)), To((state + 3) % 6)];
        return new(horizon, [0.5, 0, 0, 0.5, 0, 0], [[.. Enumerable.Range(0, 6).Select(Rows)]]);
    }
}
