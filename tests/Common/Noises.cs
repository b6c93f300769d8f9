using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>A random code for each state, under noise that is not one round Gaussian.</summary>
internal sealed class Noises(string name, int states, Seed seed) : VectorEmission(name == "flipped bits" ? 96 : 32)
{
    private readonly float[][] _codes = Codes(states, seed.Split("codes").CreateStream());

    public static string[] Names => ["flipped bits", "brightness", "unlike spreads", "outliers"];

    public override void Emit(int step, int state, RandomStream random, Span<float> observation)
    {
        float brightness = name == "brightness" ? 0.6f + (0.8f * random.NextSingle()) : 1;
        for (int index = 0; index < Dimension; index++)
        {
            float code = _codes[state][index];
            observation[index] = name == "flipped bits" ? (code > 0 != random.NextDouble() < 0.04 ? 1 : 0) : brightness * code;
        }

        if (name != "flipped bits")
        {
            random.AddGaussian(observation, name == "unlike spreads" ? 0.5f / MathF.Pow(5, state % 3) : 0.1f);
        }

        if (name == "outliers" && random.NextDouble() < 0.02)
        {
            observation[random.Next(Dimension)] += 4;
        }
    }

    private static float[][] Codes(int states, RandomStream random) =>
        [.. Enumerable.Range(0, states).Select(_ => Enumerable.Range(0, 96).Select(_ => (float)random.NextGaussian()).ToArray())];
}
