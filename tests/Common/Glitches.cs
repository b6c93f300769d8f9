using MathNet.Numerics.Distributions;
using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>A random code for each state under slight noise, of which a few coordinates are far off.</summary>
internal sealed class Glitches : VectorEmission
{
    public static readonly string[] Names = ["salt and pepper", "Cauchy", "lost echoes", "occlusion", "spikes"];

    private const int Length = 32;

    private readonly string _name;
    private readonly float[][] _codes;

    public Glitches(string name, int states, Seed seed)
        : base(Length)
    {
        RandomStream random = seed.Split("codes").CreateStream();
        float[] Code(int state) => [.. Enumerable.Range(0, Length).Select(_ => (float)random.NextGaussian())];
        (_name, _codes) = (name, [.. Enumerable.Range(0, states).Select(Code)]);
    }

    public override void Emit(int step, int state, RandomStream random, Span<float> observation)
    {
        _codes[state].CopyTo(observation);
        random.AddGaussian(observation, _name == "Cauchy" ? 0 : 0.1f);
        int hidden = random.Next(Length);
        for (int index = 0; index < Length; index++)
        {
            observation[index] = _name switch
            {
                "salt and pepper" when random.NextDouble() < 0.03 => (6 * random.Next(2)) - 3,
                "Cauchy" => observation[index] + (float)Cauchy.Sample(random, 0, 0.05),
                "lost echoes" when random.NextDouble() < 0.05 => 10,
                "occlusion" when (index + hidden) % Length < 6 => 0,
                "spikes" when random.NextDouble() < 0.001 => 100 * (float)random.NextGaussian(),
                _ => observation[index],
            };
        }
    }
}
