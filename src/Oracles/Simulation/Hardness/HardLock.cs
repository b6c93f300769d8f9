using System.Numerics.Tensors;

namespace Oracles.Simulation;

/// <summary>
/// The lock of the paper's separation, with two actions. It starts from the null distribution. The right action in state
/// 1 leads to stack 1 of the next step's direction, and anything else to stack 0; the state is the polynomial's sign. To
/// follow its progress a learner must tell the stacks apart, which is hard as the dimension grows.
/// </summary>
public sealed class HardLock
{
    private readonly int _dimension;

    /// <summary>Draws the hidden directions and actions.</summary>
    /// <param name="horizon">H.</param>
    /// <param name="dimension">t.</param>
    /// <param name="degree">The separating polynomial's degree, 4K + 2.</param>
    /// <param name="seed">Decides the directions and actions.</param>
    public HardLock(int horizon, int dimension, int degree, Seed seed)
    {
        _dimension = dimension;
        Stacks = Enumerable
            .Range(1, Guard.AtLeast(horizon, 1))
            .Select(step => new InterleavedStacks(dimension, degree, seed.Split("step", step)))
            .ToList()
            .AsReadOnly();
        RightActions = seed.Split("actions").CreateStream().GetItems([0, 1], horizon - 1).AsReadOnly();
    }

    /// <summary>The distributions and decoder of each step; step h is at index h − 1.</summary>
    public IReadOnlyList<InterleavedStacks> Stacks { get; }

    /// <summary>a*, likewise.</summary>
    public IReadOnlyList<int> RightActions { get; }

    /// <summary>The lock on ℝᵗ, where the decoder is a polynomial threshold.</summary>
    /// <param name="nullFrom">
    /// k, for the hybrid whose transitions from step k on draw from the null distribution. Null is the lock itself.
    /// </param>
    public GeneralizedBlockMdp<double[]> Unlifted(int? nullFrom = null) =>
        Build(point => point, (step, point) => Stacks[step - 1].Classify(point), nullFrom);

    /// <summary>The lock on the Veronese lift, where the decoder is a halfspace.</summary>
    /// <param name="nullFrom">As for <see cref="Unlifted"/>.</param>
    public GeneralizedBlockMdp<double[]> Lifted(int? nullFrom = null)
    {
        var lift = new VeroneseLift(_dimension, Stacks[0].Degree);
        double[][] halfspaces = [.. Stacks.Select(stacks => stacks.Halfspace(lift))];
        return Build(
            point => lift.Apply(point),
            (step, point) => TensorPrimitives.Dot<double>(halfspaces[step - 1], point) >= 0 ? 1 : 0,
            nullFrom
        );
    }

    private GeneralizedBlockMdp<double[]> Build(Func<double[], double[]> show, Func<int, double[], int> decoder, int? nullFrom)
    {
        int firstNull = Guard.Between(nullFrom ?? Stacks.Count, 1, Stacks.Count, nameof(nullFrom));
        double[] Null(RandomStream random) => show(InterleavedStacks.SampleNull(_dimension, random));
        return new(Stacks.Count, stateCount: 2, actionCount: 2, Null, decoder, (step, state, action, random) =>
            step >= firstNull
                ? Null(random)
                : show(Stacks[step].Sample(state == 1 && action == RightActions[step - 1] ? 1 : 0, random))
        );
    }
}
