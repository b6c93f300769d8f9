using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>Noisy one-hot codes, where some pairs of states share a code and differ only in a few more coordinates.</summary>
internal sealed class Alike : VectorEmission
{
    /// <summary>How a pair differs. A linear map parts the first three.</summary>
    public static readonly string[] Names = ["fine", "needle", "slant", "cross", "moons", "rings", "spread", "stripes", "xor"];

    private const float Noise = 0.05f;

    private readonly string _name;
    private readonly int[] _codes;

    /// <summary>Makes one in which each state takes the code of the state named for it, or its own.</summary>
    public Alike(string name, int[] codes)
        : base(codes.Length + MoreCoordinates(name))
    {
        _name = name;
        _codes = codes;
    }

    /// <summary>A run of any family, with one such pair or many, rotated or not, on 1,000 to 20,000 episodes.</summary>
    public static RandomRun Draw(int number)
    {
        RandomStream random = new Seed(number).Split("alike").CreateStream();
        RandomRun run = RandomRun.DrawAny(number, random);
        int states = run.Mdp.Model.StateCount;
        int[] codes = [.. Enumerable.Range(0, states)];
        int[] order = [.. codes];
        random.Shuffle(order);
        foreach (int[] pair in order.Chunk(2).Take(random.Next(2) == 0 ? 1 : random.Next(1, (states / 2) + 1)))
        {
            codes[pair[1]] = pair[0];
        }

        string look = Names[random.Next(Names.Length)];
        var emission = new Alike(look, codes);
        return run with
        {
            Look = look,
            Mdp = new(run.Mdp.Model, random.Next(2) == 0 ? emission : emission.WithRotation(random.NextSeed())),
            States = Math.Max(run.States, states),
            Budget = Math.Clamp(2 * run.Budget, 1_000, 20_000),
        };
    }

    public override void Emit(int step, int state, RandomStream random, Span<float> observation)
    {
        observation.Clear();
        observation[_codes[state]] = 1;
        random.AddGaussian(observation, Noise);
        float Normal(double deviation) => (float)(deviation * random.NextGaussian());
        float[] Normals(double deviation) => [.. Enumerable.Range(0, MoreCoordinates(_name)).Select(_ => Normal(deviation))];
        float[] Point(double x, double y) => [(float)x + Normal(0.01), (float)y + Normal(0.01)];
        int side = _codes[state] == state ? 0 : 1;
        int sign = (2 * random.Next(2)) - 1;
        float along = Normal(0.15);
        float arm = sign * (0.05f + (0.2f * random.NextSingle()));
        (double sine, double cosine) = Math.SinCos(Math.PI * random.NextDouble());
        float[] difference = _name switch
        {
            "fine" => [(0.02f * side) + Normal(0.001)],
            "needle" => [(0.15f * side) + Normal(0.015), .. Normals(0.12)[1..]],
            "slant" => [along, along + (0.04f * side) + Normal(0.004)],
            "cross" => side == 0 ? [arm, Normal(0.005)] : [Normal(0.005), arm],
            "moons" => side == 0 ? Point(0.2 * cosine, 0.2 * sine) : Point(0.2 * (1 - cosine), 0.2 * (0.5 - sine)),
            "rings" => Point((0.1 + (0.15 * side)) * cosine, (0.1 + (0.15 * side)) * sine * sign),
            "spread" => Normals(side == 0 ? 0.01 : 0.08),
            "stripes" => [(0.05f * ((2 * random.Next(3)) + side)) + Normal(0.005)],
            _ => [(0.2f * sign) + Normal(0.02), (0.2f * sign * ((2 * side) - 1)) + Normal(0.02)],
        };
        difference.CopyTo(observation[_codes.Length..]);
    }

    private static int MoreCoordinates(string name) =>
        name switch
        {
            "needle" => 30,
            "spread" => 12,
            _ => 4,
        };
}
