using Oracles.Numerics;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Regression;

/// <summary>The linear oracle on what sensors and encoders give.</summary>
public sealed class FeatureTests
{
    private const int States = 12;

    [Theory]
    [InlineData("units", 120)]
    [InlineData("units", 1200)]
    [InlineData("serial number", 600)]
    [InlineData("dropped", 600)]
    [InlineData("words", 600)]
    public void The_states_are_told_apart_and_recognised_but_a_new_one_is_not(string name, int samples)
    {
        (Features emission, RandomStream random) = (new(name, States + 1, 0), new Seed(0).CreateStream());
        ICellDecoder<RealVector> decoder = Fit(emission, States, samples, random);
        (int[] states, int[] cells) = (InTurn(States, 600), new int[600]);
        (bool[] known, bool[] unknown) = (new bool[600], new bool[50]);

        decoder.Decode(emission.Draw(states, random), cells, known);
        decoder.Decode(emission.Draw([.. Enumerable.Repeat(States, 50)], random), new int[50], unknown);

        // Noise with tails puts one observation in some hundreds nearer to another state, and one in twenty outside its own.
        Misread(cells, states).Should().BeLessThan(6);
        known.Count(each => each).Should().BeGreaterThan(540);
        unknown.Should().NotContain(true);
    }

    // Without a measure of each cell's own width these had over 40 cells.
    [Theory]
    [InlineData("rectified")]
    [InlineData("log-normal")]
    public void A_state_that_is_wider_than_the_rest_is_not_left_in_slices(string name)
    {
        int CellsOf(int seed) => Fit(new Features(name, 20, seed), 20, 2000, new Seed(seed).CreateStream()).Cells;

        Enumerable.Range(0, 3).Select(CellsOf).Should().OnlyContain(count => count >= 20 && count <= 22);
    }

    [Fact]
    public void Each_coordinate_is_stretched_by_the_inverse_of_its_unit()
    {
        float[] units = [1, 1000, 0.01f, 30, 1, 5];
        FloatMatrix points = Rows(Emission.OneHot(6).WithNoise(0.1), 4).ScaleColumns(units);

        float[] noise = [.. Stretch(points)!.Zip(units, (factor, unit) => factor * unit)];

        // Down from 100,000. Among so few coordinates, neighbours are chosen largely by their noise, which hides some of it.
        (noise.Max() / noise.Min()).Should().BeLessThan(5);
    }

    [Fact]
    public void Coordinates_whose_variances_differ_only_through_the_states_are_left_alone() =>
        Stretch(Rows(Emission.OneHot(8).WithNoise(0.01), 4)).Should().BeNull();

    [Fact]
    public void Coordinates_that_are_nearly_always_0_are_not_stretched() =>
        Stretch(Rows(new Features("rectified", 4, 0), 4)).Should().BeNull();

    [Fact]
    public void A_bit_of_the_state_is_not_taken_for_noise_though_no_neighbour_predicts_it()
    {
        // Eight bits, of which any may be the state's, beside four coordinates of faint noise.
        FloatMatrix points = Rows(Emission.OneHot(8).WithDistractors(8).WithNoise(0.1), 4);

        Stretch(points).Should().BeNull();
    }

    [Fact]
    public void A_coordinate_that_varies_only_by_rounding_does_not_spoil_the_rest()
    {
        // As the length of a normalised vector does.
        VectorEmission plain = Emission.OneHot(4).WithNoise(0.1);
        RandomStream random = new Seed(0).CreateStream();
        RealVector Emit(int state) => new([.. plain.Emit(1, state, random).Span, 1 - (random.Next(2) * 6e-8f)]);
        int[] states = InTurn(4, 400);

        ICellDecoder<RealVector> decoder = Fits.Decoder(Array.ConvertAll(states, Emit), states, bound: 8);

        (decoder.Cells, Misread(decoder.Decode(Array.ConvertAll(states, Emit)), states)).Should().Be((4, 0));
    }

    [Fact]
    public void A_lock_in_mixed_units_is_solved_and_its_cover_is_saved_whole() =>
        Fits.ShouldSolveLockAndSaveItsCover(new Features("units", 3, 0), horizon: 10, episodes: 4000);

    private static int[] InTurn(int states, int count) => [.. Enumerable.Range(0, count).Select(sample => sample % states)];

    private static int Misread(int[] cells, int[] states) =>
        cells.Zip(states).GroupBy(each => each.First, each => each.Second).Sum(own => own.Count() - Commonest(own));

    private static int Commonest(IEnumerable<int> states) => states.CountBy(state => state).Max(state => state.Value);

    // Each state has three of the labels, at random, as it has a few ways in.
    private static ICellDecoder<RealVector> Fit(VectorEmission emission, int count, int samples, RandomStream random)
    {
        int[] states = InTurn(count, samples),
            ways = [.. Enumerable.Range(0, 3 * count).Select(_ => random.Next(2 * count))];
        random.Shuffle(states);
        int[] labels = Array.ConvertAll(states, state => ways[(3 * state) + random.Next(3)]);
        return Fits.Decoder(emission.Draw(states, random), labels, count);
    }

    private static FloatMatrix Rows(VectorEmission emission, int states)
    {
        RealVector[] points = emission.Draw(InTurn(states, 255), new Seed(0).CreateStream());
        return new(points.Length, emission.Dimension, [.. points.SelectMany(point => point.Span.ToArray())]);
    }

    private static float[]? Stretch(FloatMatrix points)
    {
        using var contexts = new ContextSet([points.Views([.. Enumerable.Range(0, points.Rows)])], "context");
        return contexts.Stretch;
    }
}
