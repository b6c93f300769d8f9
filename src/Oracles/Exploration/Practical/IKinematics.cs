using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>
/// The one place where the default PCE and PCR differ. Two states that are entered alike and swap the effects of two actions
/// look like one to any test of a single step. Each finds ways in that are finer than the clusters, as in the paper.
/// </summary>
internal interface IKinematics<T>
{
    /// <summary>Draws what it needs beside a batch of episodes, within so many queries, without charging the sampler.</summary>
    Batch<T> Draw(ClusterModel<T> model, Doubt doubt, long most, OracleContext context);

    /// <summary>Whether it has yet to draw for some cluster that matters.</summary>
    bool HasUntested(ClusterModel<T> model, Doubt doubt);

    /// <summary>For each visit of a step, which side of its cluster the one before was on; null if no sides are found.</summary>
    bool[]? Sides(ClusterModel<T> model, int step, OracleContext context);
}
