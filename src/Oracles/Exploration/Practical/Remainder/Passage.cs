using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>A transition into a step, from a cluster by a pair to a cluster, with both of its observations.</summary>
internal sealed record Passage(int Step, int From, int Pair, int To, RealVector Before, RealVector After)
{
    /// <summary>At most so many of the likely ones into clusters that are not distinct, evenly spaced and by step.</summary>
    public static Passage[] In(ClusterModel<RealVector> model, int most)
    {
        (int Step, int Visit)[] all =
        [
            .. from step in Enumerable.Range(2, model.Horizon - 1)
            where model[step].Indistinct > 0
            from visit in Kept(model, step)
            where !model[step].IsDistinct(model[step].Of[visit]) && model.IsLikely(step, visit)
            select (step, visit),
        ];
        return Array.ConvertAll(Statistics.Spaced(most, all), each => Into(model, each.Step, each.Visit));
    }

    /// <summary>At most so many into a step, of those whose visits before and after it pass a test.</summary>
    public static Passage[] In(ClusterModel<RealVector> model, int step, int most, Func<int, int, bool> serve)
    {
        int[] visits = [.. Kept(model, step).Where(visit => serve(model.Pool[step][visit].Origin, visit))];
        return Array.ConvertAll(Statistics.Spaced(most, visits), visit => Into(model, step, visit));
    }

    /// <summary>A row for one side of each, which a function gives from the observations of each cluster.</summary>
    public static FloatMatrix Rows(
        Passage[] all,
        Func<Passage, RealVector> side,
        Func<Passage, int> cluster,
        Func<RealVector[], FloatMatrix> ofCluster
    )
    {
        var rows = new FloatMatrix(all.Length, side(all[0]).Length);
        foreach (int[] members in Groups(all, cluster))
        {
            FloatMatrix own = ofCluster(Array.ConvertAll(members, member => side(all[member])));
            for (int place = 0; place < members.Length; place++)
            {
                own[place].CopyTo(rows[members[place]]);
            }
        }

        return rows;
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

    // The visits that have both observations. Resets are left out, since all from one observation share its past.
    private static IEnumerable<int> Kept(ClusterModel<RealVector> model, int step) =>
        from visit in model.Pool[step].Samples.ToArray()
        let origin = model.Pool[step][visit].Origin
        where origin >= 0 && !model.Pool[step - 1][origin].IsSpared && !model.Pool[step - 1].ResetTo.Contains(origin)
        select visit;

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
