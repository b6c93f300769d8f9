using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Oracles.Numerics;

namespace Oracles.Tests.Numerics;

/// <summary>CI runs these again on other vector widths, and with intrinsics off.</summary>
public sealed class NoiseKernelTests
{
    [Fact]
    public void Noise_is_standard_normal_and_uncorrelated() =>
        ShouldBeWhite(103, (values, random) => random.AddGaussian(values, 1));

    [Theory]
    [InlineData(3)]
    [InlineData(103)]
    public void So_is_a_streams_supply_of_it(int length) =>
        ShouldBeWhite(2 * length, (values, random) =>
        {
            random.NextGaussians(length).CopyTo(values);
            random.NextGaussians(length).CopyTo(values.AsSpan(length));
        });

    [Theory]
    [InlineData(5, 16)]
    [InlineData(16, 16)]
    [InlineData(13, 64)]
    [InlineData(29, 64)]
    [InlineData(103, 128)]
    public void So_is_the_noise_that_a_transform_adds_once_that_is_undone(int noisy, int length) =>
        ShouldBeWhite(noisy, (noise, random) =>
        {
            float[] values = new float[length];
            (values[1], values[noisy - 1]) = (3, -2);
            WalshHadamard.Transform(values, noisy, 0.5f, random);
            WalshHadamard.Transform(values);
            (values[1], values[noisy - 1]) = (values[1] - (3 * length), values[noisy - 1] + (2 * length));
            Vectors.AddScaled(values.AsSpan(0, noisy), 1 / (0.5f * length), noise);
            values.Skip(noisy).Sum(Math.Abs).Should().BeLessThan(1e-4f * length);
        });

    [Fact]
    public void A_seed_gives_the_noise_that_it_gave_in_release_1_0()
    {
        (RandomStream random, float[] values) = (new Seed(7).CreateStream(), new float[300]);
        random.AddGaussian(values, 1);

        (values[0], values[17], values[255], values[256], values[299], random.Next(1000))
            .Should()
            .Be((-0.38276035f, -1.1163163f, 0.017089406f, -0.43582216f, -1.4560558f, 27));
    }

    [Fact]
    public void Noise_matches_Box_Muller_in_doubles()
    {
        static uint Hash(uint position, ulong key)
        {
            uint bits = (position * 0x9E3779B9) + (uint)key;
            bits = ((bits ^ (bits >> 16)) * 0x21F0AAAD) ^ (uint)(key >> 32);
            bits = (bits ^ (bits >> 15)) * 0x735A2D97;
            return bits ^ (bits >> 15);
        }

        const ulong RadiusKey = 0x0123456789ABCDEF,
            AngleKey = 0xFEDCBA9876543210;
        float[] values = new float[300];
        GaussianNoise.Add(values, 1, RadiusKey, AngleKey);

        foreach ((int index, float value) in values.Index())
        {
            uint position = (uint)(index & ~16),
                bits = Hash(position, AngleKey);
            double radius = Math.Sqrt(-2 * Math.Log(((Hash(position, RadiusKey) >> 1) | 1) / 2147483648.0)),
                angle = (int)bits * Math.PI / 4294967296;
            value
                .Should()
                .BeApproximately(
                    (float)(radius * ((index & 16) != 0 ? Math.Sin(angle) : Math.Cos(angle) * (bits % 2 == 0 ? 1 : -1))),
                    1e-4f
                );
        }
    }

    private static void ShouldBeWhite(int length, Action<float[], RandomStream> fill)
    {
        const int Draws = 4000;
        RandomStream random = new Seed(0).CreateStream();
        double[][] draws =
        [
            .. Enumerable
                .Range(0, Draws)
                .Select(_ =>
                {
                    float[] values = new float[length];
                    fill(values, random);
                    return Array.ConvertAll(values, value => (double)value);
                }),
        ];
        double[] all = [.. draws.SelectMany(draw => draw).Order()];

        // Kolmogorov's statistic passes 2.2/√n once in 8,000 runs; a fourth moment has variance 96.
        all.Select((value, rank) => Math.Abs(Normal.CDF(0, 1, value) - ((double)rank / all.Length)))
            .Max()
            .Should()
            .BeLessThan(2.2 / Math.Sqrt(all.Length));
        all.Average(value => Math.Pow(value, 4)).Should().BeApproximately(3, 5 * Math.Sqrt(96.0 / all.Length));
        Correlation
            .PearsonMatrix(Enumerable.Range(0, length).Select(column => draws.Select(draw => draw[column]).ToArray()))
            .StrictlyUpperTriangle()
            .Enumerate()
            .Max(Math.Abs)
            .Should()
            .BeLessThan(5.5 / Math.Sqrt(Draws));
    }
}
