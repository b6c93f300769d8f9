using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Metering;
using Oracles.Simulation;
using static Oracles.Benchmarks.Measure;

namespace Oracles.Benchmarks;

/// <summary>Textbook learners that have only Fit, on a ring of ten states.</summary>
internal static class Learners
{
    public static void Print()
    {
        Head("Noise", "Budget", "Learner", "Method", "Gap ≤ 0.06", "Worst gap", "Warned", "Failed unwarned", "Most predictions");
        foreach ((double noise, long budget, int most) in new[] { (0.1, 20_000, 10), (0.2, 60_000, 3) })
        {
            BlockMdp<RealVector> ring = new(Accuracy.Model("ring-overlap")(0).Model, Emission.OneHot(10).WithNoise(noise));
            foreach (string learner in new[] { "ridge", "tree", "neighbours" })
            {
                // Nearest neighbours take many minutes for each of the larger runs.
                int seeds = learner == "neighbours" && noise > 0.1 ? 1 : most;
                foreach (string method in new[] { "PCE", "PCR" })
                {
                    (double Gap, bool Warned, long Predictions)[] runs =
                    [
                        .. Accuracy.Seeds(seeds).AsParallel().Select(seed => Run(ring, learner, method, budget, seed)),
                    ];
                    Row(
                        noise,
                        $"{budget:N0}",
                        learner,
                        method,
                        $"{runs.Count(run => run.Gap <= 0.06)} of {seeds}",
                        $"{runs.Max(run => run.Gap):0.000}",
                        runs.Count(run => run.Warned),
                        runs.Count(run => run.Gap > 0.06 && !run.Warned),
                        $"{runs.Max(run => run.Predictions) / 1e6:0.0} million"
                    );
                }
            }
        }
    }

    private static (double, bool, long) Run(BlockMdp<RealVector> ring, string name, string method, long budget, int seed)
    {
        (var meter, var learner, var context) = (
            new CostMeter(),
            PlainLearner.Named(name),
            new OracleContext { Seed = seed, Threads = 1 }
        );
        IResetRewardFreeRL<RealVector> explorer =
            method == "PCE"
                ? new Pce<RealVector>(meter.TwoContext(name, learner))
                : new Pcr<RealVector>(meter.OneContext(name, learner));
        ExplorationResult<RealVector> result = explorer.Explore(ring, new() { States = 10, Episodes = budget }, context);
        long predictions = meter.PredictionsOf(name);
        return (CoverEvaluation.Of(result.Cover, ring, context).Gap, result.Warnings.Count > 0, predictions);
    }
}
