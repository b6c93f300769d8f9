using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>Observations as sensors and encoders give them: in unlike units, rectified, dropped or sparse.</summary>
internal sealed class Features : VectorEmission
{
    public static readonly string[] Names = ["units", "serial number", "rectified", "log-normal", "dropped", "words"];

    private readonly string _name;
    private readonly float[][] _codes;
    private readonly float[] _units;

    public Features(string name, int states, Seed seed)
        : base(DimensionOf(name, states))
    {
        RandomStream random = seed.Split("features").CreateStream();
        float[] Vector(Func<double> draw) => [.. Enumerable.Range(0, Dimension).Select(_ => (float)draw())];
        (_name, _codes) = (name, [.. Enumerable.Range(0, states).Select(_ => Vector(random.NextGaussian))]);
        _units = Vector(() => Math.Pow(10, (6 * random.NextDouble()) - 3));
    }

    public override void Emit(int step, int state, RandomStream random, Span<float> observation)
    {
        for (int index = 0; index < Dimension; index++)
        {
            (float code, float oneHot) = (_codes[state][index], index == state ? 1 : 0);
            float Noise(float deviation) => deviation * (float)random.NextGaussian();
            observation[index] = _name switch
            {
                "units" => _units[index] * (oneHot + Noise(0.1f)),
                "serial number" => index == Dimension - 1 ? random.Next(1_000_000) : oneHot,
                "rectified" => Math.Max(0, code - 0.8f + Noise(0.35f)),
                "log-normal" => MathF.Exp((1.5f * code) + Noise(0.2f)),
                "dropped" => random.NextDouble() < 0.2 ? 0 : code,
                _ => random.NextDouble() < (code > 0.8 ? 0.8 : 0.03) ? 1 : 0,
            };
        }
    }

    private static int DimensionOf(string name, int states) =>
        name switch
        {
            "units" or "serial number" => states + 4,
            "log-normal" => 16,
            _ => 64,
        };
}
