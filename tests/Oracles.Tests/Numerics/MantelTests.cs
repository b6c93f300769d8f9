using MathNet.Numerics.Statistics;
using Oracles.Numerics;

namespace Oracles.Tests.Numerics;

public sealed class MantelTests
{
    // Only the first two of four are alike. Centred, their pair and the other have 1/3, and the four across have −1/6. Of the
    // three ways to pair them off one gives 4/3, and two give −2/3.
    [Fact]
    public void The_sum_is_of_the_centred_likeness_within_labels()
    {
        var likeness = new FloatMatrix(4, 4, [9, 1, 0, 0, 1, 9, 0, 0, 0, 0, 9, 0, 0, 0, 0, 9]);

        (double sum, double variance) = Mantel.Of(likeness, [5, 5, 7, 7]);

        sum.Should().BeApproximately(4.0 / 3, 1e-6);
        variance.Should().BeApproximately(8.0 / 9, 1e-6);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Labels_of_which_at_most_one_differs_show_exactly_nothing(int others)
    {
        foreach (int count in Enumerable.Range(8, 120))
        {
            var points = new FloatMatrix(count, 3);
            new Seed(count).CreateStream().AddGaussian(points.Values, 1);

            Mantel.Of(points.TimesTransposed(points), [.. new int[count - 1], others]).Should().Be((0, 0));
        }
    }

    [Fact]
    public void Its_mean_and_variance_are_those_over_all_shuffles()
    {
        int[] labels = [0, 0, 0, 1, 1, 2];
        var points = new FloatMatrix(6, 2, [1, 0, 2, 1, 0, 3, -1, 1, 4, 4, 2, -2]);
        FloatMatrix likeness = points.TimesTransposed(points);
        static IEnumerable<int[]> Orders(int[] rest) =>
            rest.Length == 0
                ? [[]]
                : rest.SelectMany(first => Orders([.. rest.Except([first])]), (first, then) => (int[])[first, .. then]);
        double Shuffled(int[] order) => Mantel.Of(likeness, Array.ConvertAll(order, place => labels[place])).Sum;

        double[] sums = [.. Orders([0, 1, 2, 3, 4, 5]).Select(Shuffled)];

        sums.Should().HaveCount(720);
        sums.Mean().Should().BeApproximately(0, 1e-4);
        sums.PopulationVariance().Should().BeApproximately(Mantel.Of(likeness, labels).Variance, 1e-2);
    }
}
