using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>Ways in which programs encode a state, most of which give each state noise of its own size and shape.</summary>
internal sealed class Encodings : VectorEmission
{
    public static readonly string[] Names =
    [
        "coordinates",
        "binary",
        "counts",
        "radial basis",
        "network",
        "own direction",
        "four spreads",
        "two scales",
    ];

    private const int Latents = 8;
    private const int BasisSide = 6;

    private readonly string _name;
    private readonly int _side;
    private readonly float[][] _codes;
    private readonly float[][] _others;

    public Encodings(string name, int states, Seed seed)
        : base(DimensionOf(name))
    {
        RandomStream random = seed.Split("encodings").CreateStream();
        float[] Vector(int _) => [.. Enumerable.Range(0, Math.Max(Latents, Dimension)).Select(_ => (float)random.NextGaussian())];
        (_name, _side) = (name, Math.Max(2, (int)Math.Ceiling(Math.Sqrt(states))));
        _codes = [.. Enumerable.Range(0, states).Select(Vector)];
        _others = [.. Enumerable.Range(0, Math.Max(states, Dimension)).Select(Vector)];
    }

    public override void Emit(int step, int state, RandomStream random, Span<float> observation)
    {
        float Noise(double deviation) => (float)(deviation * random.NextGaussian());
        (float[] code, float[] latent) = (_codes[state], _codes[state][..Latents]);
        random.AddGaussian(latent, 0.12f);
        (float x, float y, float along) = ((state % _side) + Noise(0.07), (state / _side) + Noise(0.07), Noise(0.4));
        float Away(float position, int centre) => MathF.Pow(position - (centre * (_side - 1f) / (BasisSide - 1)), 2);
        for (int index = 0; index < Dimension; index++)
        {
            observation[index] = _name switch
            {
                "coordinates" => index == 0 ? x : y,
                "binary" => ((state >> index) & 1) + Noise(0.08),
                "counts" => Poisson.Sample(random, 3 * Math.Exp(0.8 * code[index])),
                "radial basis" => MathF.Exp(-(Away(x, index % BasisSide) + Away(y, index / BasisSide)) / 2),
                "network" => Math.Max(0, TensorPrimitives.Dot(latent, _others[index].AsSpan(0, Latents))),
                "own direction" => code[index] + (along * _others[state][index]) + Noise(0.05),
                "four spreads" => code[index] + Noise(Math.Pow(0.3, 1 + (state % 4))),

                // States come in pairs, and every other pair lies within the noise of the rest.
                _ when state / 2 % 2 == 0 => _others[state / 2][index] + (0.1f * code[index]) + Noise(0.01),
                _ => _others[state / 2][index] + code[index] + Noise(0.3),
            };
        }
    }

    private static int DimensionOf(string name) =>
        name switch
        {
            "coordinates" => 2,
            "binary" => 8,
            "radial basis" => BasisSide * BasisSide,
            "counts" or "network" => 32,
            _ => 16,
        };
}
