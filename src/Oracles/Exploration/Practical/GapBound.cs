using MathNet.Numerics.Distributions;
using Oracles.Numerics;
using Oracles.Planning;
using static MathNet.Numerics.Statistics.ArrayStatistics;

namespace Oracles.Exploration;

/// <summary>A chance that may be lost, and the step that has most to do with it.</summary>
internal readonly record struct Loss(double Size, int Step);

/// <summary>
/// Bounds what sampling error may cost a cover: draws models that could have given the counts, measures the cover's gap in
/// each, and takes the 1 − δ quantile, or what unions may cost if that is more. The chance of meeting an untried pair
/// or an unseen cell is added whole.
/// </summary>
internal sealed class GapBound<T>(ClusterModel<T> model, Doubt doubt, UnseenOutcomes unseen)
{
    private const int ProvisionalModels = 8;
    private const int Models = 32;
    private const int MoreModels = 224;

    // The lock's draws, where a few meet an unseen outcome, are mostly under a quarter of their quantile; those of rooms are not.
    private const double Lopsided = 4;

    // From 32 draws the result is at times a third too high, as on tuning runs of `honesty`. More would take seconds on Taxi.
    private const double NarrowMiss = 1.5;
    private const int CheapToDraw = 2000;

    // The draws show a quantile by themselves once so many lie above it.
    private const int ShownBy = 16;

    // A way into a cluster that is not distinct cannot show that it leads to another state until it has so many arrivals.
    private const int TestableArrivals = 10;

    // The expected draws of unseen outcomes, as [step][pair].
    private readonly double[][] _expected = Array.ConvertAll(model.Counts, unseen.Expected);

    /// <summary>A provisional bound only sets the size of the next round, and takes fewer draws.</summary>
    public Loss Of(ReachPlan plan, bool isProvisional, OracleContext context)
    {
        if (model.ActionCount == 1 || model.Horizon == 1)
        {
            return new(0, 1);
        }

        Loss[] Draws(int first, int count) =>
            Workers.Map(count, context, index => GapInDraw(plan, context.Seed.Split("model", first + index).CreateStream()));

        Loss[] gaps = Draws(0, isProvisional ? ProvisionalModels : Models);
        (double seen, double normal) = Quantiles(gaps, context.Delta);
        if (!isProvisional && IsUnsure(gaps, Math.Max(seen, normal), context.Epsilon))
        {
            gaps = [.. gaps, .. Draws(Models, MoreModels)];
            (seen, normal) = Quantiles(gaps, context.Delta);
        }

        var drawn = new Loss(
            context.Delta * gaps.Length >= ShownBy ? seen : Math.Max(seen, normal),
            gaps.MaxBy(gap => gap.Size).Step
        );
        (Loss unions, double unseenCells) = UntestedUnions.Of(model, doubt, context);
        Loss tried = unions.Size > drawn.Size ? unions : drawn;
        GainPlanner untried = doubt.Untried;
        int step = untried.Gain > tried.Size ? untried.BestStep() + 1 : tried.Step;
        return new(Math.Min(1, tried.Size + untried.Gain + unseenCells), step);
    }

    // Where most draws are far below the result, it is the luck of a few. So may a narrow miss be, which would raise a warning.
    private bool IsUnsure(Loss[] gaps, double result, double epsilon) =>
        (result > epsilon / 2 && 2 * gaps.Count(gap => gap.Size < result / Lopsided) > gaps.Length)
        || (result > epsilon && result < NarrowMiss * epsilon && doubt.Pairs <= CheapToDraw);

    // The 1 − δ quantile of the draws, and of a normal with their moments, which stands in where they are too few.
    private static (double Seen, double Normal) Quantiles(Loss[] gaps, double delta)
    {
        double[] sizes = Array.ConvertAll(gaps, gap => gap.Size);
        return (QuantileInplace(sizes, 1 - delta), Mean(sizes) + (Statistics.Threshold(delta, 1) * StandardDeviation(sizes)));
    }

    private Loss GapInDraw(ReachPlan plan, RandomStream random)
    {
        var drawn = new TransitionTable[model.Horizon];
        var unknown = new Loss(0, 1);
        for (int step = 0; step < drawn.Length; step++)
        {
            (drawn[step], double reach) = Draw(step, random);
            if (reach > unknown.Size)
            {
                unknown = new(reach, step + 1);
            }
        }

        (double gap, int worst) = plan.GapIn(drawn);
        return gap > unknown.Size ? new(gap, worst) : unknown;
    }

    // One step's table, and the highest chance of reaching a state that it has and the clusters have not.
    private (TransitionTable Table, double Unknown) Draw(int step, RandomStream random)
    {
        TransitionCounts counts = model.Counts[step];
        int room = counts.Table.Next.Length + counts.Clusters;
        int[] starts = new int[counts.Tries.Length + 1];
        List<int> next = new(room);
        List<float> chances = new(room);

        // Unseen outcomes are a Poisson process, walked through the pairs by its exponential gaps.
        double Gap() => -Math.Log(1 - random.NextDouble());
        double unknown = 0;
        double wait = Gap();
        for (int pair = 0; pair < counts.Tries.Length; starts[++pair] = next.Count)
        {
            if (counts.Tries[pair] == 0)
            {
                continue;
            }

            double left = 1;
            double largestUnknown = 0;
            for (wait -= _expected[step][pair]; wait < 0; wait += Gap())
            {
                (double share, int? cluster) = unseen.Draw(counts, pair, random);
                if (cluster is null)
                {
                    largestUnknown = Math.Max(largestUnknown, left * share);
                }
                else
                {
                    next.Add(cluster.Value);
                    chances.Add((float)(left * share));
                }

                left *= 1 - share;
            }

            int first = next.Count;
            double total = 0;
            foreach ((int cluster, int count) in counts[pair])
            {
                next.Add(cluster);
                chances.Add(counts[pair].Length == 1 ? 1 : (float)Gamma.Sample(random, count, 1) + float.Epsilon);
                total += chances[^1];
                if (count < TestableArrivals && !model[step + 1].IsDistinct(cluster) && random.NextDouble() < unseen.OnlyWayShare)
                {
                    largestUnknown = Math.Max(largestUnknown, (double)count / counts.Tries[pair]);
                }
            }

            for (int outcome = first; outcome < next.Count; outcome++)
            {
                chances[outcome] *= (float)(left / total);
            }

            // No policy can do anything about the first state.
            unknown = step == 0 ? 0 : Math.Max(unknown, doubt.Reach[step][pair / counts.Actions] * largestUnknown);
        }

        return (new(counts.Actions, counts.NextClusters, starts, [.. next], [.. chances]), unknown);
    }
}
