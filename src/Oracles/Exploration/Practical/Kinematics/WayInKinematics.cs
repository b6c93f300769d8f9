using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>
/// PPE's kinematics: the way in from a controlled state, which no distractor can predict. It needs no samples of its own.
/// </summary>
internal sealed class WayInKinematics<T> : IKinematics<T>
{
    // Set on a river behind three persistent bits, whose rarest state is entered much as its neighbour is.
    private const int MostCaution = 4;

    public bool KeepsToControlledStates => true;

    // Each cell is parted on its own evidence, so a state that distractors cut into several needs as many times the tries.
    public int Caution(ClusterModel<T> model)
    {
        IEnumerable<int> steps = Enumerable.Range(1, model.Horizon);
        return Math.Min(MostCaution, steps.Sum(step => model[step].Names.Length) / steps.Sum(step => model[step].Count));
    }

    public Batch<T> Draw(ClusterModel<T> model, Doubt doubt, RoundGoal goal, long most, OracleContext context) => new(default);

    public bool HasUntested(ClusterModel<T> model, Doubt doubt) => false;

    public bool[]? Sides(ClusterModel<T> model, int step, OracleContext context) => null;
}
