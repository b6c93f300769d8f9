using Oracles.Numerics;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Regression;

public sealed class LargeCellTests
{
    [Fact]
    public void Two_states_that_hold_two_thirds_of_the_samples_are_parted_behind_distractors_though_their_labels_are_alike()
    {
        // Only state 2 has labels of its own.
        VectorEmission emission = Emission.OneHot(7).WithDistractors(6).WithNoise(0.1).WithRotation(0);
        RandomStream random = new Seed(0).CreateStream();
        int[] states = [.. Enumerable.Range(0, 2000).Select(_ => random.Next(3) == 0 ? 2 : random.Next(2))];
        RealVector[] contexts = Array.ConvertAll(states, state => emission.Emit(1, state, random));
        double[] labels = Array.ConvertAll(states, state => state == 2 ? 1.0 : 0);

        OneContextData<RealVector>[] data = [new(contexts, labels)];
        var decoder = (ICellDecoder<RealVector>)new LinearDecoderRegression(3).FitJointly(data, new());

        int[] cells = decoder.Decode(contexts);
        (cells.Distinct().Count(), cells.Zip(states).Distinct().Count()).Should().Be((3, 3));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    [InlineData(16)]
    public void States_are_found_behind_distractors_with_labels_that_say_nothing(int count)
    {
        VectorEmission emission = Emission.OneHot(count + 4).WithDistractors(6).WithNoise(0.1).WithRotation(0);
        RandomStream random = new Seed(0).CreateStream();
        int[] states = [.. Enumerable.Range(0, 1000).Select(_ => random.Next(count))];
        RealVector[] contexts = Array.ConvertAll(states, state => emission.Emit(1, state, random));

        OneContextData<RealVector>[] data = [new(contexts, Array.ConvertAll(states, _ => (double)random.Next(2)))];
        var decoder = (ICellDecoder<RealVector>)new LinearDecoderRegression(16).FitJointly(data, new());

        (decoder.Cells, decoder.Decode(contexts).Zip(states).Distinct().Count()).Should().Be((count, count));
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 0)]
    public void A_lopsided_line_is_a_distractor_if_the_other_cells_have_it_too(bool isCommon, int lines)
    {
        // Two cells. A quarter of the first is set apart along one coordinate, and so is a quarter of the second, or none.
        var points = new FloatMatrix(800, 8);
        new Seed(0).CreateStream().AddGaussian(points.Values, 1);
        int[] cells = [.. Enumerable.Range(0, 800).Select(point => point / 400)];
        for (int point = 0; point < 800; point++)
        {
            points[point, 0] = (0.2f * points[point, 0]) + (point % 4 == 0 && (isCommon || cells[point] == 0) ? 2 : 0);
        }

        Asymmetry.Of(new(points, new(cells, 2), isWhite: true)).Select(cell => cell.Count).Should().Equal(lines, 0);
    }
}
