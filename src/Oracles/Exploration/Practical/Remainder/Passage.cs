using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>A transition into a step, from a cluster by a pair to a cluster, with both of its observations.</summary>
internal sealed record Passage(int Step, int From, int Pair, int To, RealVector Before, RealVector After)
{
    /// <summary>
    /// At most so many, evenly spaced and by step. Distinct clusters are passed over, unless no action decides between those of
    /// their step: they may then be a distractor's values, with every state in each.
    /// </summary>
    public static Passage[] In(ClusterModel<RealVector> model, int most)
    {
        (int Step, int Visit)[] all =
        [
            .. from step in Enumerable.Range(2, model.Horizon - 1)
            let areIdle = model.Counts[step - 1].DependenceOnActions() < Blindness.BeyondChance
            where areIdle || model[step].Indistinct > 0
            from visit in model.Pool[step].Samples.ToArray().Where(visit => Serves(model, step, visit, areIdle))
            select (step, visit),
        ];
        return Array.ConvertAll(Statistics.Spaced(most, all), each => Into(model, each.Step, each.Visit));
    }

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

    // Resets are left out, since all from one observation share its past.
    private static bool Serves(ClusterModel<RealVector> model, int step, int visit, bool evenIfDistinct)
    {
        int origin = model.Pool[step][visit].Origin;
        return origin >= 0
            && !model.Pool[step - 1][origin].IsSpared
            && !model.Pool[step - 1].ResetTo.Contains(origin)
            && (evenIfDistinct || !model[step].IsDistinct(model[step].Of[visit]))
            && model.IsLikely(step, visit);
    }

    private static Passage Into(ClusterModel<RealVector> model, int step, int visit)
    {
        int origin = model.Pool[step][visit].Origin;
        return new(
            step,
            model[step - 1].Of[origin],
            model.PairInto(step, visit),
            model[step].Of[visit],
            model.Pool[step - 1].ObservationOf(origin),
            model.Pool[step].ObservationOf(visit)
        );
    }
}
