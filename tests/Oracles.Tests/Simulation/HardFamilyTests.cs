using System.Numerics.Tensors;
using CsCheck;
using Oracles.Simulation;

namespace Oracles.Tests.Simulation;

public sealed class HardFamilyTests
{
    private const int Samples = 20_000;

    [Theory]
    [InlineData(2, 0)]
    [InlineData(4, 1)]
    [InlineData(9, 0)]
    public void Layers_and_moments_match_their_formulas(int dimension, int stack)
    {
        var stacks = new InterleavedStacks(dimension, 18, 0, cut: false);
        RandomStream random = new Seed(0).CreateStream();
        double[][] points = [.. Enumerable.Range(0, Samples).Select(_ => stacks.Sample(stack, random))];
        double beta = 1.0 / dimension,
            gamma = 2 * Math.Sqrt(dimension),
            spread = (beta * beta) + (gamma * gamma),
            c = stack / 2.0;
        double[] along = [.. points.Select(point => TensorPrimitives.Dot<double>(point, [.. stacks.Direction]))];
        int[] layers = [.. along.Select(value => (int)Math.Round((value * spread / gamma) + c))];

        // The mean of n squared normals has a relative error of √(2/n); 3% more allows for points rounded to the wrong layer.
        double relative = 5 * Math.Sqrt(2.0 / Samples),
            thickness = beta * beta / (Math.Tau * spread);
        stacks.Spacing.Should().BeApproximately(gamma / spread, 1e-15);
        along
            .Zip(layers, (value, layer) => Math.Pow(value - ((layer - c) * gamma / spread), 2))
            .Average()
            .Should()
            .BeApproximately(thickness, (relative + 0.03) * thickness);
        points
            .Zip(along, (point, value) => TensorPrimitives.SumOfSquares<double>(point) - (value * value))
            .Average()
            .Should()
            .BeApproximately((dimension - 1) / Math.Tau, relative * dimension / Math.Tau);
        double total = Enumerable.Range(-40, 81).Sum(layer => Math.Exp(-Math.PI * Math.Pow(layer - c, 2) / spread));
        foreach (int layer in Enumerable.Range(-3, 7))
        {
            (layers.Count(each => each == layer) / (double)Samples)
                .Should()
                .BeApproximately(Math.Exp(-Math.PI * Math.Pow(layer - c, 2) / spread) / total, Cases.Tolerance(Samples));
        }
    }

    [Fact]
    public void The_polynomial_separates_the_stacks_and_favours_state_one_on_the_null()
    {
        RandomStream random = new Seed(0).CreateStream();
        InterleavedStacks uncut = new(4, 18, 0, cut: false),
            cut = new(4, 18, 0);
        double Share(Func<double[]> draw) => Enumerable.Range(0, Samples).Average(_ => cut.Classify(draw()));

        Share(() => uncut.Sample(0, random)).Should().BeLessThan(0.02);
        Share(() => uncut.Sample(1, random)).Should().BeGreaterThan(0.98);
        Share(() => cut.Sample(1, random)).Should().Be(1);
        Share(() => InterleavedStacks.SampleNull(4, random)).Should().BeApproximately(0.5, Cases.Tolerance(Samples));
    }

    [Fact]
    public void The_polynomials_sign_is_the_halfspaces_on_the_lift() =>
        Gen.Select(Gen.Int[1, 4], Gen.Int[0, 3], Gen.Long)
            .Check(given =>
            {
                (int dimension, int degree) = (given.Item1, (4 * given.Item2) + 2);
                (InterleavedStacks stacks, VeroneseLift lift, RandomStream random) = (
                    new(dimension, degree, given.Item3),
                    new(dimension, degree),
                    new Seed(given.Item3).CreateStream()
                );
                double[] halfspace = stacks.Halfspace(lift);
                foreach (double[] point in Enumerable.Range(0, 100).Select(_ => InterleavedStacks.SampleNull(dimension, random)))
                {
                    (TensorPrimitives.Dot<double>(halfspace, lift.Apply(point)) >= 0 ? 1 : 0).Should().Be(stacks.Classify(point));
                }
            });

    [Fact]
    public void The_lift_lists_each_monomial_once()
    {
        new VeroneseLift(2, 3).Apply([2, 3]).Should().Equal(1, 2, 3, 4, 6, 9, 8, 12, 18, 27);
        new VeroneseLift(4, 18).Size.Should().Be(7315);
        FluentActions
            .Invoking(() => new VeroneseLift(9, 18))
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*4.69e6 monomials*");
    }

    [Fact]
    public void The_hybrid_that_is_null_throughout_ignores_the_hidden_actions() =>
        Gen.Select(Gen.Long, Gen.Long)
            .Check(seeds =>
            {
                static double[] End(HardLock hard, int? nullFrom)
                {
                    IEpisode<double[]> episode = hard.Unlifted(nullFrom).Start(new Seed(0).CreateStream());
                    hard.RightActions.ToList().ForEach(episode.Step);
                    return episode.Observation;
                }

                (HardLock first, HardLock second) = (new(6, 3, 6, seeds.Item1), new(6, 3, 6, seeds.Item1 ^ (seeds.Item2 | 1)));
                End(first, 1).Should().Equal(End(second, 1));
                End(first, null).Should().NotEqual(End(second, null));
            });

    [Fact]
    public void Only_the_right_actions_keep_the_lock_alive_until_the_hybrid_turns_null()
    {
        const int Episodes = 4000;
        var hard = new HardLock(4, 4, 18, 0);
        RandomStream random = new Seed(0).CreateStream();
        double Alive(int? nullFrom, IEnumerable<int> actions) =>
            hard.Unlifted(nullFrom) is var mdp
                ? Enumerable.Range(0, Episodes).Average(_ => mdp.After(random, point => mdp.Decode(4, point), [.. actions]))
                : 0;

        Alive(null, hard.RightActions).Should().BeApproximately(0.5, Cases.Tolerance(Episodes));
        Alive(null, hard.RightActions.Select(action => 1 - action)).Should().BeLessThan(0.02);
        Alive(3, hard.RightActions.Select(action => 1 - action)).Should().BeApproximately(0.5, Cases.Tolerance(Episodes));
    }
}
