namespace Oracles.Planning;

/// <summary>
/// One step's chances of moving between clusters, without the zeros. A <em>pair</em> is a cluster and an action, numbered
/// <c>cluster * Actions + action</c>. A model is a table for each step from 0, whose one pair is the start of an episode.
/// </summary>
/// <param name="Actions">The actions in each cluster.</param>
/// <param name="NextClusters">The clusters of the next step.</param>
/// <param name="Starts">Where each pair's outcomes begin, and last where they all end. An untried pair has none.</param>
/// <param name="Next">The cluster of each outcome.</param>
/// <param name="Chances">Its chance.</param>
internal sealed record TransitionTable(int Actions, int NextClusters, int[] Starts, int[] Next, float[] Chances)
{
    private int? _clustersWithRivals;

    public int Pairs => Starts.Length - 1;

    public int Clusters { get; } = (Starts.Length - 1) / Actions;

    /// <summary>The pair of each outcome.</summary>
    public int[] PairOf => field ??= PairsOfOutcomes();

    /// <summary>Σ p (1 − p) over each pair's outcomes.</summary>
    public double[] Variances => field ??= SumVariances();

    /// <summary>Those in which an action is random, and another is too or shares an outcome with it.</summary>
    public int ClustersWithRivals => _clustersWithRivals ??= Enumerable.Range(0, Clusters).Count(HasRivals);

    /// <summary>The most clusters at any step of a model.</summary>
    public static int Widest(TransitionTable[] model)
    {
        int widest = 1;
        foreach (TransitionTable table in model)
        {
            widest = Math.Max(widest, table.NextClusters);
        }

        return widest;
    }

    /// <summary>Where each step's clusters begin among all of a model's, from step 0 to the horizon; and then their number.</summary>
    public static int[] Offsets(TransitionTable[] model)
    {
        int[] offsets = new int[model.Length + 2];
        offsets[1] = 1;
        for (int step = 1; step <= model.Length; step++)
        {
            offsets[step + 1] = offsets[step] + model[step - 1].NextClusters;
        }

        return offsets;
    }

    /// <summary>The outcomes of all actions in a cluster.</summary>
    public ReadOnlySpan<int> NextFrom(int cluster) => Next.AsSpan(Starts[cluster * Actions]..Starts[(cluster + 1) * Actions]);

    /// <summary>The number of the outcome by which a pair leads to a cluster.</summary>
    public int Outcome(int pair, int next)
    {
        int outcome = Starts[pair];
        while (Next[outcome] != next)
        {
            outcome++;
        }

        return outcome;
    }

    /// <summary>Adds a pair's outcomes, times the chance of trying it, to the chances of the next clusters.</summary>
    public void Spread(int pair, double chance, Span<double> next)
    {
        for (int outcome = Starts[pair]; outcome < Starts[pair + 1]; outcome++)
        {
            next[Next[outcome]] += chance * Chances[outcome];
        }
    }

    public double Expectation(int pair, ReadOnlySpan<double> values)
    {
        double sum = 0;
        for (int outcome = Starts[pair]; outcome < Starts[pair + 1]; outcome++)
        {
            sum += Chances[outcome] * values[Next[outcome]];
        }

        return sum;
    }

    private bool HasRivals(int cluster)
    {
        ReadOnlySpan<int> starts = Starts.AsSpan(cluster * Actions, Actions + 1);
        ReadOnlySpan<int> all = Next.AsSpan(starts[0]..starts[^1]);
        for (int action = 0, random = 0; action < Actions; action++)
        {
            ReadOnlySpan<int> own = Next.AsSpan(starts[action]..starts[action + 1]);
            if (own.Length > 1 && (++random > 1 || all.CountAny(own) > own.Length))
            {
                return true;
            }
        }

        return false;
    }

    private double[] SumVariances()
    {
        double[] variances = new double[Pairs];
        for (int outcome = 0; outcome < Chances.Length; outcome++)
        {
            variances[PairOf[outcome]] += Chances[outcome] * (1 - Chances[outcome]);
        }

        return variances;
    }

    private int[] PairsOfOutcomes()
    {
        int[] pairs = new int[Next.Length];
        for (int pair = 0, outcome = 0; outcome < pairs.Length; pair++)
        {
            for (; outcome < Starts[pair + 1]; outcome++)
            {
                pairs[outcome] = pair;
            }
        }

        return pairs;
    }
}
