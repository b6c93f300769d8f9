using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>Observations that are taken for those of another state.</summary>
public sealed class MisreadingTests
{
    // With shifts of ±½ for one try of four and none for the rest, the centred shifts are ±⅜ and ∓⅛.
    // The product is ⅜ + (−1 + 2)/8 = ½ if that try has the first outcome, as in half of the deals, and else −½.
    [Fact]
    public void The_score_has_the_variance_of_all_deals()
    {
        var score = ShiftScore.Of([new([1, 0], [0.5, -0.5]), new([1, 2], [0, 0])]);

        score.Product.Should().BeApproximately(0.5, 1e-12);
        score.Variance.Should().BeApproximately(0.25, 1e-12);
        score.Squares.Should().BeApproximately((2 * 9.0 / 64) + (3 * 2.0 / 64), 1e-12);
    }

    [Fact]
    public void One_rare_outcome_of_one_rare_way_is_no_evidence()
    {
        var score = ShiftScore.Of([new([1, 0], [1, -1]), new([0, 999], [0, 0])]);

        (score.Product / Math.Sqrt(score.Variance)).Should().BeGreaterThan(30);
        score.Evidence.Should().BeLessThan(3);
    }

    // Each action leads to its own state, which is then kept. One visit in ten looks like the other state.
    // The slope takes the other state's outcomes as counted, a tenth of which are wrong too, so it is over by 1/0.9 or so.
    [Fact]
    public void The_loss_is_a_quarter_of_the_misreadings_of_an_episode()
    {
        Loss loss = Misreading.Of(Model(rareGoOnAsTheyLook: false), new());

        loss.Step.Should().Be(2);
        loss.Size.Should().BeInRange(0.25 * 0.1 * 2, 0.25 * 0.15 * 2);
    }

    [Fact]
    public void Rare_outcomes_that_go_on_as_they_look_cost_nothing() =>
        Misreading.Of(Model(rareGoOnAsTheyLook: true), new()).Should().Be(Loss.None);

    [Theory]
    [InlineData("PCE")]
    [InlineData("PCR")]
    [InlineData("PPE")]
    public void A_sensor_that_is_wrong_one_time_in_ten_is_named(string method)
    {
        (ExplorationResult<RealVector> result, double gap) = OnCompass(Faults.Wrong, 0.1, method);

        gap.Should().BeGreaterThan(0.06);
        result.WarningDetails.Should().Contain(warning => warning.Kind == WarningKind.ConfusedStates);
        result.GapBound.Should().BeGreaterThan(gap / 2);
    }

    [Theory]
    [InlineData(Faults.Wrong)]
    [InlineData(Faults.Blank)]
    public void One_that_fails_too_seldom_to_matter_is_not(string fault)
    {
        (ExplorationResult<RealVector> result, double gap) = OnCompass(fault, 0.005, "PCE");

        gap.Should().BeLessThan(0.05);
        result.Warnings.Should().BeEmpty();
    }

    private static (ExplorationResult<RealVector> Result, double Gap) OnCompass(string fault, double chance, string method)
    {
        HiddenModel model = Symmetries.Compass(3, horizon: 5);
        var mdp = new BlockMdp<RealVector>(model, Faults.Sensor(fault, model.StateCount, chance));
        return new RandomRun(0, "", "", mdp, method, 2 * model.StateCount, 15_000).Explore();
    }

    private static ClusterModel<int> Model(bool rareGoOnAsTheyLook)
    {
        int[] Episode(int number)
        {
            int state = number % 2;
            int seen = number % 20 < 2 ? 1 - state : state;
            return [0, state, seen, 0, rareGoOnAsTheyLook ? seen : state];
        }

        return Pooled.ByParity(Enumerable.Range(0, 1000).Select(Episode));
    }
}
