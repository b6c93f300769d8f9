using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>
/// PPE's kinematics: the way in from a controlled state, which no distractor can predict. It needs no samples of its own.
/// </summary>
internal sealed class WayInKinematics<T> : IKinematics<T>
{
    public bool KeepsToControlledStates => true;

    public Batch<T> Draw(ClusterModel<T> model, Doubt doubt, RoundGoal goal, long most, OracleContext context) => new(default);

    public bool HasUntested(ClusterModel<T> model, Doubt doubt) => false;

    public bool[]? Sides(ClusterModel<T> model, int step, OracleContext context) => null;
}
