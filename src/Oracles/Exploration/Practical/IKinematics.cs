using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>The one place where the default PCE and PCR differ: how x′ gets a signature of the ways into it.</summary>
internal interface IKinematics<T>
{
    /// <summary>How many of some episodes and resets for a step should go to <see cref="Draw"/>.</summary>
    int Share(int queries, int tests);

    /// <summary>Draws whatever the signatures need beyond the pool.</summary>
    void Draw(Frontier<T> frontier, int queries, int tests, OracleContext context);

    IJointPredictor<T> Estimate(Frontier<T> frontier, TransitionPool<T> pool, int tests, OracleContext context);
}
