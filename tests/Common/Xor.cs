using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>Three states of four blobs each, told apart by two parities. Every state's mean is the origin.</summary>
internal sealed class Xor() : VectorEmission(4)
{
    public override void Emit(int step, int state, RandomStream random, Span<float> observation)
    {
        for (int pair = 0; pair < 2; pair++)
        {
            observation[2 * pair] = (2 * random.Next(2)) - 1;
            observation[(2 * pair) + 1] = observation[2 * pair] * (state == pair ? 1 : -1);
        }
    }
}
