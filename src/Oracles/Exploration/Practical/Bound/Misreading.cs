using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// Tests whether observations are taken for those of other states, as where states overlap or a sensor sometimes fails. Such a
/// visit is a rare outcome of its pair, and goes on as the pair's other outcomes do. Each is too rare for
/// <see cref="Confusion"/>, so this is one score test of the whole model.
/// </summary>
internal static class Misreading
{
    // An outcome with these odds is suspected by half. On the tuning runs of `faults`, 0.016 to 0.25 found much the same.
    private const double SuspectOdds = 0.03;

    // A p-value under one in a thousand.
    private const double Significant = 7;

    // Most misreadings change no action that matters. On the same runs the gap was about this share of their number.
    private const double CostOfOne = 0.25;

    /// <summary>What an episode's misreadings may cost; nothing if chance explains them.</summary>
    public static Loss Of<T>(ClusterModel<T> model, OracleContext context)
    {
        int[] inner = [.. Enumerable.Range(2, model.ActionCount > 1 ? Math.Max(0, model.Horizon - 2) : 0)];
        ShiftScore[] scores = Workers.Map(inner.Length, context, index => At(model, inner[index]));
        var all = ShiftScore.Sum(scores);
        if (all.Evidence < Significant)
        {
            return Loss.None;
        }

        double misread = all.Slope * inner.Average(step => SuspectShare(model.Counts[step - 1]));
        int clearest = inner.Zip(scores).MaxBy(each => each.Second.Evidence).First;
        return new(Math.Min(1, CostOfOne * misread * (model.Horizon - 1)), clearest);
    }

    // From 0 for a certain outcome to 1 for one that no other try has had.
    private static double Suspicion(int arrivals, int tries) =>
        arrivals == tries ? 0 : 1 / (1 + ((arrivals - 1) / (SuspectOdds * (tries - arrivals))));

    private static double SuspectShare(TransitionCounts into) =>
        into.Tries.Select((tries, pair) => into[pair].ToArray().Sum(each => each.Count * Suspicion(each.Count, tries))).Sum()
        / Math.Max(1, into.Tries.Sum());

    private static ShiftScore At<T>(ClusterModel<T> model, int step)
    {
        TransitionCounts into = model.Counts[step - 1];
        TransitionTable outOf = model.Counts[step].Table;
        int[]?[] sequels = Sequels.At(model, step);
        var byPairOut = new List<ShiftedTries>?[outOf.Pairs];
        for (int pairIn = 0, entry = 0; pairIn < into.Tries.Length; pairIn++)
        {
            foreach ((int cluster, int arrivals) in into[pairIn])
            {
                ReadOnlySpan<int> left = sequels[entry++];
                for (int pair = cluster * outOf.Actions; !left.IsEmpty; pair++)
                {
                    ReadOnlySpan<int> taken = left[..(outOf.Starts[pair + 1] - outOf.Starts[pair])];
                    left = left[taken.Length..];
                    if (taken.ContainsAnyExcept(0))
                    {
                        double[] shift = Shift(into[pairIn], outOf, pair, Suspicion(arrivals, into.Tries[pairIn]));
                        (byPairOut[pair] ??= []).Add(new([.. taken], shift));
                    }
                }
            }
        }

        return ShiftScore.Sum(byPairOut.OfType<List<ShiftedTries>>().Select(ShiftScore.Of));
    }

    // How the chances of a pair's outcomes would change if so many of its tries were really from the other clusters entered.
    private static double[] Shift(ReadOnlySpan<(int Next, int Count)> entered, TransitionTable outOf, int pair, double share)
    {
        (int own, int action) = Math.DivRem(pair, outOf.Actions);
        double[] theirs = new double[share > 0 ? outOf.NextClusters : 0];
        foreach ((int cluster, int arrivals) in entered)
        {
            if (cluster != own)
            {
                outOf.Spread((cluster * outOf.Actions) + action, arrivals, theirs);
            }
        }

        double all = theirs.Sum();
        double[] shift = new double[outOf.Starts[pair + 1] - outOf.Starts[pair]];
        for (int place = 0, outcome = outOf.Starts[pair]; all > 0 && place < shift.Length; place++, outcome++)
        {
            shift[place] = share * ((theirs[outOf.Next[outcome]] / all) - outOf.Chances[outcome]);
        }

        return shift;
    }
}
