namespace Oracles.Simulation;

/// <summary>An MDP whose every transition picks one of a few components and then draws from it, as evaluation sees it.</summary>
/// <param name="Count">The number of components.</param>
/// <param name="Weights">The chance of each component, from the step, the observation and the action.</param>
/// <param name="Draw">The observation after a step, from that step and the component.</param>
internal sealed record Mixture<T>(int Count, Func<int, T, int, double[]> Weights, Func<int, int, RandomStream, T> Draw)
{
    /// <summary>The states that a cover must reach, which decide the weights. Null if it must reach the components.</summary>
    public (int Count, Func<int, T, int> Decode)? States { get; init; }

    public int Targets => States?.Count ?? Count;
}
