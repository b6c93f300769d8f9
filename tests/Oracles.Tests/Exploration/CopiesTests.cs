using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>A few bits that persist, so that a run takes each of their values for a model apart.</summary>
public sealed class CopiesTests
{
    // Each action takes the two cells of a copy to its two next ones, the other way round.
    private static readonly Func<int, int, int> Swaps = (cell, action) => cell ^ action;

    [Theory]
    [InlineData("PCE")]
    [InlineData("PCR")]
    public void A_ring_under_a_bit_that_never_flips_is_not_vouched_for_by_a_table(string method)
    {
        var mdp = new BlockMdp<RealVector>(Symmetries.Ring(9, horizon: 3), Emission.OneHot(9).WithDistractors(1, flip: 0));
        var request = new ExplorationRequest { States = ExplorationRequest.AutoStates, Episodes = 8000 };
        var table = new TabularRegression<RealVector>();
        IResetRewardFreeRL<RealVector> explorer = method == "PCE" ? new Pce<RealVector>(table) : new Pcr<RealVector>(table);

        for (int seed = 0; seed < 3; seed++)
        {
            var context = new OracleContext { Seed = seed };
            ExplorationResult<RealVector> result = explorer.Explore(mdp, request, context);

            CoverEvaluation.Of(result.Cover, mdp, context).Gap.Should().BeGreaterThan(0.06);
            result.GapBound.Should().Be(1);
            result.WarningDetails.Select(warning => warning.Kind).Should().Equal(WarningKind.PersistentDistractors);
            result.WarningDetails[0].Figure.Should().BeApproximately(Math.Log(2), 1e-9);
        }
    }

    [Fact]
    public void Copies_whose_actions_differ_only_in_a_rare_outcome_are_covered_but_too_small_to_vouch_for()
    {
        HiddenModel hazard = ModelShapes.Hazard(horizon: 20, chance: 0.04, new Seed(0).CreateStream());
        var mdp = new BlockMdp<RealVector>(hazard, Emission.OneHot(2).WithDistractors(1, flip: 0));

        (ExplorationResult<RealVector> result, double gap) = Run(mdp, "PCR", ExplorationRequest.AutoStates).Explore();

        gap.Should().BeLessThan(0.05);
        result.WarningDetails.Select(warning => warning.Kind).Should().Equal(WarningKind.PersistentDistractors);
    }

    [Theory]
    [InlineData(6, false)]
    [InlineData(ExplorationRequest.AutoStates, true)]
    public void Copies_that_are_all_state_are_covered_and_a_bound_says_so(int bound, bool warns)
    {
        // Two rings of three, of which each episode starts in one.
        double[] To(int next) => [.. Enumerable.Range(0, 6).Select(state => state == next ? 1.0 : 0)];
        double[][] Rows(int state) => [To(state), To((state / 3 * 3) + ((state + 1) % 3))];
        var model = new HiddenModel(3, [.. Enumerable.Repeat(1.0 / 6, 6)], [[.. Enumerable.Range(0, 6).Select(Rows)]]);

        (ExplorationResult<RealVector> result, double gap) = Run(new(model, Emission.OneHot(6)), "PCE", bound).Explore();

        gap.Should().BeApproximately(0, 1e-9);
        result.Warnings.Any(warning => warning.Contains("give a bound on states")).Should().Be(warns);
    }

    [Fact]
    public void Three_parts_that_behave_alike_are_three_copies() => Count(6, Swaps).Should().Equal(3, 3, 3, 3, 3, 3);

    [Fact]
    public void A_part_whose_routes_meet_otherwise_is_no_copy() =>
        Count(6, (cell, action) => cell == 4 ? 4 : Swaps(cell, action)).Should().Equal(2, 2, 2, 2, 1, 1);

    [Fact]
    public void Parts_that_an_action_leads_between_are_one() =>
        Count(4, (cell, action) => cell == 0 && action == 1 ? 2 : Swaps(cell, action)).Should().Equal(1, 1, 1, 1);

