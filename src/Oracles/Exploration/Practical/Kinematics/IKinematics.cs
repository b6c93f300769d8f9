using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>
/// The one place where the default explorers differ: how fine the ways in are. Two states that are entered alike and swap the
/// effects of two actions look like one to any test of a single step, so PCE and PCR make them finer than the clusters, as in
/// the paper. Finer ways also show distractors that persist, so PPE makes them coarser.
/// </summary>
internal interface IKinematics<T>
{
    /// <summary>Whether the clusters are <see cref="ControlledStates"/>, whatever else the oracle can tell apart.</summary>
    bool KeepsToControlledStates => false;

    /// <summary>Draws what it needs beside a batch of episodes, within so many queries, without charging the sampler.</summary>
    Batch<T> Draw(ClusterModel<T> model, Doubt doubt, RoundGoal goal, long most, OracleContext context);

    /// <summary>Whether it has yet to draw for some cluster that matters.</summary>
    bool HasUntested(ClusterModel<T> model, Doubt doubt);

    /// <summary>For each visit of a step, which side of its cluster the one before was on; null if no sides are found.</summary>
    bool[]? Sides(ClusterModel<T> model, int step, OracleContext context);
}
