using Oracles.Numerics;

namespace Oracles.Exploration;

/// <summary>Shares a run's cost among its steps. An episode serves many, so each pays by how much its pool grew.</summary>
internal sealed class Spending(int horizon)
{
    // No policy is learned for the steps before.
    private const int FirstPaying = 2;

    // So that a batch which kept nothing is shared evenly.
    private const double LeastGrowth = 1e-9;

    private readonly double[] _shares = new double[horizon + 1];

    /// <summary>Shares out a batch's episodes and resets, given the visits at each step from 0 before it and after.</summary>
    public void Add(long queries, int[] before, int[] after)
    {
        double Growth(int step) => step < FirstPaying ? 0 : Math.Log((1.0 + after[step]) / (1 + before[step])) + LeastGrowth;
        double[] growth = [.. Enumerable.Range(0, _shares.Length).Select(Growth)];
        double total = growth.Sum();
        for (int step = FirstPaying; step < growth.Length; step++)
        {
            _shares[step] += queries * growth[step] / total;
        }
    }

    /// <summary>Each step's part of so many episodes and resets, from step 0.</summary>
    public long[] Of(long queries) => Statistics.Apportion(queries, _shares);
}
