namespace Oracles.Exploration;

/// <summary>A round goes on until every pair has had its tries and the run has drawn its episodes.</summary>
/// <param name="Quota">The tries.</param>
/// <param name="Queries">The episodes and resets of the run so far.</param>
/// <param name="IsTopUp">
/// Whether the run lacks only those tries and the kinematics' tests. Then nothing else is drawn, and it waits for the tests no
/// longer than <paramref name="Queries"/>.
/// </param>
internal readonly record struct RoundGoal(Quota Quota, long Queries, bool IsTopUp = false)
{
    // The first round tries everything about once, and each later one four times as often.
    private const double FirstTries = 2;
    private const double MostGrowth = 4;
    private const double LeastGrowth = 1.5;

    // A bound falls as 1 / episodes at best, and as its root at worst: powers of 1 and 2.
    private const double ExcessPower = 1.5;

    // The tests after a top-up move what is due a little. Without a margin, top-ups of a few episodes would use up the rounds.
    // On three tuning seeds of the small room of images it saves a fifth of the episodes.
    private const double Margin = 1.25;

    // With a cap, the last round that is allowed takes at least this many if the doubt needs them.
    private const long LastRound = 100_000;

    // One bit that persists doubles the clusters, and what is due would grow with them until the cap.
    private const int MostMultiplied = 2;

    /// <summary>The round is broken off once all steps together have so many clusters; null if never.</summary>
    public int? TooManyClusters { get; private init; }

    /// <summary>The goal of a run whose bound is met.</summary>
    /// <param name="quota">The tries that it needs.</param>
    /// <param name="drawn">Its episodes and resets so far.</param>
    /// <param name="clusters">Those of all steps, for which the bound was met.</param>
    /// <param name="isRepeated">Whether the last round was a top-up too.</param>
    public static RoundGoal TopUp(Quota quota, long drawn, int clusters, bool isRepeated) =>
        new(isRepeated ? quota.Times(Margin) : quota, (long)MostGrowth * drawn, IsTopUp: true)
        {
            TooManyClusters = MostMultiplied * clusters,
        };

    /// <summary>The goal of any other round, from 1.</summary>
    /// <param name="round">Its number.</param>
    /// <param name="isLastUnderCap">Whether there is a cap, and no round may follow.</param>
    /// <param name="drawn">The episodes and resets before it.</param>
    /// <param name="excess">The last round's bound, as a multiple of the bound that is aimed at.</param>
    /// <param name="context">ε and δ.</param>
    public static RoundGoal Of(int round, bool isLastUnderCap, long drawn, double excess, OracleContext context)
    {
        double safe = Quota.SafeTries(context);
        double tries = Math.Min(safe, FirstTries * Math.Pow(MostGrowth, round - 1));
        long queries = (long)(drawn * Math.Clamp(Math.Pow(excess, ExcessPower), LeastGrowth, MostGrowth));
        return isLastUnderCap
            ? new(new Quota(safe), Math.Max(LastRound, (long)MostGrowth * queries))
            : new(new Quota(tries), queries);
    }
}
