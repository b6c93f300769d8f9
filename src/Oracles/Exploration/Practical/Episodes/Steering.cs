using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>What the guides of one batch share: the model as it was planned on, and what they may leave out of it.</summary>
/// <param name="model">The clusters.</param>
/// <param name="countsAll">Whether to fill <see cref="Played"/>.</param>
/// <param name="context">The threads.</param>
internal sealed class Steering<T>(ClusterModel<T> model, bool countsAll, OracleContext context)
{
    public ClusterModel<T> Model => model;

    /// <summary>Where each step's clusters begin in a <see cref="Course"/>.</summary>
    public int[] Offsets { get; } = TransitionTable.Offsets(model.Tables);

    /// <summary>For each step.</summary>
    public Sparing<T>?[] Sparing { get; } = Sparing<T>.Of(model, context);

    /// <summary>Whether the transition after a wanted one is kept. Those would fill nearly half of a pool.</summary>
    public bool KeepsSequels { get; } = !model.Pool.IsHalfFull;

    /// <summary>Every transition out of each step that was played, kept or not.</summary>
    public TransitionCounts[]? Played { get; } = countsAll ? [.. Enumerable.Range(0, model.Horizon).Select(model.Empty)] : null;
}
