using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// Finds states that the oracle takes for one, without its help: a cell's vectors must look alike by whichever way they came or
/// went, and show neither <see cref="Carryover"/> nor <see cref="Conflation"/>.
/// </summary>
internal sealed class Homogeneity<T>(ClusterModel<T> model)
{
    // A step's distinct clusters seldom change, so their ways are tested again only on so many times the samples.
    private const double Growth = 1.5;

    // Their samples at each step's last test, as long as all pass.
    private readonly int[] _tested = new int[model.Horizon + 1];

    /// <summary>What the worst cell that fails may cost a policy; nothing if none does, or if there are no vectors.</summary>
    /// <param name="reach">Of each cluster, as <c>[step][cluster]</c>.</param>
    /// <param name="testsAll">Whether to test the clusters that are not distinct too.</param>
    /// <param name="context">The seed and the threads.</param>
    public Loss Test(double[][] reach, bool testsAll, OracleContext context)
    {
        if (model is not ClusterModel<RealVector> vectors || model.ActionCount == 1)
        {
            return Loss.None;
        }

        Loss Beside(int step) => new Conflation(vectors, step, context).Beside(reach);
        Loss[] conflated = Workers.Map(model.Horizon, context, before => Beside(before + 1));
        Loss carried = Carryover.OfRecognised(vectors, reach, context.Split("carryover"));
        return Loss.Worst([ByWays(vectors, reach, testsAll, context), .. conflated, carried]);
    }

    private Loss ByWays(ClusterModel<RealVector> vectors, double[][] reach, bool testsAll, OracleContext context)
    {
        Difference[] AtStep(int step)
        {
            Clustering<T> clustering = model[step];
            int samples = model.Pool[step].Samples.ToArray().Count(visit => clustering.IsDistinct(clustering.Of[visit]));
            bool hasGrown = samples > Growth * _tested[step];
            _tested[step] = hasGrown ? samples : _tested[step];
            bool[] areDue = [.. reach[step].Select((_, cluster) => clustering.IsDistinct(cluster) ? hasGrown : testsAll)];
            return [.. new CellDifferences(vectors, step, context.Split("step", step) with { Threads = 1 }).In(areDue)];
        }

        Difference[] all = [.. Workers.Map(model.Horizon, context, before => AtStep(before + 1)).SelectMany(each => each)];
        Difference[] ofDistinct = Array.FindAll(all, each => model[each.Step].IsDistinct(each.Cluster));

        // Two states that are each so far from their mean differ by twice that.
        var worst = Loss.Worst(
            from each in Difference.Alone(all).Concat(Difference.Together(ofDistinct))
            select new Loss(reach[each.Step][each.Cluster] * Math.Min(1, 2 * each.Distance), each.Step)
        );
        if (worst.Size > 0)
        {
            Array.Clear(_tested);
        }

        return worst;
    }
}
