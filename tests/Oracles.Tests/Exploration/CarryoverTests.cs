using Oracles.Exploration;
using Oracles.Planning;

namespace Oracles.Tests.Exploration;

/// <summary>The first step's one cluster holds twelve places on a ring. The action decides between the next two.</summary>
public sealed class CarryoverTests
{
    private const int Places = 12;

    private static readonly double[][] Reach = [[1], [0.5], [1, 1]];

    private delegate int Move(int place, int action, RandomStream random);

    [Fact]
    public void Places_that_the_actions_move_may_cost_all_that_reaches_them() =>
        Worst(Model(Steered)).Should().Be(new Loss(0.5, Step: 1));

    [Fact]
    public void Where_the_oracle_does_not_recognise_them_they_are_a_remainder()
    {
        ClusterModel<RealVector> model = Model(Steered);
        model.Decode(1, 1, _ => 0, recognises: _ => false);

        Worst(model).Size.Should().Be(0);
        Remainder.Of(model, Reach, new()).Should().Be(new Loss(0.5, Step: 1));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(Places)]
    public void Places_that_move_by_themselves_cost_nothing(int farthest) =>
        Worst(Model((place, _, random) => place + random.Next(farthest + 1))).Size.Should().Be(0);

    // Each moves its cluster's mean so far that the other vectors mostly point one way from it.
    [Fact]
    public void Nor_do_a_few_spikes()
    {
        ClusterModel<RealVector> Spiky(int seed) => Model((_, _, random) => random.Next(Places), spikes: 0.005, seed: seed);

        Enumerable.Range(0, 100).Select(seed => Worst(Spiky(seed)).Size).Should().AllBeEquivalentTo(0);
    }

    // Centred vectors point apart by 1 / (n − 1), which in many coordinates is far more than chance.
    [Fact]
    public void Nor_do_a_few_long_vectors()
    {
        RandomStream random = new Seed(0).CreateStream();
        RealVector Seen(int action) => new([.. Enumerable.Range(0, 8000).Select(_ => (float)random.NextGaussian()), action]);
        ClusterModel<RealVector> model = Decoded(Enumerable.Range(0, 24).Select(each => (Seen(0), each % 2, Seen(each % 2))));

        Worst(model).Size.Should().Be(0);
    }

    private static int Steered(int place, int action, RandomStream random) => place + action;

    private static Loss Worst(ClusterModel<RealVector> model) => Carryover.OfRecognised(model, Reach, new());

    private static ClusterModel<RealVector> Model(Move move, double spikes = 0, int seed = 0)
    {
        RandomStream random = new Seed(seed).CreateStream();
        RealVector Seen(int place, int action)
        {
            float[] seen = new float[Places];
            random.AddGaussian(seen, 0.15f);
            seen[place % Places] += 1;
            seen[random.Next(Places)] += random.NextDouble() < spikes ? 200 : 0;
            return new([.. seen, action]);
        }

        (RealVector, int, RealVector) Episode(int action, int place) =>
            (Seen(place, 0), action, Seen(move(place, action, random), action));
        return Decoded(Enumerable.Range(0, 300).Select(episode => Episode(episode / 150, random.Next(Places))));
    }

    private static ClusterModel<RealVector> Decoded(IEnumerable<(RealVector, int, RealVector)> episodes)
    {
        ClusterModel<RealVector> model = PooledVectors.Model(episodes);
        model.Decode(1, 1, _ => 0);
        model.Decode(2, 2, seen => (int)seen.Span[^1]);
        return model;
    }
}
