using Oracles.Regression;
using Oracles.Simulation;

namespace Oracles.Tests.Regression;

public sealed class LumpyBlobTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(12)]
    public void Gaussian_blobs_are_not_lumpy_in_any_dimension(int dimension) =>
        Enumerable.Range(0, 200).Count(seed => TwoClouds(dimension, lumps: 2000, seed).AreLumpy).Should().Be(0);

    [Theory]
    [InlineData(12)]
    [InlineData(100)]
    public void Clouds_of_tighter_blobs_are_lumpy(int dimension) =>
        TwoClouds(dimension, lumps: 200, seed: 0).AreLumpy.Should().BeTrue();

    // Taken for one blob beside another, these were recognised, and a run spent its budget before it fitted them again.
    [Fact]
    public void So_is_a_cloud_of_codes_with_flipped_bits()
    {
        (Noises emission, RandomStream random) = (new("flipped bits", 30, 0), new Seed(0).CreateStream());
        int[] states = [.. Enumerable.Range(0, 120).Select(point => point % 30)];
        float[] values = [.. states.SelectMany(state => emission.Emit(1, state, random).Span.ToArray())];

        var blobs = new Blobs(new(120, emission.Dimension, values), new(Array.ConvertAll(states, Math.Sign), 2));

        blobs.AreLumpy.Should().BeTrue();
    }

    [Fact]
    public void A_cloud_is_not_recognised_once_the_labels_have_cut_one_state_off_it()
    {
        static Blobs? Purified(int seed)
        {
            (Glitches emission, RandomStream random) = (new("occlusion", 30, seed), new Seed(seed).CreateStream());
            int[] states = [.. Enumerable.Range(0, 450).Select(_ => random.Next(30))];
            RealVector[] points = Array.ConvertAll(states, state => emission.Emit(1, state, random));
            double[] labels = Array.ConvertAll(states, state => state == 0 ? 1.0 : 0);
            using var data = VectorData.Of([new OneContextData<RealVector>(points, labels)]);
            return BlobSearch.Purify(new(data.First.Centred, Cells.Single(450)), LabelView.Alone(data.Labels, data.First));
        }

        Enumerable.Range(0, 20).Count(seed => Purified(seed) is { Count: > 1 }).Should().Be(0);
    }

    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-3)]
    [InlineData(1e-4)]
    [InlineData(1e-5)]
    [InlineData(1e-6)]
    public void Blobs_are_found_however_slight_their_noise(double noise)
    {
        RandomStream random = new Seed(0).CreateStream();
        VectorEmission emission = Emission.OneHot(12).WithNoise(noise).WithRotation(random.NextSeed());
        float[] values = [.. Enumerable.Range(0, 600).SelectMany(point => emission.Emit(1, point % 6, random).Span.ToArray())];

        BlobSearch.Round(new(600, 12, values), bound: 6)!.Sizes.Should().Equal(100, 100, 100, 100, 100, 100);
    }

    // Each of these has 24 noisy blobs for each state, and had a gap over 0.4 and no warning.
    [Theory]
    [InlineData(5562)]
    [InlineData(7511)]
    [InlineData(7673)]
    [InlineData(8674)]
    public void A_run_whose_blobs_are_too_many_to_find_warns(int number)
    {
        RandomRun run = RandomRun.Draw(number, ModelShapes.Names, ModelShapes.Of).InPieces();

        (ExplorationResult<RealVector> result, double gap) = run.Explore();

        gap.Should().BeLessThanOrEqualTo(result.Warnings.Count > 0 ? 1 : 0.05);
    }

    // Step 3 finds three states, and step 4 only cuts a piece off them. That lost 0.49 with a bound of 0.008.
    [Fact]
    public void So_does_one_that_finds_them_at_the_first_steps_only()
    {
        (ExplorationResult<RealVector> result, double gap) = RandomRun.Draw(120_266).InPieces().Explore();

        gap.Should().BeLessThanOrEqualTo(result.Warnings.Count > 0 ? 1 : 0.05);
    }

    // 2,000 points with noise of 0.1 around so many Gaussian centres, of which every other lies 20 away.
    private static Blobs TwoClouds(int dimension, int lumps, int seed)
    {
        RandomStream random = new Seed(seed).CreateStream();
        float[] centres = [.. Enumerable.Range(0, lumps * dimension).Select(_ => (float)random.NextGaussian())];
        float Value(int point, int column) =>
            centres[(point % lumps * dimension) + column]
            + (column == 0 ? point % 2 * 20 : 0)
            + (float)(0.1 * random.NextGaussian());
        float[] values = [.. Enumerable.Range(0, 2000 * dimension).Select(index => Value(index / dimension, index % dimension))];
        return new(new(2000, dimension, values), new([.. Enumerable.Range(0, 2000).Select(point => point % 2)], 2));
    }
}
