namespace Oracles.Sampling;

/// <summary>A step of an episode that was kept, with the transition into it if that was kept too.</summary>
/// <param name="Step">Its step, from 1.</param>
/// <param name="Observation">What was seen.</param>
/// <param name="Origin">The number of the visit before it, or one of <see cref="Origins"/>.</param>
/// <param name="Action">The action taken there.</param>
/// <param name="Reward">The transition's reward; NaN if it was not recorded.</param>
/// <param name="Like">If it was spared, and so has no observation: a pooled sample that was in its cell.</param>
internal readonly record struct Visit<T>(
    int Step,
    T Observation,
    int Origin,
    int Action = 0,
    double Reward = double.NaN,
    int? Like = null
);

/// <summary>The origins that are not visits.</summary>
internal static class Origins
{
    /// <summary>The transition was not kept.</summary>
    public const int None = -1;

    /// <summary>The visit is a fair draw of an episode's first observation.</summary>
    public const int Start = -2;
}

/// <summary>What some episodes and resets cost, and what was kept of them.</summary>
/// <param name="Cost">The episodes, resets and steps.</param>
/// <param name="Parts">The visits. Each comes after its origin, and they are numbered within their part.</param>
internal sealed record Batch<T>(ExplorationCost Cost, params List<Visit<T>>[] Parts)
{
    public int Count => Parts.Sum(part => part.Count);

    public IEnumerable<Visit<T>> Visits => Parts.SelectMany(part => part);

    public static Batch<T> Join(IEnumerable<Batch<T>> batches)
    {
        ExplorationCost cost = default;
        List<List<Visit<T>>> parts = [];
        foreach (Batch<T> batch in batches)
        {
            cost = cost.Plus(batch.Cost);
            parts.AddRange(batch.Parts);
        }

        return new(cost, [.. parts]);
    }
}

/// <summary>The kept part of some episodes, each array indexed by step within that part and then by episode.</summary>
/// <param name="Observations">One more step than there are transitions.</param>
/// <param name="Actions">The action of each transition.</param>
/// <param name="Rewards">The reward of each transition.</param>
internal sealed record Trajectories<T>(T[][] Observations, int[][] Actions, double[][] Rewards)
{
    public int Count => Observations[0].Length;

    public static Trajectories<T> Empty(int count, int transitions) =>
        new(Table<T>(transitions + 1, count), Table<int>(transitions, count), Table<double>(transitions, count));

    private static TItem[][] Table<TItem>(int rows, int columns) =>
        [.. Enumerable.Range(0, rows).Select(_ => new TItem[columns])];
}
