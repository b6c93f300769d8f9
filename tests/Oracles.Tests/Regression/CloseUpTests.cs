using Oracles.Regression;

namespace Oracles.Tests.Regression;

/// <summary>The linear oracle where some states have far less noise than others.</summary>
public sealed class CloseUpTests
{
    // States 0 and 1 lie closer together than the noise of 2 and 3 is wide, and so do 4 and 5.
    private readonly Encodings _emission = new("two scales", 8, 0);
    private readonly RandomStream _random = new Seed(0).CreateStream();

    // The search takes its scale from most of the points: round blobs if those are wide, and else islands.
    [Theory]
    [InlineData(10, 10, 200)]
    [InlineData(4, 40, 200)]
    [InlineData(600, 600, 400)]
    public void Tight_states_beside_wide_ones_have_cells_of_their_own_though_their_labels_are_alike(
        int first,
        int second,
        int wide
    )
    {
        int[] states = Shuffled(first, second, wide, wide);

        ICellDecoder<RealVector> decoder = Fits.Decoder(_emission.Draw(states, _random), states.Select(state => state / 2), 4);

        RealVector[] fresh = _emission.Draw(states, _random);
        (decoder.Cells, decoder.Decode(fresh).Zip(states).Distinct().Count()).Should().Be((4, 4));
        decoder.Recognised(fresh).Should().BeGreaterThan(99 * states.Length / 100);
    }

    [Fact]
    public void A_tight_state_does_not_recognise_a_new_one_that_lies_within_the_noise_of_the_rest()
    {
        int[] states = Shuffled(20, 0, 100, 100);

        ICellDecoder<RealVector> decoder = Fits.Decoder(_emission.Draw(states, _random), states, 4);

        decoder.Recognised(_emission.Draw(Enumerable.Repeat(0, 50), _random)).Should().Be(50);
        decoder.Recognised(_emission.Draw(Enumerable.Repeat(1, 50), _random)).Should().Be(0);
    }

    [Fact]
    public void States_of_unlike_spread_are_found_though_no_label_follows_them()
    {
        (Encodings emission, int[] states) = (new("four spreads", 5, 0), Shuffled(60, 60, 60, 60, 60));

        IJointPredictor<RealVector> fitted = new LinearDecoderRegression().FitJointly(
            [new OneContextData<RealVector>(emission.Draw(states, _random), new double[states.Length])],
            new()
        );

        fitted.As<ICellDecoder<RealVector>>().Decode(emission.Draw([0, 1, 2, 3, 4], _random)).Should().OnlyHaveUniqueItems();
    }

    [Fact]
    public void A_lock_whose_live_states_are_such_a_pair_is_solved_and_its_cover_is_saved_whole() =>
        Fits.ShouldSolveLockAndSaveItsCover(_emission, horizon: 8, episodes: 4000);

    private int[] Shuffled(params int[] counts)
    {
        int[] states = [.. counts.SelectMany((count, state) => Enumerable.Repeat(state, count))];
        _random.Shuffle(states);
        return states;
    }
}
