using Oracles.Exploration;
using Oracles.Numerics;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Tests.Exploration;

/// <summary>One cluster at the second of two steps, into which each of two actions leads by a state of its own.</summary>
public sealed class HomogeneityTests
{
    private static readonly double[][] Reach = [[1], [1], [0.5]];

    // The ranks are 0 to 23, whose variance is 575 / 12, and the three ways have the means 3.5, 11.5 and 19.5.
    [Fact]
    public void The_statistic_is_of_the_ranks_in_the_column_that_differs_most()
    {
        Way[] ways = [.. Enumerable.Range(0, 24).Select(member => new Way(member / 8, Origins.None, 0))];
        float[] values = [.. Enumerable.Range(0, 24).SelectMany(member => new float[] { member % 8, member * member })];
        var groups = new WayGroups(ways, actions: 1);

        groups.Freedom.Should().Be(2);
        groups.Largest(new FloatMatrix(24, 2, values).Centre()).Statistic.Should().BeApproximately(8 * 128 / (575 / 12.0), 1e-4);
    }

    [Fact]
    public void Ways_out_are_compared_only_after_one_action()
    {
        FloatMatrix table = new FloatMatrix(40, 1, [.. Enumerable.Range(0, 40).Select(member => (float)member)]).Centre();
        double Largest(Func<int, Way> way) =>
            new WayGroups([.. Enumerable.Range(0, 40).Select(way)], actions: 2).Largest(table).Statistic;

        Largest(member => new(Origins.None, Action: member / 20, Out: (member / 20 * 2) + (member % 2))).Should().Be(0);
        Largest(member => new(Origins.None, Action: member % 2, Out: member / 20)).Should().BeApproximately(30, 0.1);
    }

    [Theory]
    [MemberData(nameof(Looks))]
    public void Two_states_may_cost_all_that_reaches_them(string look)
    {
        var emission = new Alike(look, [0, 0]);

        Test(Model((action, random) => emission.Emit(2, action, random))).Should().Be(new Loss(0.5, Step: 2));
    }

    [Theory]
    [InlineData("fine")]
    [InlineData("slant")]
    [InlineData("rings")]
    [InlineData("spread")]
    public void So_may_they_behind_a_rotation_among_many_coordinates(string look)
    {
        var emission = new Alike(look, new int[30]).WithRotation(1);

        Test(Model((action, random) => emission.Emit(2, action, random))).Should().Be(new Loss(0.5, Step: 2));
    }

    // Each test accuses with a chance under 1 in 1,000.
    [Fact]
    public void One_state_costs_nothing_whatever_its_noise()
    {
        Func<RandomStream, double>[] noises =
        [
            random => random.NextGaussian(),
            random => random.NextGaussian() / random.NextGaussian(),
            random => random.Next(50) == 0 ? 1 : 0,
            random => 1e30 * random.NextGaussian(),
        ];
        foreach (Func<RandomStream, double> noise in noises)
        {
            RealVector Seen(int _, RandomStream random) => new([.. Enumerable.Range(0, 8).Select(_ => (float)noise(random))]);

            Enumerable.Range(0, 10).Select(seed => Test(Model(Seen, seed)).Size).Should().AllBeEquivalentTo(0);
        }
    }

    // The second action leads to the cluster of negative numbers, but for one observation in ten that is just over the border.
    [Fact]
    public void Observations_that_are_seldom_misread_are_no_second_state()
    {
        double Place(int action, RandomStream random) =>
            action == 0 ? 1 + random.NextDouble()
            : random.Next(10) == 0 ? random.NextDouble()
            : -1;
        ClusterModel<RealVector> model = Model((action, random) => new([(float)Place(action, random)]));
        DecodeBySign(model);

        new Homogeneity<RealVector>(model).Test([[1], [1], [1, 1]], testsAll: true, new()).Size.Should().Be(0);
    }

    [Fact]
    public void Before_the_end_only_distinct_clusters_are_tested_and_one_that_fails_is_not_forgotten()
    {
        ClusterModel<RealVector> model = Model((action, random) => new([action + random.NextSingle()]));
        var homogeneity = new Homogeneity<RealVector>(model);
        double Loss(double[][] reach) => homogeneity.Test(reach, testsAll: false, new()).Size;

        Loss(Reach).Should().Be(0);
        DecodeBySign(model);
        Loss([[1], [1], [1, 0]]).Should().Be(1);
        Loss([[1], [1], [1, 0]]).Should().Be(1);
    }

