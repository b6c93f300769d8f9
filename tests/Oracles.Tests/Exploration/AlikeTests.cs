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

    // About nine runs in ten succeed, so three failures in eight have a chance of 4%.
    [Fact]
    public void The_good_states_of_a_lock_are_mostly_parted()
    {
        static HiddenModel Lock(int seed) => CombinationLock.Create(6, seed, Emission.OneHot(3)).Model;

        var runs = Enumerable.Range(0, 8).Select(seed => Run(Lock(seed), "cross", 20_000, seed)).ToArray();

        runs.Count(run => run.Gap < 0.05).Should().BeGreaterThanOrEqualTo(6);
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 2)]
    public void The_last_tests_sort_a_distinct_cluster_as_the_step_before_does(bool mayBeLast, int cells)
    {
        ClusterModel<int> model = Pooled.Model(Enumerable.Range(0, 80).Select(each => (each % 2, 0, each % 2)), dimension: 1);
        Pooled.Decode(model, 1, new Pooled.Cells(2, seen => seen));
        Pooled.Decode(model, 2, new Pooled.Cells(1, _ => 0));
        var tests = new StepTests<int>(model, 2, new TabularRegression<int>(), new(model, 2), sample: [], byCell: true);

        tests.Run(needsTest: _ => false, mayBeLast, new()).Split.Cells.Should().Be(cells);
    }

    private static (ExplorationResult<RealVector> Result, double Gap) Run(HiddenModel model, string look, int cap, int seed) =>
        new RandomRun(seed, "", look, new(model, new Alike(look, [0, 0, 2])), "PCE", 3, cap).Explore();
}
