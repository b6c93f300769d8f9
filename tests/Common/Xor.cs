using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>Three states that two parities tell apart, each of so many signs. Every state's mean is the origin.</summary>
internal sealed class Xor(int signs = 2) : VectorEmission(2 * signs)
{
    public override void Emit(int step, int state, RandomStream random, Span<float> observation)
    {
        for (int parity = 0; parity < 2; parity++)
        {
            Span<float> own = observation.Slice(signs * parity, signs);
            own[^1] = state == parity ? 1 : -1;
            foreach (ref float sign in own[..^1])
            {
                own[^1] *= sign = (2 * random.Next(2)) - 1;
            }
        }
    }
}
