using Oracles.Numerics;
using Oracles.Regression;

namespace Oracles.Tests.Regression;

public sealed class BlobDecoderTests
{
    private const int States = 200;
    private const int Dimension = 64;

    private readonly RandomStream _random = new Seed(1).CreateStream();
    private readonly FloatMatrix _codes = new(States, Dimension);

    public BlobDecoderTests() => _random.AddGaussian(_codes.Values, 1f / 8);

    [Fact]
    public void A_sketch_guesses_nearly_all_of_many_blobs()
    {
        int[] guesses = new int[2000];

        new Sketch(_codes).Guess([.. guesses.Select((_, point) => Between(point % States, 0, 0))], guesses);

        guesses.Index().Count(each => each.Item == each.Index % States).Should().BeGreaterThan(1950);
    }

    [Fact]
    public void Among_many_blobs_every_context_gets_its_highest_score_even_between_two()
    {
        BlobDecoder decoder = Decoder();
        RealVector[] contexts =
        [
            .. Enumerable.Range(0, 4000).Select(point => Between(point % States, _random.Next(States), point / 4000f)),
        ];

        decoder.Decode(contexts).Should().Equal(decoder.Linear.Decode(contexts));
    }

    [Fact]
    public void A_context_of_another_length_is_refused() =>
        Decoder().Invoking(decoder => decoder.Decode([new float[3]])).Should().Throw<ArgumentException>().WithMessage("*64*3*");

    private BlobDecoder Decoder()
    {
        int[] states = [.. Enumerable.Range(0, 5 * States).Select(point => point % States)];
        using var contexts = new ContextSet([Array.ConvertAll(states, state => Between(state, 0, 0))], "context");
        var blobs = new Blobs(contexts.Centred, new(states, States));
        return new(contexts, SizedBlobs.Of(blobs));
    }

    private RealVector Between(int from, int to, float share)
    {
        float[] values = new float[Dimension];
        Vectors.AddScaled(_codes[from], 1 - share, values);
        Vectors.AddScaled(_codes[to], share, values);
        _random.AddGaussian(values, 0.05f);
        return values;
    }
}
