using System.Runtime.InteropServices;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>How things stood when a step was last fitted.</summary>
/// <param name="Visits">Its visits.</param>
/// <param name="Successors">The next step's.</param>
/// <param name="Samples">Its samples.</param>
/// <param name="Shown">Those of them that the oracle was given in one fit.</param>
internal readonly record struct LastFit(int Visits, int Successors, int Samples, int Shown);

/// <summary>Decides whether the visits since a step's last fit could change its clusters.</summary>
internal static class News
{
    /// <summary>So many steps are never beyond the frontier: episodes often begin in one state, and part slowly.</summary>
    public const int NeverWaiting = 3;

    // A few unrecognised arrivals can show nothing unless the decoder recognises others.
    private const int LeastArrivals = 6;

    // Of the step's visits. A fit costs as much for less.
    private const double LeastShare = 0.05;

    // Past the step where the clusters give out, episodes arrive by chance, and what little they show can wait.
    private const double ShareWhileWaiting = 0.6;

    // What a pair leads to after so many tries can wait for a review, unless the clusters have yet to reach the horizon. In a
    // distinct cluster any unrecognised visit may be a new state.
    private const int WellTried = 128;

    /// <summary>The clusters with a way, in or out, whose unrecognised visits have doubled; none if a fit can wait.</summary>
    /// <param name="model">The clusters and the pool.</param>
    /// <param name="step">The step.</param>
    /// <param name="fitted">Its last fit.</param>
    /// <param name="hasCells">Whether the oracle has cells, and so may learn from one visit.</param>
    /// <param name="reachesHorizon">Whether the last step has clusters yet.</param>
    public static HashSet<int> Of<T>(ClusterModel<T> model, int step, LastFit fitted, bool hasCells, bool reachesHorizon)
    {
        StepPool<T> visits = model.Pool[step];
        double needed = ShareNeeded(model, step) * visits.Count;
        int successors = step < model.Horizon ? model.Pool[step + 1].Count : 0;
        if (visits.Count - fitted.Visits + successors - fitted.Successors < Math.Max(1, needed))
        {
            return [];
        }

        Clustering<T> clustering = model[step];
        Dictionary<(int Cluster, int Way), (int Old, int New)> counts = [];
        int wellTried = reachesHorizon ? WellTried : int.MaxValue;
        void Count(int cluster, int way, bool isOld)
        {
            ref (int Old, int New) count = ref CollectionsMarshal.GetValueRefOrAddDefault(counts, (cluster, way), out _);
            (isOld ? ref count.Old : ref count.New)++;
        }

        foreach (int visit in visits.Samples)
        {
            if (clustering.Recognises(visit))
            {
                continue;
            }

            int cluster = clustering.Of[visit];
            int pair = model.PairInto(step, visit);
            int next = visits[visit].Successor;
            if (clustering.IsDistinct(cluster) || (pair >= 0 && model.Counts[step - 1].Tries[pair] < wellTried))
            {
                Count(cluster, pair, visit < fitted.Visits);
            }

            if (next >= 0 && model.Counts[step].Tries[model.PairInto(step + 1, next)] < wellTried)
            {
                Count(cluster, ~(1 + model.Pool[step + 1][next].Action), next < fitted.Successors);
            }
        }

        bool IsNews(int way, int old, int fresh) =>
            fresh >= Math.Max(old, hasCells && way >= Origins.None && old == 0 ? 1 : LeastArrivals);
        var news = counts.Where(way => IsNews(way.Key.Way, way.Value.Old, way.Value.New)).ToArray();

        return news.Sum(way => way.Value.New) >= needed ? [.. news.Select(way => way.Key.Cluster)] : [];
    }

    /// <summary>
    /// Whether neither a step nor the one before has shown any states. No plan leads anywhere there, so a fit is seldom worth its
    /// cost, which is highest where it finds nothing.
    /// </summary>
    public static bool IsBeyondFrontier<T>(ClusterModel<T> model, int step) =>
        step > NeverWaiting && IsBlank(model[step - 1]) && IsBlank(model[step]);

    private static bool IsBlank<T>(Clustering<T> clustering) => clustering is { Occupied: 1, Indistinct: > 0 };

    // Any news will do where a fit can settle it, or where the clusters first give out and every later step waits.
    private static double ShareNeeded<T>(ClusterModel<T> model, int step)
    {
        if (model[step].Distinct > 0)
        {
            return 0;
        }

        if (model[step].Occupied > 1 || step <= 2)
        {
            return LeastShare;
        }

        return model[step - 1].Occupied > 1 ? 0 : ShareWhileWaiting;
    }
}
