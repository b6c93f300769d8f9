using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Sampling;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>Environments that change during a run.</summary>
public sealed class DriftTests
{
    private static readonly Drift OfEnvironment = new(2, IsOfEnvironment: true);

    [Fact]
    public void Outcomes_that_come_in_order_show_it() =>
        Drift.In(Outcomes(100, number => number < 50), new()).Should().Be(OfEnvironment);

    [Fact]
    public void The_same_outcomes_in_turn_do_not() =>
        Drift.In(Outcomes(100, number => number % 2 == 0), new()).Should().BeNull();

    // Chances of 0.5 and then 0.6 correlate 0.087 with the ranks, which is 12 deviations here.
    [Fact]
    public void A_slight_change_does_not_however_sure() =>
        Drift.In(Outcomes(20_000, number => number % 10 < (number < 10_000 ? 5 : 6)), new()).Should().BeNull();

    // Each pair gives a χ² of 15, or 3.7 deviations, and each step twice that.
    [Fact]
    public void Pairs_that_are_too_few_tries_each_show_it_together()
    {
        static int[] Episode(int number) => [number % 4 / 2, number % 2, number < 40 ? 0 : 1];

        Drift.In(Pooled.ByParity(Enumerable.Range(0, 80).Select(Episode)), new()).Should().Be(OfEnvironment);
        Drift.In(Pooled.ByParity(Enumerable.Range(0, 20).Select(number => Episode(4 * number))), new()).Should().BeNull();
    }

    // The policies change with time, and with them the states that such a cluster holds.
    [Theory]
    [InlineData(true, 3)]
    [InlineData(false, null)]
    public void Past_the_first_step_only_distinct_clusters_count(bool isDistinct, int? step)
    {
        ClusterModel<int> model = Pooled.ByParity(Enumerable.Range(0, 100).Select(number => new[] { 0, 0, 0, 0, number / 50 }));
        Pooled.Decode(model, 2, new Pooled.Cells(2, each => each, isDistinct));

        (Drift.In(model, new())?.Step).Should().Be(step);
    }

    // The second step's one cluster leads to the first outcome and later to the second. It is entered by either action.
    [Theory]
    [InlineData(2, true)]
    [InlineData(100, false)]
    public void It_is_the_environments_unless_the_way_in_changed_with_it(int period, bool isOfEnvironment)
    {
        int[] Episode(int number) => [0, 2 * (number % period) / period, 0, 0, number / 50];
        ClusterModel<int> model = Pooled.ByParity(Enumerable.Range(0, 100).Select(Episode));
        Pooled.Decode(model, 2, new Pooled.Cells(2, each => each, true));

        Drift.In(model, new()).Should().Be(new Drift(3, isOfEnvironment));
    }

    [Theory]
    [InlineData(true, WarningKind.NotRepeatable)]
    [InlineData(false, WarningKind.ConfusedStates)]
    public void Either_kind_warns_where_nothing_else_does(bool isOfEnvironment, WarningKind kind)
    {
        Findings<int> findings = Pooled.Findings(drift: new(2, isOfEnvironment));
        var diagnosis = new Diagnosis<int>(findings, null, 0.05) { Limit = default, IsPpe = false, HasTriedEnough = true };

        diagnosis.Warnings().Should().ContainSingle().Which.Kind.Should().Be(kind);
        findings.GapBound.Should().Be(1);
    }

    [Theory]
    [InlineData("PCE")]
    [InlineData("PCR")]
    [InlineData("PPE")]
    public void States_that_look_the_same_are_not_taken_for_a_change(string method)
    {
        HiddenModel model = Symmetries.Compass(2, horizon: 4);
        var mdp = new BlockMdp<RealVector>(model, Faults.Aliased(model.StateCount, 0, 5));

        ExplorationResult<RealVector> result = new RandomRun(0, "", "", mdp, method, model.StateCount, 15_000).Explore().Result;

        result.WarningDetails.Select(warning => warning.Kind).Should().Equal(WarningKind.ConfusedStates);
    }

    // The first of two observations that were taken for one state is reset to before the second.
    [Fact]
    public void Resets_do_not_count()
    {
        var model = new ClusterModel<int>(2, 2);
        IEnumerable<Visit<int>> outcomes = Enumerable.Range(0, 100).Select(number => new Visit<int>(2, number / 50, number / 50));
        model.Add(new(default, [new Visit<int>(1, 0, Origins.Start), new(1, 1, Origins.Start), .. outcomes]), -1, new());
        Pooled.Decode(model, 2, new Pooled.Cells(2, each => each));

        model.Counts[1].Tries[0].Should().Be(100);
        Drift.In(model, new()).Should().BeNull();
    }

    [Theory]
    [InlineData(Faults.Curriculum, "PCE")]
    [InlineData(Faults.Curriculum, "PPE")]
    [InlineData(Faults.Switch, "PCR")]
    public void Actions_that_change_their_effects_are_named(string fault, string method)
    {
        HiddenModel model = Symmetries.Compass(2, horizon: 4);
        var mdp = new BlockMdp<RealVector>(model, Emission.OneHot(model.StateCount));
        ChangingMdp Changing() => fault == Faults.Switch ? Faults.Switching(mdp, 2, 300) : Faults.Sliding(mdp, 5000);
        var run = new RandomRun(0, "", "", mdp, method, model.StateCount, 5000) { Changing = Changing };

        ExplorationResult<RealVector> result = run.Explore().Result;

        result.WarningDetails.Should().ContainSingle().Which.Kind.Should().Be(WarningKind.NotRepeatable);
        result.GapBound.Should().Be(1);
    }

    // Here the mean keeps moving as the run gets further. Where it soon settles, as on a compass, a run may blame other causes.
    [Fact]
    public void A_running_normalisation_is_named_and_no_other_cause()
    {
        BlockMdp<RealVector> mdp = CombinationLock.Create(5, 0, new LessRunningMean(3));

        ExplorationResult<RealVector> result = new RandomRun(0, "", "", mdp, "PCE", 3, 1500).Explore().Result;

        result.Warnings.Should().ContainSingle().Which.Should().Contain("running normalisation");
    }

    private static ClusterModel<int> Outcomes(int tries, Func<int, bool> isFirst) =>
        Pooled.ByParity(Enumerable.Range(0, tries).Select(number => new[] { 0, 0, isFirst(number) ? 0 : 1 }));

    private sealed class LessRunningMean(int states) : VectorEmission(states)
    {
        private readonly int[] _seen = new int[states];

        public override void Emit(int step, int state, RandomStream random, Span<float> observation)
        {
            _seen[state]++;
            float all = _seen.Sum();
            for (int index = 0; index < observation.Length; index++)
            {
                observation[index] = (index == state ? 1 : 0) - (_seen[index] / all);
            }
        }
    }
}
