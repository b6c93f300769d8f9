using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>The oracle at first recognises two states as one.</summary>
public sealed class AlikeTests
{
    // The only action chooses among three states, so no way out can tell them apart.
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_run_that_cannot_part_them_says_so(int seed)
    {
        double[][] choices = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
        var hidden = new HiddenModel(2, [0, 0, 1], [choices, choices, choices]);

        (ExplorationResult<RealVector> result, double gap) = Run(hidden, "rings", 1000, seed);

        gap.Should().BeGreaterThan(0.2).And.BeLessThanOrEqualTo(result.GapBound);
        result.WarningDetails.Select(warning => warning.Kind).Should().Contain(WarningKind.ConfusedStates);
    }

    // Where the two have one right action at the fourth step, nothing parts them there or lends the fifth a sorting.
    [Fact]
    public void The_good_states_of_a_lock_are_parted_beyond_a_step_that_has_no_need_to()
    {
        static HiddenModel Lock(int seed) => CombinationLock.Create(6, seed, Emission.OneHot(3)).Model;
        static int Right(HiddenModel model, int state) =>
            Enumerable.Range(0, 10).Single(action => model.Transition(4, state, action)[2] == 0);

        IEnumerable<int> seeds = Enumerable.Range(0, 200).Where(seed => Right(Lock(seed), 0) == Right(Lock(seed), 1)).Take(3);
        double[] gaps = [.. seeds.Select(seed => Run(Lock(seed), "cross", 20_000, seed).Gap)];

        gaps.Should().HaveCount(3).And.OnlyContain(gap => gap < 0.05);
    }

    [Theory]
    [InlineData(128, null, true)]
    [InlineData(129, null, false)]
    [InlineData(129, 200, true)]
    public void With_no_bound_many_clusters_are_not_distrusted(int clusters, int? bound, bool canDistrust)
    {
        ClusterModel<int> model = Pooled.Model(Enumerable.Range(0, clusters).Select(each => (0, 0, each)));
        Pooled.Decode(model, 2, new Pooled.Cells(clusters, seen => seen));

        new StepLearner<int>(model, 2, new TabularRegression<int>(), bound).CanDistrust.Should().Be(canDistrust);
    }

    private static (ExplorationResult<RealVector> Result, double Gap) Run(HiddenModel model, string look, int cap, int seed) =>
        new RandomRun(seed, "", look, new(model, new Alike(look, [0, 0, 2])), "PCE", 3, cap).Explore();
}
