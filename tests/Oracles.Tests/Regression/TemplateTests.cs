using Oracles.Exploration;
using Oracles.Numerics;
using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Regression;

/// <summary>The linear oracle where a few coordinates of an observation are far off.</summary>
public sealed class TemplateTests
{
    private readonly RandomStream _random = new Seed(0).CreateStream();

    public static TheoryData<string> Names => [.. Glitches.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_state_is_one_cell_and_is_recognised_but_a_new_one_is_not(string name)
    {
        var emission = new Glitches(name, 21, 0);
        int[] states = States(20, 800);
        (int[] cells, bool[] known, bool[] unknown) = (new int[800], new bool[800], new bool[50]);

        ICellDecoder<RealVector> decoder = Fit(Draw(emission, states), states);
        decoder.Decode(Draw(emission, states), cells, known);
        decoder.Decode(Draw(emission, [.. Enumerable.Repeat(20, 50)]), new int[50], unknown);

        (decoder.Cells, cells.Distinct().Count(), cells.Zip(states).Distinct().Count()).Should().Be((20, 20, 20));

        // Three in a hundred have a spike, which is too rare to be expected.
        known.Count(each => each).Should().BeGreaterThan(750);
        unknown.Should().NotContain(true);
    }

    [Fact]
    public void A_state_that_was_seen_once_has_a_cell_though_a_glitch_has_none()
    {
        var emission = new Glitches("lost echoes", 4, 0);
        int[] states = [.. States(3, 200), 3];

        ICellDecoder<RealVector> decoder = Fit(Draw(emission, states), states);

        decoder.Cells.Should().Be(4);
        decoder.Decode(Draw(emission, [0, 1, 2, 3])).Should().OnlyHaveUniqueItems();
    }

    // Nine coordinates are too few to part two points, and the labels are alike.
    [Fact]
    public void Two_states_that_differ_in_over_a_quarter_of_the_coordinates_have_two_cells()
    {
        int[] states = States(6, 600);

        ICellDecoder<RealVector> decoder = Fit(
            Marked(new Glitches("lost echoes", 3, 0), states, marks: 9),
            Array.ConvertAll(states, state => state / 2)
        );

        decoder.Should().BeOfType<TemplateDecoder>().Which.Cells.Should().Be(6);
    }

    [Fact]
    public void With_no_bound_states_keep_their_cells_though_the_labels_show_few_of_them()
    {
        int[] states = States(30, 900);
        RealVector[] points = Draw(new Glitches("Cauchy", 30, 0), states);

        IJointPredictor<RealVector> fitted = new LinearDecoderRegression().FitJointly(
            Categories.Indicators(points, [.. states.Select(state => state % 4L)], 96),
            new()
        );

        fitted.As<ICellDecoder<RealVector>>().Cells.Should().Be(30);
    }

    [Fact]
    public void States_that_differ_in_fewer_coordinates_than_glitches_do_are_parted_by_their_labels()
    {
        int[] states = States(6, 900);
        RealVector[] Points() => Marked(new Glitches("Cauchy", 3, 0), states);

        ICellDecoder<RealVector> decoder = Fit(Points(), states);
        int[] cells = decoder.Decode(Points());

        decoder.Should().BeOfType<TemplateDecoder>().Which.Cells.Should().Be(6);

        // A glitch falls on one of the three marks in some hundredths of the points, and seldom on two.
        cells.Zip(states).CountBy(pair => pair).Where(pair => pair.Value < 75).Sum(pair => pair.Value).Should().BeLessThan(18);
    }

    [Fact]
    public void Round_blobs_that_differ_in_few_coordinates_stay_apart_though_their_labels_are_alike()
    {
        int[] states = States(6, 600);

        ICellDecoder<RealVector> decoder = Fit(
            Marked(new Noises("outliers", 3, 0), states),
            Array.ConvertAll(states, state => state / 2)
        );

        decoder.Decode(Marked(new Noises("outliers", 3, 0), [0, 1])).Should().OnlyHaveUniqueItems();
    }

    [Theory]
    [InlineData("brightness")]
    [InlineData("unlike spreads")]
    public void Noise_in_all_coordinates_is_not_taken_for_glitches(string noise)
    {
        int[] states = States(12, 600);
        using var data = VectorData.Of(Categories.Indicators(Draw(new Noises(noise, 12, 0), states), [.. states], 96));

        Templates.Of(data.First, LabelView.Alone(data.Labels, data.First)).Should().BeNull();
    }

    [Fact]
    public void A_lock_is_solved_and_its_cover_is_saved_whole() =>
        Fits.ShouldSolveLockAndSaveItsCover(new Glitches("Cauchy", 3, 0), horizon: 8, episodes: 3000);

    private static ICellDecoder<RealVector> Fit(RealVector[] points, int[] labels) => Fits.Decoder(points, labels, bound: 24);

    private int[] States(int count, int samples) => [.. Enumerable.Range(0, samples).Select(_ => _random.Next(count))];

    private RealVector[] Draw(VectorEmission emission, int[] states) => emission.Draw(states, _random);

    // Two states share each code, and a few of its coordinates tell them apart.
    private RealVector[] Marked(VectorEmission emission, int[] states, int marks = 3) =>
        Array.ConvertAll(states, state =>
        {
            float[] values = emission.Emit(1, state / 2, _random).Span.ToArray();
            Vectors.Shift(values.AsSpan(0, marks), 2 * (state % 2));
            return new RealVector(values);
        });
}
