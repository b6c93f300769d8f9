using Oracles.Exploration;
using Oracles.Planning;

namespace Oracles.Tests.Exploration;

/// <summary>A cluster whose way out depends on its way in.</summary>
public sealed class ConfusionTests
{
    // Four ways lead into one cluster. Two go on to one outcome and two to another, so each is a half from their mean.
    // With 8 visits each, no way shows that alone.
    [Theory]
    [InlineData(2, 0)]
    [InlineData(8, 0.5)]
    [InlineData(100, 0.5)]
    public void The_ways_into_one_cluster_fail_together(int visits, double loss) =>
        Cost(4 * visits, number => number % 2).Should().BeApproximately(loss, 1e-6);

    [Fact]
    public void Ways_that_go_on_alike_pass() => Cost(400, number => number / 4 % 2).Should().Be(0);

    private static double Cost(int episodes, Func<int, int> last)
    {
        int[] Episode(int number) => [number / 2 % 2, number % 2, 0, 0, last(number)];
        ClusterModel<int> model = Pooled.ByParity(Enumerable.Range(0, episodes).Select(Episode));
        return Confusion.Of(model, Doubt.Of(model, new()), new()).Loss.Size;
    }
}
