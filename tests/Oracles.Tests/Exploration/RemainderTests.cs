using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Tests.Exploration;

/// <summary>One cluster at each of five steps, whose observations hold a sign, ±1, beside coordinates of fresh noise.</summary>
public sealed class RemainderTests
{
    private const int Horizon = 5;

    private static readonly double[][] Reach = [.. Enumerable.Repeat<double[]>([1, 1, 1], Horizon + 1)];

    private delegate int Next(int sign, int action, RandomStream random);

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.9)]
    public void A_sign_that_moves_by_itself_costs_nothing_even_if_the_actions_follow_it(double following) =>
        Of(Model(Wander, following)).Size.Should().Be(0);

    // The sign's mean moves by the pull, and 0.6 (1 − pull) of that is left a step later. The standard error is about 0.016.
    [Theory]
    [InlineData(0.05)]
    [InlineData(0.2)]
    public void A_pull_costs_its_shifts_as_they_fade_and_half_as_much_again(double pull)
    {
        int Pulled(int sign, int action, RandomStream random) =>
            random.NextDouble() < pull ? (2 * action) - 1 : Wander(sign, action, random);
        double expected = Enumerable.Range(0, Horizon - 1).Sum(steps => pull * Math.Pow(0.6 * (1 - pull), steps));

        Of(Model(Pulled)).Size.Should().BeApproximately(1.5 * expected, 0.04);
    }

    // Neither its mean nor its correlation with the last one shows anything.
    [Fact]
    public void A_sign_that_one_action_flips_may_cost_everything() =>
        Of(Model((sign, action, _) => action == 0 ? sign : -sign)).Should().Be(new Loss(1, Step: 2));

    [Fact]
    public void Within_distinct_clusters_that_is_left_to_the_test_of_homogeneity()
    {
        ClusterModel<RealVector> model = Model((sign, action, _) => action == 0 ? sign : -sign);
        for (int step = 1; step <= Horizon; step++)
        {
            model.Decode(step, 3, seen => (int)seen.Span[^1]);
        }

        Of(model).Size.Should().Be(0);
        new Homogeneity<RealVector>(model).Test(Reach, testsAll: true, new()).Size.Should().Be(1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e30f)]
    public void Coordinates_that_are_constant_or_too_large_to_square_show_nothing(float unit) =>
        Of(Model(Wander, unit: unit)).Size.Should().Be(0);

    [Fact]
    public void Observations_that_are_not_vectors_are_not_read() =>
        Of(Pooled.Model(Enumerable.Range(0, 400).Select(each => (0, each % 2, each % 2)))).Size.Should().Be(0);

    private static Loss Of<T>(ClusterModel<T> model) => Remainder.Of(model, Reach, new());

    private static int Wander(int sign, int action, RandomStream random) => random.NextDouble() < 0.2 ? -sign : sign;

    // The action names the sign with the chance that it is following.
    private static ClusterModel<RealVector> Model(Next next, double following = 0.5, float unit = 1)
    {
        RandomStream random = new Seed(0).CreateStream();
        RealVector Seen(int sign) => new([unit * sign, .. Enumerable.Range(0, 7).Select(_ => unit * random.Next(3))]);
        List<Visit<RealVector>> visits = [];
        for (int episode = 0; episode < 8000; episode++)
        {
            int sign = (2 * random.Next(2)) - 1;
            visits.Add(new(1, Seen(sign), Origins.Start));
            for (int step = 2; step <= Horizon; step++)
            {
                int action = (random.NextDouble() < following) == (sign > 0) ? 1 : 0;
                sign = next(sign, action, random);
                visits.Add(new(step, Seen(sign), visits.Count - 1, action));
            }
        }

        var model = new ClusterModel<RealVector>(Horizon, 2);
        model.Add(new(default, visits), dimension: 8, new());
        return model;
    }
}
