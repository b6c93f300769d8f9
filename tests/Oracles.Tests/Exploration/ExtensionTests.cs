using Oracles.Exploration;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>EPCE, EPCR and their clustering, line by line.</summary>
public sealed class ExtensionTests
{
    private const int Samples = 1000;

    private static readonly TabularRegression<int> Table = new();
    private static readonly IPolicy<int>[] Zero = [Policy.From<int>(2, (_, _) => 0)],
        One = [Policy.From<int>(2, (_, _) => 1)];

    // The observation at step 2 is the first action; at step 3 it is 2 + that, whatever is done.
    private static readonly BlockMdp<int> Fork = new(
        new(3, [1, 0, 0, 0], [To(0, 1), To(0, 1), To(2, 2), To(3, 3)], [To(2, 2), To(3, 3), To(2, 2), To(3, 3)]),
        Cases.Visible
    );

    private readonly List<(int[] First, int[] Second, double[] Labels)> _fits = [];

    [Fact]
    public void A_reward_is_a_tent_in_the_sup_norm_around_each_candidate_that_is_far_from_all_earlier_centres()
    {
        var signatures = new StackedPredictor<(double, double)>([
            Predictor.From<(double X, double)>(point => point.X),
            Predictor.From<(double, double Y)>(point => point.Y),
        ]);

        // The second is exactly γ′ from the first, and the last is near the third alone.
        (double, double)[] candidates = [(0.5, 0.5), (0.625, 0.375), (0.5, 0.75), (0.5, 0.875)],
            probes = [(0.5, 0.5), (0.625, 0.375), (0.25, 0.625), (0.5, 1), (0, 0.125)];
        IEnumerable<double[]> Rewards(PrintedSetting setting) =>
            TentRewards
                .Choose(signatures, candidates, setting, scale: 0.25)
                .Select(reward => Array.ConvertAll(probes, probe => reward.Predict(probe)));

        Rewards(new() { RewardWidth = 0.5, Separation = 0.125 })
            .Should()
            .SatisfyRespectively(
                first => first.Should().Equal(1, 0.75, 0.5, 0, 0),
                second => second.Should().Equal(0.5, 0.25, 0.5, 0.5, 0)
            );
        Rewards(new())
            .Should()
            .SatisfyRespectively(
                first => first.Should().Equal(1, 0.5, 0, 0, 0),
                second => second.Should().Equal(0, 0, 0, 0.5, 0)
            );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Only_the_backup_cover_finds_a_state_that_the_cover_misses(bool resets)
    {
        IEnumerable<int> Ends(IPolicy<int>[] backupCover) =>
            Extend(resets, backupCover).Select(policy => 2 + policy.Act(1, 0, new Seed(0).CreateStream()));

        Ends([]).Should().ContainSingle();
        Ends(One).Should().BeEquivalentTo([2, 3]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_dataset_mixes_the_two_covers_evenly_and_in_no_order(bool resets)
    {
        Extend(resets, One);

        // Step 1 has one state. EPCR's contexts follow its 16 test observations, which may be uneven, but not by order.
        var mixed = _fits.Where(fit => fit.First.Distinct().Count() > 1).ToList();
        mixed.Should().HaveCount(resets ? (16 * 2) + (2 * 2) : 2 + (2 * 2));
        foreach ((int[] first, _, double[] labels) in mixed)
        {
            foreach (double[] column in new[] { Array.ConvertAll(first, state => state % 2.0), labels })
            {
                column[..(Samples / 2)]
                    .Average()
                    .Should()
                    .BeApproximately(column[(Samples / 2)..].Average(), 2 * Cases.Tolerance(Samples));
            }
        }

        mixed
            .Where(fit => fit.First[0] < 2)
            .Should()
            .AllSatisfy(fit => fit.First.Average().Should().BeApproximately(0.5, Cases.Tolerance(Samples)));
    }

    [Fact]
    public void Fake_transitions_are_independent_of_real_ones_and_of_the_other_actions()
    {
        Extend(resets: false, One);

        // A fake x′ follows its x half of the time, so three pairs in four look real.
        _fits[0]
            .First.Zip(_fits[0].Second, (first, second) => second == first + 2 ? 1.0 : 0)
            .Average()
            .Should()
            .BeApproximately(0.75, Cases.Tolerance(Samples));
        _fits[0].Labels.Should().NotEqual(_fits[1].Labels);
        _fits[0].First.Should().NotEqual(_fits[1].First);
    }

    [Theory]
    [InlineData(false, (2 * 2 * 2 * 10) + (3 * 2 * 10) + (2 * (3 + 1)))]
    [InlineData(true, (2 * 3 * 2 * 10) + (3 * 2 * 10) + (2 * (3 + 1)))]
    public void The_least_budget_is_one_round_with_one_policy_a_step(bool resets, long least)
    {
        // Over two steps: the kinematics' 2 or m datasets an action, PSDP's 1 + 2, and m + n more.
        var setting = new PrintedSetting
        {
            Samples = 10,
            TestObservations = 3,
            Candidates = 1,
            Rounds = 1,
        };
        IResetRewardFreeRL<int> explorer = resets ? new Pcr<int>(Table, setting) : new Pce<int>(Table, setting);

        ExplorationResult<int> result = explorer.Explore(Fork, new() { States = 2, Episodes = least }, new());

        (result.Cost.Queries, result.Warnings.Count).Should().Be((least, 0));
        explorer
            .Invoking(each => each.Explore(Fork, new() { States = 2, Episodes = least - 1 }, new()))
            .Should()
            .Throw<BudgetTooSmallException>()
            .Which.Needed.Should()
            .Be(least);
    }

    private static double[][] To(params int[] states) =>
        Array.ConvertAll(states, state => Enumerable.Range(0, 4).Select(next => next == state ? 1.0 : 0).ToArray());

    private IReadOnlyList<IPolicy<int>> Extend(bool resets, IPolicy<int>[] backupCover)
    {
        var setting = new PrintedSetting { Samples = Samples };
        var pairs = new PairOracle<int>(
            (data, context) =>
            {
                _fits.Add((data.First.ToArray(), data.Second.ToArray(), data.Labels.ToArray()));
                return Table.Fit(data, context);
            }
        );
        var single = new SingleOracle<int>(
            (data, context) =>
            {
                _fits.Add((data.Contexts.ToArray(), [], data.Labels.ToArray()));
                return Table.Fit(data, context);
            }
        );
        return resets
            ? new Epcr<int>(single, setting).Extend(Fork, new([Zero, Zero]), backupCover, new())
            : new Epce<int>(pairs, setting).Extend(Fork, new([Zero, Zero]), backupCover, new());
    }
}
