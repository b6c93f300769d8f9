using Oracles.Evaluation;
using Oracles.Metering;
using Oracles.Simulation;

namespace Oracles.Testing;

internal static class ExplorerChecks
{
    public static ContractReport Run<T>(IResetRewardFreeRL<T> explorer, BlockMdp<T> mdp, CheckOptions options)
    {
        var request = new ExplorationRequest { States = mdp.Model.StateCount, Episodes = options.Samples };
        OracleContext context = options.Context;

        // The meter also hides the model from the explorer.
        (ExplorationResult<T> Result, ExplorationCost Drawn) Explore(OracleContext call)
        {
            var meter = new CostMeter();
            return (meter.ResetExplorer("explorer", explorer).Explore(mdp, request, call), meter.Layers[0].Drawn);
        }

        var first = new Lazy<(ExplorationResult<T> Result, ExplorationCost Drawn)>(() => Explore(context));
        string Behaviour(ExplorationResult<T> result) =>
            Snapshot.Of(CoverEvaluation.Of(result.Cover, mdp, context).Achieved) + result.Cost;

        var report = new ContractReport();
        report.Check("budget", () =>
            first.Value.Drawn.Queries > options.Samples
                ? $"it drew {first.Value.Drawn.Queries} episodes and resets on a budget of {options.Samples}."
                : null
        );
        report.Check("cost", () =>
            first.Value.Result.Cost != first.Value.Drawn
                ? $"it reported {first.Value.Result.Cost}, but the environment counted {first.Value.Drawn}."
                : null
        );
        report.Check("seed", () =>
            Behaviour(first.Value.Result) != Behaviour(Explore(context with { Threads = 1 }).Result)
                ? "the same seed gave two different results. Take all randomness from context.Seed, and keep nothing between runs."
                : null
        );
        report.Check("cancellation", () =>
        {
            try
            {
                Explore(context with { CancellationToken = new(canceled: true) });
                return mdp.Horizon > 1 ? "it ran to the end although its token was cancelled." : null;
            }
            catch (OperationCanceledException)
            {
                return null;
            }
        });
        report.CheckAccuracy(
            options,
            "gap",
            trial => CoverEvaluation.Of(Explore(trial).Result.Cover, mdp, trial).Gap,
            () => $"It may need more than {options.Samples} episodes."
        );
        return report;
    }
}
