using Oracles.Exploration;
using Oracles.Planning;

namespace Oracles.Tests.Exploration;

/// <summary>The second step has parted −1 from 1, and the first has one cell.</summary>
public sealed class ConflationTests
{
    [Fact]
    public void A_cell_that_holds_and_recognises_both_may_cost_all_that_reaches_it() =>
        Beside(Model(negativesBefore: 0.5)).Should().Be(new Loss(0.5, Step: 1));

    // One in twenty may be misread.
    [Theory]
    [InlineData(0)]
    [InlineData(0.05)]
    public void One_that_holds_only_one_of_them_costs_nothing(double negativesBefore) =>
        Beside(Model(negativesBefore)).Size.Should().Be(0);

    [Fact]
    public void Nor_does_one_that_recognises_only_one_of_them()
    {
        ClusterModel<RealVector> model = Model(negativesBefore: 0.3);
        model.Decode(1, 1, _ => 0, recognises: seen => seen.Span[0] > 0);

        model[1].IsDistinct(0).Should().BeTrue();
        Beside(model).Size.Should().Be(0);
    }

    [Fact]
    public void Nor_does_any_if_the_ways_of_the_two_are_alike() =>
        Beside(Model(negativesBefore: 0.5, areSteered: false)).Size.Should().Be(0);

    private static Loss Beside(ClusterModel<RealVector> model) => new Conflation(model, 2, new()).Beside([[1], [0.5], [1, 1]]);

    private static ClusterModel<RealVector> Model(double negativesBefore, bool areSteered = true)
    {
        RandomStream random = new Seed(0).CreateStream();
        RealVector Seen(double negatives) => new([random.NextDouble() < negatives ? -1 : 1]);
        ClusterModel<RealVector> model = PooledVectors.Model(
            Enumerable.Range(0, 200).Select(each => (Seen(negativesBefore), each % 2, Seen(areSteered ? each % 2 : 0.5)))
        );
        model.Decode(1, 1, _ => 0);
        model.Decode(2, 2, seen => seen.Span[0] < 0 ? 1 : 0);
        return model;
    }
}
