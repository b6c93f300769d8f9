using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>What the pairs are due where they can be reached for certain. Others get their share of that.</summary>
/// <param name="Tries">Of each pair.</param>
/// <param name="Members">Of the ways into a cluster that is not distinct, together, if it has several.</param>
internal readonly record struct Quota(double Tries, double Members = 0)
{
    // Times 1/ε². Set on twin states that are entered with chances of 0.4 and 0.6 behind distractors, where half as many left
    // a third more unparted.
    private const double TestedMembers = 5;

    /// <summary>
    /// After so many tries an outcome that would add ε to some reach has been seen with probability 1 − δ/2, whatever the
    /// other pairs are like.
    /// </summary>
    public static double SafeTries(OracleContext context) => Math.Log(2 / context.Delta) / context.Epsilon;

    /// <summary>What it takes to find two states in one cluster that differ only in their ways in.</summary>
    public static double SafeMembers(OracleContext context) => TestedMembers / Math.Pow(context.Epsilon, 2);

    /// <summary>No run stops with less while it has episodes. The members are as many as a test can take.</summary>
    public static Quota Safe<T>(ClusterModel<T> model, int caution, OracleContext context)
    {
        int most = FitSample.MostTested(model, TransitionTable.Widest(model.Tables));
        return new(caution * SafeTries(context), Math.Min(SafeMembers(context), most));
    }

    /// <summary>
    /// Each pair's share of <see cref="Members"/>, given which clusters of the next step are distinct. Less is at stake in a rare
    /// outcome.
    /// </summary>
    public static double[] Shares(TransitionTable table, bool[] distinct)
    {
        int[] ways = new int[table.NextClusters];
        double[] shares = new double[table.Pairs];
        Array.ForEach(table.Next, next => ways[next]++);
        for (int pair = 0; pair < shares.Length; pair++)
        {
            for (int outcome = table.Starts[pair]; outcome < table.Starts[pair + 1]; outcome++)
            {
                if (table.Next[outcome] is int next && !distinct[next] && ways[next] > 1)
                {
                    shares[pair] = Math.Max(shares[pair], table.Chances[outcome] / ways[next]);
                }
            }
        }

        return shares;
    }

    public Quota Times(double factor) => new(factor * Tries, factor * Members);
}
