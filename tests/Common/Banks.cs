using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>Emissions that give each state several observations of its own, in no linear order.</summary>
internal static class Banks
{
    private const int Dimension = 12;

    public static string[] Names => ["vectors", "tokens", "blobs", "numbers"];

    /// <summary>
    /// Each state has so many random vectors, one-hot tokens whose chances fall as 1 / rank, random vectors under noise, or
    /// whole numbers that lie among those of the other states.
    /// </summary>
    public static VectorEmission Of(string name, int states, int pieces, Seed seed)
    {
        RandomStream random = seed.Split("banks").CreateStream();
        RealVector Piece(int number) =>
            name switch
            {
                "tokens" => Emission.OneHot(states * pieces).Emit(1, number, random),
                "numbers" => new RealVector(number),
                _ => Enumerable.Range(0, Dimension).Select(_ => (float)random.NextGaussian()).ToArray(),
            };
        IEnumerable<RealVector> Copies(int state, int rank) =>
            Enumerable.Repeat(Piece(state + (rank * states)), name == "tokens" ? pieces / (rank + 1) : 1);
        RealVector[] Bank(int state) => [.. Enumerable.Range(0, pieces).SelectMany(rank => Copies(state, rank))];

        VectorEmission exact = Emission.Bank([.. Enumerable.Range(0, states).Select(Bank)]);
        return name == "blobs" ? exact.WithNoise(0.1) : exact;
    }
}
