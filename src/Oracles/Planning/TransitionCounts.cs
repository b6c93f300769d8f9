using System.Runtime.InteropServices;

namespace Oracles.Planning;

/// <summary>How often each pair of one step led to each cluster of the next.</summary>
internal sealed class TransitionCounts(int clusters, int actions, int nextClusters)
{
    /// <summary>As a share of its pair's tries. A rarer outcome may be mostly misread observations. Not tuned.</summary>
    public const double LikelyChance = 0.2;

    private readonly List<(int Next, int Count)>?[] _outcomes = new List<(int, int)>?[checked(clusters * actions)];
    private TransitionTable? _table;

    public int Clusters => clusters;

    public int Actions => actions;

    public int NextClusters => nextClusters;

    public int[] Tries { get; } = new int[clusters * actions];

    /// <summary>The frequencies.</summary>
    public TransitionTable Table => _table ??= Scaled(_ => 1);

    public ReadOnlySpan<(int Next, int Count)> this[int pair] => CollectionsMarshal.AsSpan(_outcomes[pair]);

    /// <summary>The transitions into each cluster.</summary>
    public int[] Arrivals()
    {
        int[] arrivals = new int[nextClusters];
        for (int pair = 0; pair < Tries.Length; pair++)
        {
            foreach ((int next, int count) in this[pair])
            {
                arrivals[next] += count;
            }
        }

        return arrivals;
    }

    public int Arrivals(int pair, int next)
    {
        foreach ((int cluster, int count) in this[pair])
        {
            if (cluster == next)
            {
                return count;
            }
        }

        return 0;
    }

    /// <summary>The first of a pair's commonest outcomes; zeros if it is untried.</summary>
    public (int Next, int Count) Likeliest(int pair)
    {
        (int Next, int Count) likeliest = default;
        foreach ((int Next, int Count) outcome in this[pair])
        {
            if (outcome.Count > likeliest.Count)
            {
                likeliest = outcome;
            }
        }

        return likeliest;
    }

    public void Add(int pair, int next, int count = 1)
    {
        Tries[pair] += count;
        _table = null;
        List<(int Next, int Count)> outcomes = _outcomes[pair] ??= [];
        foreach (ref (int Next, int Count) outcome in CollectionsMarshal.AsSpan(outcomes))
        {
            if (outcome.Next == next)
            {
                outcome.Count += count;
                return;
            }
        }

        outcomes.Add((next, count));
    }

    /// <summary>How many outcomes the pair of a try has shown, on average.</summary>
    public double MeanOutcomes() =>
        Tries.Select((tries, pair) => (double)tries * this[pair].Length).Sum() / Math.Max(1, Tries.Sum());

    /// <summary>
    /// The log-likelihood that the outcomes gain from knowing the pair, less half a unit for each further outcome.
    /// </summary>
    public double Dependence()
    {
        static double Weighed(int count) => count > 0 ? count * Math.Log(count) : 0;
        int[] arrivals = Arrivals();
        double gain = 0;
        for (int pair = 0; pair < Tries.Length; pair++)
        {
            gain -= Weighed(Tries[pair]);
            foreach ((_, int count) in this[pair])
            {
                gain += Weighed(count) - 0.5;
            }
        }

        return gain - arrivals.Sum(Weighed) + Weighed(arrivals.Sum());
    }

    /// <summary>What they gain from knowing the action as well as the cluster.</summary>
    public double DependenceOnActions()
    {
        var byCluster = new TransitionCounts(clusters, 1, nextClusters);
        for (int pair = 0; pair < Tries.Length; pair++)
        {
            foreach ((int next, int count) in this[pair])
            {
                byCluster.Add(pair / actions, next, count);
            }
        }

        return Dependence() - byCluster.Dependence();
    }

    /// <summary>
    /// By how many deviations Pearson's χ² passes what chance gives if the outcomes do not depend on the pair. Unlike
    /// <see cref="Dependence"/>, it has that mean however sparse the counts are. Its strength is φ, the root of that excess
    /// for each try: about the difference between two pairs' chances of one of two outcomes.
    /// </summary>
    public (double Deviations, double Strength) Association()
    {
        int[] arrivals = Arrivals();
        double all = Tries.Sum();
        double sum = 0;
        for (int pair = 0; pair < Tries.Length; pair++)
        {
            foreach ((int next, int count) in this[pair])
            {
                sum += (double)count * count / Tries[pair] / arrivals[next];
            }
        }

        double freedom = (Tries.Count(tries => tries > 0) - 1.0) * (arrivals.Count(count => count > 0) - 1);
        double excess = ((all - 1) * (sum - 1)) - freedom;
        return all > 0 && freedom > 0 ? (excess / Math.Sqrt(2 * freedom), Math.Sqrt(Math.Clamp(excess / all, 0, 1))) : (0, 0);
    }

    /// <summary>The frequencies, with each pair's summing to a function of its tries.</summary>
    public TransitionTable Scaled(Func<int, double> total)
    {
        int[] starts = new int[Tries.Length + 1];
        for (int pair = 0; pair < Tries.Length; pair++)
        {
            starts[pair + 1] = starts[pair] + this[pair].Length;
        }

        int[] next = new int[starts[^1]];
        float[] chances = new float[starts[^1]];
        for (int pair = 0, outcome = 0; pair < Tries.Length; pair++)
        {
            double each = Tries[pair] == 0 ? 0 : total(Tries[pair]) / Tries[pair];
            foreach ((int cluster, int count) in this[pair])
            {
                (next[outcome], chances[outcome++]) = (cluster, (float)(count * each));
            }
        }

        return new(actions, nextClusters, starts, next, chances);
    }
}
