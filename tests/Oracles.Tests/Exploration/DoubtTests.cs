using CsCheck;
using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Simulation;

namespace Oracles.Tests.Exploration;

/// <summary>The default explorer's statistics and planning, against answers obtained another way.</summary>
public sealed class DoubtTests
{
    [Fact]
    public void The_evidence_of_a_small_table_is_as_worked_out_by_hand()
    {
        // Beta(½, ½) gives three in a row with chance 5/16, against 1/8; half of the stake is on that, in each of two rows.
        Evidence.OfDifference([(3, 0), (0, 3)]).Should().BeApproximately(2 * Math.Log(0.5 + (0.5 * 2.5)), 1e-9);
        Evidence.OfDifference([(1, 0), (0, 1), (1, 0), (0, 1)]).Should().Be(0);
    }

    [Theory]
    [InlineData(2, 200, 200)]
    [InlineData(40, 30, 30)]
    [InlineData(8, 5, 500)]
    public void Samples_of_one_distribution_seldom_give_evidence(int categories, int first, int second)
    {
        RandomStream random = new Seed(0).CreateStream();
        Dictionary<int, double> Sample(int count) =>
            Enumerable
                .Range(0, count)
                .CountBy(_ => Math.Min(random.Next(categories), random.Next(categories)))
                .ToDictionary(category => category.Key, category => (double)category.Value);

        // Evidence of 3 has a p-value under e^−3, which is 100 of 2,000.
        Enumerable
            .Range(0, 2000)
            .Count(_ => Evidence.OfDifference(Evidence.Table(Sample(first), Sample(second))) > 3)
            .Should()
            .BeLessThan(100);
    }

    [Fact]
    public void Planning_for_all_targets_at_once_matches_dynamic_programming() =>
        Gen.Long.Check(seed =>
        {
            HiddenModel planned = HiddenModel.Random(9, 7, 3, seed),
                other = HiddenModel.Random(9, 7, 3, seed + 1);
            var plan = new ReachPlan(Tables(planned), ReachPlan.EachCluster(Tables(planned)), new());
            double[][] best = Visitation.Best(other);
            double Shortfall(int step, int state)
            {
                IReadOnlyList<int>[] actions = plan.Actions(step, state);
                return best[step - 1][state]
                    - Visitation.Of(other, (at, from, action) => at >= step || actions[at - 1][from] == action ? 1 : 0)[step - 1][
                        state
                    ];
            }

            ReachPlan
                .Best(Tables(planned), new())[1..]
                .SelectMany(row => row)
                .Should()
                .Equal(Visitation.Best(planned).SelectMany(row => row), (left, right) => Math.Abs(left - right) < 1e-5);
            plan.GapIn(Tables(planned)).Gap.Should().Be(0);
            plan.GapIn(Tables(other))
                .Gap.Should()
                .BeApproximately(
                    Enumerable.Range(1, 9).Max(step => Enumerable.Range(0, 7).Max(state => Shortfall(step, state))),
                    1e-5
                );
        });

    [Fact]
    public void A_gain_planner_follows_its_gains_as_they_move_from_one_state_to_another() =>
        Gen.Long.Check(seed =>
        {
            // A gain of 1 for every action of one state makes the best policy's gain that state's reach.
            var model = HiddenModel.Random(9, 7, 3, seed);
            (TransitionTable[] tables, double[][] best) = (Tables(model), Visitation.Best(model));
            double[][] gains = Array.ConvertAll(tables, table => new double[table.Pairs]);
            var planner = new GainPlanner(tables, gains);
            int last = 0;
            foreach ((int step, int state) in new[] { (8, 2), (3, 0), (2, 6), (5, 5) })
            {
                Array.Clear(gains[last]);
                gains[step].AsSpan(3 * state, 3).Fill(1);
                planner.Replan(firstUnchanged: Math.Max(last, step) + 1);
                last = step;

                planner.Gain.Should().BeApproximately(best[step - 1][state], 1e-5);

                // It leaves out chances under 1e-4, of which there are at most 7 at each of 8 steps.
                planner
                    .Tries()
                    .Sum(each => each.Chance * gains[each.Step][each.Pair])
                    .Should()
                    .BeApproximately(planner.Gain, 56e-4);
            }
        });

    [Theory]
    [InlineData(0)]
    [InlineData(0.125)]
    public void The_unseen_mass_is_estimated_from_the_other_pairs(double slip)
    {
        const int Tries = 8;
        TransitionCounts counts = Slipping(slip, Tries, new Seed(0).CreateStream());

        // A slip is unseen with chance (1 − p)^n. A third is allowed, since eight tries tell neighbouring sizes apart poorly.
        double truth = slip * Math.Pow(1 - slip, Tries);
        new UnseenOutcomes([counts]).Mass(Tries).Should().BeApproximately(truth, 1e-4 + (truth / 3));
    }

