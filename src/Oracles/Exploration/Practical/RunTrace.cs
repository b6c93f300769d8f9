using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>What a report shows of a finished run.</summary>
/// <param name="Model">The clusters, and the pool.</param>
/// <param name="Planned">The last round's cover.</param>
/// <param name="Bounds">The bound on the gap after each round, with the episodes and resets so far.</param>
internal sealed record RunTrace<T>(ClusterModel<T> Model, PlannedCover<T> Planned, (long Queries, double Bound)[] Bounds)
{
    /// <summary>Some observations of each cluster of a step, evenly spread over the pool. A cluster may have none.</summary>
    public List<T>[] Members(int step, int most)
    {
        ILookup<int, T> members = Model.Members(step);
        List<T> Spread(T[] all) => [.. all.Where((_, index) => index % ((all.Length + most - 1) / most) == 0)];
        return [.. Enumerable.Range(0, Model[step].Count).Select(cluster => Spread([.. members[cluster]]))];
    }
}
