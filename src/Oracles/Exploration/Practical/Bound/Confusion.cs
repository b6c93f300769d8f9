using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// Tests what planning on clusters assumes: that where an action leads does not depend on how the cluster was entered. It does
/// depend on that where states are merged or misread. The test needs no oracle.
/// </summary>
internal static class Confusion
{
    // Of δ: the chance that a sound run is accused.
    private const double FalseAlarmShare = 0.1;

    /// <summary>
    /// The most chance that one policy may lose through the ways in that fail the test; and whether the ways into some step fail
    /// it together, as they can while each has too few samples.
    /// </summary>
    public static (Loss Loss, bool IsWidespread) Of<T>(ClusterModel<T> model, Doubt doubt, OracleContext context)
    {
        if (model.ActionCount == 1)
        {
            return (Loss.None, false);
        }

        double significant = Math.Log(doubt.Tables.Sum(table => table.Next.Length + 1) / (FalseAlarmShare * context.Delta));
        double[] evidence = new double[model.Horizon];
        double[][] losses = Workers.Map(model.Horizon, context, step =>
            Losses(model, step, significant, out evidence[step])
                .Zip(ResetLosses(model, step, significant), (entering, leaving) => entering + leaving)
                .ToArray()
        );
        var worst = new GainPlanner(doubt.Tables, losses);
        return (new(Math.Min(1, worst.Gain), worst.BestStep() + 1), evidence.Max() > significant);
    }

    // For each pair of a step, the chance that it leads to a visit which then behaves unlike its cluster.
    private static double[] Losses<T>(ClusterModel<T> model, int step, double significant, out double together)
    {
        together = 0;
        double[] losses = new double[model.Counts[step].Tries.Length];
        if (step == 0 || step + 1 == model.Horizon)
        {
            return losses;
        }

        TransitionTable into = model.Counts[step].Table;
        TransitionCounts outOf = model.Counts[step + 1];
        int[]?[] onward = Sequels.At(model, step + 1);
        var ways = new (double Evidence, double Distance)[onward.Length];
        var ofCluster = new (double Sum, double Most)[into.NextClusters];
        for (int way = 0; way < ways.Length; way++)
        {
            int cluster = into.Next[way];
            ways[way] = onward[way] is int[] taken ? Departure(taken, outOf, cluster) : (0, 0);
            ofCluster[cluster].Sum += ways[way].Evidence;
            ofCluster[cluster].Most = Math.Max(ofCluster[cluster].Most, ways[way].Evidence);
            together += ways[way].Evidence;
        }

        for (int way = 0; way < ways.Length; way++)
        {
            // A cluster's ways may fail together. The clearest is left out, since the others differ from the rest on its account.
            (double sum, double most) = ofCluster[into.Next[way]];
            if (ways[way].Evidence > (sum - most > significant ? 0 : significant))
            {
                losses[into.PairOf[way]] += ways[way].Distance * into.Chances[way];
            }
        }

        return losses;
    }

    // The evidence that some visits leave their cluster unlike the rest, and by how much after the action that shows it best.
    private static (double Evidence, double Distance) Departure(int[] taken, TransitionCounts outOf, int cluster)
    {
        double evidence = 0;
        (double Evidence, double Distance) clearest = (double.NegativeInfinity, 0);
        for (int action = 0, first = 0; action < outOf.Actions; action++)
        {
            ReadOnlySpan<(int Next, int Count)> all = outOf[(cluster * outOf.Actions) + action];
            ReadOnlySpan<int> some = taken.AsSpan(first, all.Length);
            first += all.Length;
            if (some.ContainsAnyExcept(0))
            {
                (double Evidence, double Distance) difference = Compare(some, all);
                evidence += Evidence.Hedged(difference.Evidence);
                if (difference.Evidence > clearest.Evidence)
                {
                    clearest = difference;
                }
            }
        }

        return (evidence, clearest.Distance);
    }

    // The losses where resets show that observations of one cluster lead different ways.
    private static double[] ResetLosses<T>(ClusterModel<T> model, int step, double significant)
    {
        TransitionCounts counts = model.Counts[step];
        double[] losses = new double[counts.Tries.Length];
        var byPair = model
            .Pool.AfterResets(step + 1)
            .GroupBy(
                visit => model.PairInto(step + 1, visit),
                visit => (model.Pool[step + 1][visit].Origin, Out: model[step + 1].Of[visit])
            );
        foreach (var resets in byPair)
        {
            (double Evidence, double Distance)[] byOrigin =
            [
                .. resets
                    .GroupBy(reset => reset.Origin, reset => reset.Out)
                    .Select(outs =>
                        Compare(
                            [.. counts[resets.Key].ToArray().Select(outcome => outs.Count(outcome.Next.Equals))],
                            counts[resets.Key]
                        )
                    ),
            ];
            losses[resets.Key] =
                byOrigin.Sum(origin => origin.Evidence) > significant ? byOrigin.Average(origin => origin.Distance) : 0;
        }

        return losses;
    }

    // Some tries of a pair, counted by outcome, against its others; and their total variation distance from all of them.
    private static (double Evidence, double Distance) Compare(ReadOnlySpan<int> some, ReadOnlySpan<(int Next, int Count)> all)
    {
        var rows = new (double Some, double Others)[all.Length];
        var withAll = new (double Some, double All)[all.Length];
        for (int outcome = 0; outcome < all.Length; outcome++)
        {
            int count = some[outcome];
            rows[outcome] = (count, all[outcome].Count - count);
            withAll[outcome] = (count, all[outcome].Count);
        }

        return (Evidence.OfDifference(rows), Evidence.Distance(withAll));
    }
}