    [Fact]
    public void Where_every_pair_may_slip_the_draws_give_the_slip_to_each_that_has_not_shown_it()
    {
        // Every pair may slip to cluster 1, and most draws of a destination give cluster 0, which changes nothing.
        const int Tries = 8;
        RandomStream random = new Seed(0).CreateStream();
        TransitionCounts counts = Slipping(0.125, Tries, random);
        var unseen = new UnseenOutcomes([counts]);
        double[] draws = unseen.Expected(counts);
        double Slip(int pair) => unseen.Draw(counts, pair, random) is (double chance, 1) ? draws[pair] * chance : 0;

        // The tolerance is that of the test above.
        IEnumerable<int> lucky = Enumerable.Range(0, draws.Length).Where(pair => counts[pair].Length == 1);
        lucky.Average(Slip).Should().BeApproximately(0.125, 0.125 / 3);
    }

    [Fact]
    public void The_bound_holds_where_the_luckiest_of_many_random_actions_looks_certain()
    {
        // A bound that held in nine runs of ten would miss in over 12 of 60 with a chance of 0.006.
        bool Misses(int seed)
        {
            var mdp = new BlockMdp<RealVector>(HiddenModel.Random(4, 3, 60, new Seed(seed)), Emission.OneHot(3));
            var (result, gap) = new RandomRun(seed, "", "", mdp, "PCE", 3, 10_000).Explore();
            return gap > result.GapBound;
        }

        Enumerable.Range(0, 60).Count(Misses).Should().BeLessThanOrEqualTo(12);
    }

    [Theory]
    [InlineData(2, 4)]
    [InlineData(10, 1)]
    public void A_cluster_whose_other_actions_are_random_is_expected_to_hide_more_unless_they_are_hubs(int outcomes, double times)
    {
        // Of four actions, three have so many outcomes in cluster 0, and all have one in cluster 1. The prior adds one to each.
        var counts = new TransitionCounts(2, 4, 10);
        for (int sample = 0; sample < 80; sample++)
        {
            counts.Add(sample / 10, sample < 30 ? sample % outcomes : 0);
        }

        double[] expected = new UnseenOutcomes([counts]).Expected(counts);

        (expected[3] / expected[7]).Should().BeApproximately(times, 1e-9);
    }

    [Theory]
    [InlineData(1, 0.01)]
    [InlineData(50, 0.5)]
    public void An_untried_pair_weighs_as_much_as_all_untried_pairs_together(int untried, double chance)
    {
        // A hundred equally likely first states with one action. One outlier's cluster must not draw a whole run's episodes.
        (TransitionCounts start, TransitionCounts first) = (new(1, 1, 100), new(100, 1, 1));
        for (int state = 0; state < 100; state++)
        {
            start.Add(0, state);
            if (state >= untried)
            {
                first.Add(state, 0);
            }
        }

        var doubt = new Doubt(
            [start, first],
            [
                [true],
                [.. Enumerable.Repeat(true, 100)],
            ],
            [new double[1], new double[100]],
            [[0], [.. first.Tries.Select(tries => 1.0 - tries)]],
            new()
        );

        // Beside that, an unseen outcome adds the pair's reach of 0.01 over 1 · 2 · 2.
        doubt.Gain(1, 0, planned: 0).Alone.Should().BeApproximately(chance + 0.0025, 1e-6);
    }

    private static TransitionTable[] Tables(HiddenModel model)
    {
        static TransitionTable Table(int actions, double[][] rows) =>
            new(
                actions,
                rows[0].Length,
                [.. Enumerable.Range(0, rows.Length + 1).Select(pair => pair * rows[0].Length)],
                [.. rows.SelectMany(row => Enumerable.Range(0, row.Length))],
                [.. rows.SelectMany(row => row).Select(chance => (float)chance)]
            );

        int pairs = model.StateCount * model.ActionCount;
        double[][] Rows(int step) =>
            [
                .. Enumerable
                    .Range(0, pairs)
                    .Select(pair => model.Transition(step, pair / model.ActionCount, pair % model.ActionCount).ToArray()),
            ];
        return
        [
            Table(1, [model.Initial.ToArray()]),
            .. Enumerable.Range(1, model.Horizon - 1).Select(step => Table(model.ActionCount, Rows(step))),
        ];
    }

    // 4,000 pairs that lead to cluster 0, or with some chance to cluster 1.
    private static TransitionCounts Slipping(double slip, int tries, RandomStream random)
    {
        const int Pairs = 4000;
        var counts = new TransitionCounts(Pairs, 1, 2);
        for (int sample = 0; sample < Pairs * tries; sample++)
        {
            counts.Add(sample % Pairs, random.NextDouble() < slip ? 1 : 0);
        }

        return counts;
    }
}
