using Oracles.Exploration;
using Oracles.Numerics;
using Oracles.Regression;

namespace Oracles.Tests.Regression;

public sealed class GapsTests
{
    [Theory]
    [InlineData(0, true)]
    [InlineData(0.4, false)]
    public void The_halves_of_an_even_stretch_have_no_gap_until_they_are_moved_apart(float apart, bool areMissing)
    {
        // Each half has variance 1/12, and their centres are 1 + apart from one another: 12 variances, or 23.5.
        int[] halves = [.. Enumerable.Range(0, 200).Select(point => point / 100)];
        var points = new FloatMatrix(200, 1, [.. halves.Select((half, point) => (point / 100f) + (half * apart))]);
        var blobs = new Blobs(points, new(halves, 2));

        Gaps.Variances(blobs).Should().AllSatisfy(variance => variance.Should().BeApproximately(1.0 / 12, 1e-4));
        Gaps.AreMissing(blobs).Should().Be(areMissing);
    }

    [Fact]
    public void Slices_of_a_coordinate_that_says_nothing_are_not_recognised_as_states()
    {
        // Four states in one-hot coordinates, a number from 0 to 5, and labels that have yet to show anything.
        bool IsSliced(int seed)
        {
            RandomStream random = new Seed(seed).CreateStream();
            RealVector Draw(int state) =>
                new([.. Enumerable.Range(0, 4).Select(index => index == state ? 1f : 0), 5 * random.NextSingle()]);
            RealVector[] contexts = [.. Enumerable.Range(0, 200).Select(sample => Draw(sample % 4))];
            OneContextData<RealVector>[] datasets = Categories.Indicators(
                contexts,
                Array.ConvertAll(contexts, _ => random.NextInt64(2)),
                2
            );
            (int[] cells, bool[] recognised) = (new int[200], new bool[200]);
            var decoder = (ICellDecoder<RealVector>)new LinearDecoderRegression(4).FitJointly(datasets, new());
            decoder.Decode(contexts, cells, recognised);
            return cells.Index().Where(each => recognised[each.Index]).DistinctBy(each => (each.Item, each.Index % 4)).Count()
                > cells.Distinct().Count();
        }

        Enumerable.Range(0, 20).Count(IsSliced).Should().Be(0);
    }
}
