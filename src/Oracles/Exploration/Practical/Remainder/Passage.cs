using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>A transition into a step, from a cluster by a pair to a cluster, with both of its observations.</summary>
internal sealed record Passage(int Step, int From, int Pair, int To, RealVector Before, RealVector After)
{
    // As a share of its pair's tries. A rarer outcome may be mostly misread observations. Not tuned.
    private const double LeastChance = 0.2;

    /// <summary>
    /// Those into clusters that are not distinct, by step. Resets are left out, since all from one observation share its past.
    /// </summary>
    public static IEnumerable<Passage> In(ClusterModel<RealVector> model) =>
        from step in Enumerable.Range(2, model.Horizon - 1)
        where model[step].Indistinct > 0
        let before = model.Pool[step - 1]
        from visit in model.Pool[step].Samples.ToArray()
        let origin = model.Pool[step][visit].Origin
        where origin >= 0 && !before[origin].IsSpared && !before.ResetTo.Contains(origin)
        let pair = model.PairInto(step, visit)
        let cluster = model[step].Of[visit]
        where !model[step].IsDistinct(cluster)
        where model.Counts[step - 1].Arrivals(pair, cluster) >= LeastChance * model.Counts[step - 1].Tries[pair]
        select new Passage(
            step,
            model[step - 1].Of[origin],
            pair,
            cluster,
            before.ObservationOf(origin),
            model.Pool[step].ObservationOf(visit)
        );

    /// <summary>The numbers of those that share a step and a name.</summary>
    public static int[][] Groups<TName>(Passage[] all, Func<Passage, TName> name) =>
        [.. Enumerable.Range(0, all.Length).GroupBy(index => (all[index].Step, name(all[index])), (_, same) => same.ToArray())];

    /// <summary>The same as <c>[group][way]</c>, for the groups that have several ways in with tries enough to compare.</summary>
    public static int[][][] Ways<TName>(Passage[] all, Func<Passage, TName> name)
    {
        // For a mean to be about normal.
        const int LeastTries = 8;
        int[][] Tried(int[] group) =>
            [.. group.GroupBy(index => all[index].Pair, (_, way) => way.ToArray()).Where(way => way.Length >= LeastTries)];
        return [.. Groups(all, name).Select(Tried).Where(ways => ways.Length > 1)];
    }
}