    [Fact]
    public void No_cluster_is_distinct_once_distrusted_until_a_fit_has_enough()
    {
        ClusterModel<RealVector> model = Model((action, random) => new([action - random.NextSingle()]));
        DecodeBySign(model);
        model[2].Indistinct.Should().Be(0);

        model.Replace(2, model[2].Distrusted(3));
        model[2].Indistinct.Should().Be(2);
        DecodeBySign(model);
        model[2].Regrouped([0, 0]).Ungrouped().Indistinct.Should().Be(2);

        model.Decode(2, 3, seen => (int)(1.5 * (seen.Span[0] + 1)), recognises: seen => seen.Span[0] < 0);
        model[2].Indistinct.Should().Be(3);
        model.Decode(2, 3, seen => (int)(1.5 * (seen.Span[0] + 1)));
        model[2].Indistinct.Should().Be(0);
    }

    // Among 512 members drawn blindly, two or three would have come by the second action.
    [Fact]
    public void A_rare_way_is_not_crowded_out() =>
        Test(Model((action, random) => new([action + random.NextSingle()]), tries: [4000, 20])).Size.Should().BeGreaterThan(0.2);

    // One cell alone needs 5.1 deviations. In a given column 0.135 of 100 cells pass 3 by chance: three do so with chance 4e-4,
    // and five with 3e-7. Over 50 columns only the second stays under 1e-4.
    [Theory]
    [InlineData(3, true, 0)]
    [InlineData(5, true, 5)]
    [InlineData(5, false, 0)]
    public void Cells_that_differ_a_little_fail_together_if_many_do_so_in_one_column(int suspects, bool shareColumn, int failing)
    {
        Difference Of(int cell) =>
            new(2, cell, Table: 0, Columns: 50, shareColumn ? 7 : cell % 50, cell < suspects ? 3.5 : 0, Distance: 0.1);
        Difference[] all = [.. Enumerable.Range(0, 100).Select(Of)];

        Difference.Alone(all).Should().BeEmpty();
        Difference.Together(all).Should().HaveCount(failing);
    }

    // Ranks that part 10 from 10 give a χ² of 15, or 3.6 deviations, where one cell alone needs over 4.
    [Fact]
    public void So_do_cells_that_each_hold_both_values_of_a_flag()
    {
        RandomStream random = new Seed(0).CreateStream();
        Loss Of(int cells)
        {
            RealVector Seen(int each) => new([each / 20, .. Enumerable.Range(0, 6).Select(_ => random.NextSingle()), each % 2]);
            var model = PooledVectors.Model(Enumerable.Range(0, 20 * 4).Select(each => (Seen(0), each % 2, Seen(each))));
            model.Decode(2, 4, seen => (int)seen.Span[0], recognises: seen => seen.Span[0] < cells);
            return new Homogeneity<RealVector>(model).Test([[1], [1], [0.5, 0.5, 0.5, 0.5]], testsAll: true, new());
        }

        Of(cells: 1).Size.Should().Be(0);
        Of(cells: 4).Should().Be(new Loss(0.5, Step: 2));
    }

    public static TheoryData<string> Looks() => [.. Alike.Names.Except(["stripes", "xor"])];

    private static Loss Test(ClusterModel<RealVector> model) =>
        new Homogeneity<RealVector>(model).Test(Reach, testsAll: true, new());

    private static void DecodeBySign(ClusterModel<RealVector> model) => model.Decode(2, 2, seen => seen.Span[0] < 0 ? 1 : 0);

    private static ClusterModel<RealVector> Model(Func<int, RandomStream, RealVector> after, int seed = 0, int[]? tries = null)
    {
        RandomStream random = new Seed(seed).CreateStream();
        RealVector start = new float[after(0, random).Length];
        IEnumerable<int> actions = (tries ?? [250, 250]).SelectMany((count, action) => Enumerable.Repeat(action, count));
        return PooledVectors.Model(actions.Select(action => (start, action, after(action, random))));
    }
}
