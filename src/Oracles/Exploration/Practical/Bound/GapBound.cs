using Oracles.Numerics;
using Oracles.Planning;
using static MathNet.Numerics.Statistics.ArrayStatistics;

namespace Oracles.Exploration;

/// <summary>A chance that may be lost, and the step that has most to do with it.</summary>
internal readonly record struct Loss(double Size, int Step)
{
    public static Loss None => new(0, 1);

    /// <summary>The first of the largest, or none.</summary>
    public static Loss Worst(IEnumerable<Loss> losses) => losses.DefaultIfEmpty(None).MaxBy(loss => loss.Size);
}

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

    private readonly PlausibleModels<T> _models = new(model, doubt.Reach, unseen);

    /// <summary>A provisional bound only sets the size of the next round, and takes fewer draws.</summary>
    public Loss Of(ReachPlan plan, bool isProvisional, OracleContext context)
    {
        if (model.ActionCount == 1 || model.Horizon == 1)
        {
            return Loss.None;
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
        (TransitionTable[] drawn, Loss unknown) = _models.Draw(random);
        (double gap, int worst) = plan.GapIn(drawn);
        return gap > unknown.Size ? new(gap, worst) : unknown;
    }
}
