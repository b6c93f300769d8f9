using System.Runtime.InteropServices;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>How often some visits were entered by each way, and left by each way after each action.</summary>
internal sealed class Profile
{
    private readonly Dictionary<int, Dictionary<long, double>> _counts = [];
    private double _total;

    /// <summary>How often each way was taken.</summary>
    public IEnumerable<(int Kind, long Way, double Count)> Counts =>
        _counts.SelectMany(kind => kind.Value.Select(way => (kind.Key, way.Key, way.Value)));

    /// <summary>Two parts that differ by 2ε are each within ε of their mean.</summary>
    public static double Tolerance(OracleContext context) => 2 * context.Epsilon;

    /// <summary>Its share for one transition, where a policy may lose at each.</summary>
    public static double Tolerance(OracleContext context, int horizon) => Tolerance(context) / Math.Max(1, horizon - 1);

    /// <summary>Joins parts, the most alike first, and returns each one's new number.</summary>
    /// <param name="profiles">The parts. They are used up.</param>
    /// <param name="tolerance">Parts whose ways differ by less than this, in total variation, count as alike.</param>
    /// <param name="needed">
    /// From two parts and the number of merges so far to the evidence that keeps them apart. It may fall as merges go on. A union
    /// goes by the number of its larger part, so that a stray cannot join two parts that must stay apart.
    /// </param>
    public static int[] Merge(Profile[] profiles, double tolerance, Func<int, int, int, double> needed)
    {
        int[] parent = [.. Enumerable.Range(0, profiles.Length)];
        int[] changes = new int[profiles.Length];
        int merges = 0;
        var queue = new PriorityQueue<(int First, int Second, int Changes), double>();
        void Offer(int first, int second)
        {
            // Without a way in common the evidence is never below 0, and among many parts few have such a way.
            double apart = needed(first, second, merges);
            if (apart > 0 || (apart > double.NegativeInfinity && profiles[first].Meets(profiles[second])))
            {
                queue.Enqueue(
                    (first, second, changes[first] + changes[second]),
                    profiles[first].Difference(profiles[second], tolerance)
                );
            }
        }

        for (int second = 1; second < profiles.Length; second++)
        {
            for (int first = 0; first < second; first++)
            {
                Offer(first, second);
            }
        }

        while (queue.TryDequeue(out (int First, int Second, int Changes) pair, out double evidence))
        {
            bool isSecondLarger = profiles[pair.Second]._total > profiles[pair.First]._total;
            (int into, int from) = isSecondLarger ? (pair.Second, pair.First) : (pair.First, pair.Second);
            if (pair.Changes != changes[into] + changes[from] || evidence >= needed(into, from, merges))
            {
                continue;
            }

            profiles[into].Absorb(profiles[from]);
            parent.AsSpan().Replace(from, into);
            (changes[into], changes[from], merges) = (changes[into] + 1, changes[from] + 1, merges + 1);
            foreach (int other in parent.Distinct().Where(other => other != into))
            {
                Offer(Math.Min(into, other), Math.Max(into, other));
            }
        }

        Numerics.Partition.Compact(parent, profiles.Length);
        return parent;
    }

    /// <summary>Names the clusters that some counts lead into, with one name for those that are entered alike.</summary>
    public static int[] EnteredAlike(TransitionCounts into, OracleContext context)
    {
        Profile[] profiles = [.. Enumerable.Range(0, into.NextClusters).Select(_ => new Profile())];
        for (int pair = 0; pair < into.Tries.Length; pair++)
        {
            foreach ((int next, int count) in into[pair])
            {
                profiles[next].Add(new(pair, Origins.None, 0), count);
            }
        }

        return Merge(profiles, Tolerance(context), (_, _, _) => 0);
    }

    public void Add(Way way, double count = 1)
    {
        if (way.In != Origins.None)
        {
            Add(way.KindIn, way.In, count);
        }

        if (way.Action != Origins.None)
        {
            Add(way.Action, way.Out, count);
        }
    }

    /// <summary>Adds a cluster's ways out, to the next clusters or, if given, to their states.</summary>
    public void AddWaysOut(TransitionCounts outOf, int cluster, int[]? states = null)
    {
        for (int action = 0; action < outOf.Actions; action++)
        {
            foreach ((int next, int count) in outOf[(cluster * outOf.Actions) + action])
            {
                Add(action, states?[next] ?? next, count);
            }
        }
    }

    /// <summary>The evidence that two sets of visits are not of one state; below 0 if they differ only slightly.</summary>
    public double Difference(Profile other, double tolerance)
    {
        double evidence = 0;
        double distance = 0;
        foreach ((int action, Dictionary<long, double> own) in _counts)
        {
            if (other._counts.TryGetValue(action, out Dictionary<long, double>? others))
            {
                Span<(double, double)> rows = Evidence.Table(own, others);
                evidence += Evidence.OfDifference(rows);
                distance = Math.Max(distance, Evidence.Distance(rows));
            }
        }

        return distance < tolerance && evidence > 0 ? distance - tolerance : evidence;
    }

    /// <summary>Whether the two have a way in common.</summary>
    public bool Meets(Profile other)
    {
        foreach ((int action, Dictionary<long, double> own) in _counts)
        {
            if (other._counts.TryGetValue(action, out Dictionary<long, double>? others))
            {
                foreach (long way in own.Keys)
                {
                    if (others.ContainsKey(way))
                    {
                        return true;
                    }
                }
            }
        }

        return false;
    }

    public void Absorb(Profile other)
    {
        foreach ((int action, Dictionary<long, double> counts) in other._counts)
        {
            foreach ((long way, double count) in counts)
            {
                Add(action, way, count);
            }
        }
    }

    /// <summary>Counts a way among those that follow one action, or share any other condition.</summary>
    public void Add(int action, long way, double count)
    {
        Dictionary<long, double> ways = CollectionsMarshal.GetValueRefOrAddDefault(_counts, action, out _) ??= [];
        CollectionsMarshal.GetValueRefOrAddDefault(ways, way, out _) += count;
        _total += count;
    }
}
