using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// Joins the clusters that differ only in what no action affects. It starts from one state for each step, and parts clusters
/// only by their ways to and from the states found so far. A distractor that persists predicts nothing but itself, so it is
/// never let in.
/// </summary>
internal static class ControlledStates
{
    // A p-value of 1 in 400 for each step. One needless part would make those before and after it look needed.
    private const double Significant = 6;

    // Ways in part states going forwards, and ways out going backwards; each can open the way for the other.
    private const int Sweeps = 3;

    /// <summary>The state of each cluster, as <c>[step][cluster]</c> from step 0.</summary>
    public static int[][] Of(TransitionCounts[] counts, OracleContext context)
    {
        States[] steps = [States.Apart(1), .. counts.Select(into => States.Together(into.NextClusters))];
        double tolerance = Profile.Tolerance(context, counts.Length);
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            IEnumerable<int> all = Enumerable.Range(1, counts.Length);
            foreach (int step in (sweep % 2 == 0 ? all : all.Reverse()).Where(step => sweep == 0 || !steps[step].AreApart))
            {
                Side? after = step < counts.Length ? new(counts[step], steps[step + 1]) : null;
                var before = new Side(counts[step - 1], steps[step - 1]);
                States joined = Join(Clusters(before, after), tolerance);
                steps[step] = sweep == Sweeps - 1 ? Divided(joined, before, after) : joined;
            }
        }

        return Array.ConvertAll(steps, step => step.Of);
    }

    /// <summary>The same for one step, taking the clusters on either side for states.</summary>
    public static int[] At(TransitionCounts into, TransitionCounts? outOf, double tolerance)
    {
        var before = new Side(into, States.Apart(into.Clusters));
        Side? after = outOf is null ? null : new(outOf, States.Apart(outOf.NextClusters));
        return Divided(Join(Clusters(before, after), tolerance), before, after).Of;
    }

    /// <summary>The evidence that parts two of so many clusters.</summary>
    public static double Needed(int clusters) => Significant + Math.Log(clusters);

    // From the largest cluster down, each joins the most alike state that shares a way in with it, unless they clearly differ.
    private static States Join(Cluster[] clusters, double tolerance)
    {
        double needed = Needed(clusters.Length);
        int[] leaders = new int[clusters.Length];
        var enteredBy = new Dictionary<int, HashSet<int>>();
        foreach ((int index, Cluster cluster) in clusters.Index().OrderByDescending(each => each.Item.Arrivals))
        {
            // One that was kept only for its ways out may be any state that shares one, if none speaks against it. Left alone it
            // would seem out of reach, and never be tried.
            leaders[index] = index;
            double least = double.PositiveInfinity;
            double most = cluster.Arrivals > 0 ? needed : 0;
            IEnumerable<int> candidates =
                cluster.Arrivals > 0
                    ? cluster.WaysIn.SelectMany(way => enteredBy.GetValueOrDefault(way) ?? [])
                    : enteredBy.Values.SelectMany(entered => entered).Where(leader => clusters[leader].Ways.Meets(cluster.Ways));
            foreach (int leader in candidates.Distinct())
            {
                double evidence = clusters[leader].Ways.Difference(cluster.Ways, tolerance);
                if (
                    evidence <= most
                    && evidence < least
                    && clusters[leader].Actions.Difference(cluster.Actions, tolerance) < needed
                )
                {
                    (leaders[index], least) = (leader, evidence);
                }
            }

            if (leaders[index] != index)
            {
                clusters[leaders[index]].Ways.Absorb(cluster.Ways);
                clusters[leaders[index]].Actions.Absorb(cluster.Actions);
            }

            cluster.WaysIn.ForEach(way => (enteredBy.GetValueOrDefault(way) ?? (enteredBy[way] = [])).Add(leaders[index]));
        }

        Partition.Compact(leaders, leaders.Length);
        return new(leaders, Array.ConvertAll(clusters, cluster => cluster.Arrivals));
    }

    // Small clusters of two states can each pass for a mixture of both, which grows as they join it.
    private static States Divided(States states, Side before, Side? after)
    {
        int[] names = [.. states.Of];
        int count = states.Of.Max() + 1;
        Division? division = null;
        foreach (int[] union in Partition.Unions(states.Of).Where(union => union.Length > 2))
        {
            division ??= new(Array.ConvertAll(Clusters(before, after), cluster => cluster.Ways), Needed(names.Length));
            foreach (int[] part in division.Of(union).Skip(1))
            {
                Array.ForEach(part, cluster => names[cluster] = count);
                count++;
            }
        }

        return new(names, states.Arrivals);
    }

    private static Cluster[] Clusters(Side before, Side? after)
    {
        Cluster[] clusters = [.. Enumerable.Range(0, before.Counts.NextClusters).Select(_ => new Cluster())];
        AddWaysIn(clusters, before.Counts, before.States);
        for (int cluster = 0; cluster < after?.Counts.Clusters; cluster++)
        {
            clusters[cluster].Ways.AddWaysOut(after.Counts, cluster, after.States.Of);
        }

        return clusters;
    }

    // Episodes may have tried an action in one cluster of a state more than in another, which would tie it to the distractors.
    // So each cluster weighs by its share of the state, and the way counts for as many tries as that mean is worth.
    private static void AddWaysIn(Cluster[] clusters, TransitionCounts into, States before)
    {
        foreach (IGrouping<int, int> state in Enumerable.Range(0, into.Clusters).GroupBy(cluster => before.Of[cluster]))
        {
            double whole = state.Sum(before.Weight);
            for (int action = 0; action < into.Actions; action++)
            {
                (int Pair, double Share)[] tried =
                [
                    .. state
                        .Select(cluster => (Pair: (cluster * into.Actions) + action, before.Weight(cluster) / whole))
                        .Where(each => into.Tries[each.Pair] > 0),
                ];
                double covered = tried.Sum(each => each.Share);
                double error = tried.Sum(each => each.Share * each.Share / into.Tries[each.Pair]) + Math.Pow(1 - covered, 2);
                double worth = Math.Min(tried.Sum(each => into.Tries[each.Pair]), 1 / error);
                foreach ((int pair, double share) in tried)
                {
                    foreach ((int next, int count) in into[pair])
                    {
                        clusters[next]
                            .Enter((state.Key * into.Actions) + action, worth * share / covered * count / into.Tries[pair]);
                        clusters[next].Actions.Add(pair / into.Actions, action, count);
                    }
                }
            }
        }
    }

    // A neighbouring step's states, and the transitions between that step and this.
    private sealed record Side(TransitionCounts Counts, States States);

    private sealed record States(int[] Of, double[] Arrivals)
    {
        public bool AreApart => Of.Max() + 1 == Of.Length;

        public static States Apart(int clusters) => new([.. Enumerable.Range(0, clusters)], new double[clusters]);

        public static States Together(int clusters) => new(new int[clusters], new double[clusters]);

        public double Weight(int cluster) => Arrivals[cluster] + 1e-9;
    }

    private sealed class Cluster
    {
        public Profile Ways { get; } = new();

        // For each cluster before, the actions that led here. Those tell states apart though each is entered alike.
        public Profile Actions { get; } = new();

        public List<int> WaysIn { get; } = [];

        public double Arrivals { get; private set; }

        public void Enter(int way, double count)
        {
            Ways.Add(new(way, Sampling.Origins.None, 0), count);
            WaysIn.Add(way);
            Arrivals += count;
        }
    }
}