    [Fact]
    public void Cells_that_no_action_affects_are_no_copies() => Count(2, (cell, _) => cell).Should().Equal(1, 1);

    [Theory]
    [InlineData(4, 2)]
    [InlineData(5, 1)]
    public void Flips_leave_copies_apart_until_they_are_half_as_frequent_as_stays(int flips, int copies) =>
        Count(4, Swaps, flips).Should().AllBeEquivalentTo(copies);

    // Two or more of six flip with a chance of 0.114, which is more than one in 16 pairs; three of nine with 0.053.
    [Theory]
    [InlineData(4, 2, 2)]
    [InlineData(6, 3, 1)]
    public void Flips_that_some_pair_would_show_by_chance_leave_copies_apart(int stays, int flips, int copies)
    {
        TransitionCounts[] counts = [new(1, 1, 4), Counts(4, Swaps, stays, flips), Counts(4, Swaps, stays, flips)];

        Find(counts, mayFlip: true).Of(3, 0).Should().Be(copies);
    }

    [Fact]
    public void One_outcome_joins_parts_that_may_not_flip() =>
        Find([new(1, 1, 4), Counts(4, Swaps, stays: 10, flips: 1)], mayFlip: false).Of(2, 0).Should().Be(1);

    // A cell is reached in a half of the episodes, and its state in all.
    [Theory]
    [InlineData(false, null, 0.5)]
    [InlineData(false, 3, 0.5)]
    [InlineData(false, 4, 0)]
    [InlineData(true, null, 0)]
    public void A_policy_loses_the_copies_that_its_state_lacks(bool areJoined, int? bound, double loss)
    {
        ClusterModel<int> model = Pooled.Model(
            Enumerable.Range(0, 80).Select(index => (index % 4, index / 4 % 2, Swaps(index % 4, index / 4 % 2)))
        );
        Array.ForEach([1, 2], step => Pooled.Decode(model, step, new Pooled.Cells(4, cell => cell)));
        int[][] states = areJoined ? [[0], [0, 1, 0, 1], [0, 1, 0, 1]] : null;

        CopyLoss cost = CopyLoss.Of(model, Doubt.Of(model, new()).Reach, states, lookalikes: null, bound);

        cost.Size.Should().BeApproximately(loss, 1e-6);
    }

    [Theory]
    [InlineData(3, 3)]
    [InlineData(8, 4)]
    public void Cells_that_stay_apart_need_tries_for_each_copy_up_to_four(int copies, int caution)
    {
        var model = new ClusterModel<int>(horizon: 2, actionCount: 2);
        var learner = new ModelLearner<int>(model, new TabularRegression<int>(), new WayInKinematics<int>(), null, new());
        learner.Turn(isControlled: false);

        learner.Noticed = new([[0], new int[copies], new int[copies]], 1, 1, IsWeak: false);

        learner.Caution.Should().Be(caution);
    }

    private static Copies Find(TransitionCounts[] counts, bool mayFlip) => new(counts, new(counts), mayFlip);

    // Of each cell of step 2.
    private static IEnumerable<int> Count(int cells, Func<int, int, int> next, int flips = 0)
    {
        Copies copies = Find([new(1, 1, cells), Counts(cells, next, stays: 10, flips)], mayFlip: true);
        return Enumerable.Range(0, cells).Select(cell => copies.Of(2, cell));
    }

    // Each pair has led so often to its own outcome, and so often to that of the next copy.
    private static TransitionCounts Counts(int cells, Func<int, int, int> next, int stays, int flips)
    {
        var counts = new TransitionCounts(cells, 2, cells);
        for (int pair = 0; pair < 2 * cells; pair++)
        {
            counts.Add(pair, next(pair / 2, pair % 2), stays);
            counts.Add(pair, (next(pair / 2, pair % 2) + 2) % cells, flips);
        }

        return counts;
    }

    private static RandomRun Run(BlockMdp<RealVector> mdp, string method, int bound) => new(0, "", "", mdp, method, bound, 8000);
}
