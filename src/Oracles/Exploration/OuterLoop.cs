using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>The loop that PCE and PCR share: rounds, the backup cover Γ and the size filter.</summary>
internal static partial class OuterLoop
{
    public static ExplorationResult<T> Run<T>(
        IExtension<T> extension,
        Sampler<T> sampler,
        ExplorationRequest request,
        OracleContext context,
        ILogger? logger
    )
    {
        if (request.Episodes < extension.LeastBudget)
        {
            throw new BudgetTooSmallException(request.Episodes.Value, extension.LeastBudget);
        }

        logger ??= NullLogger.Instance;
        var rounds = new List<PolicyCover<T>>();
        IReadOnlyList<IPolicy<T>> backupCover = [];
        string[] warnings = [];
        do
        {
            int round = rounds.Count + 1;
            List<IReadOnlyList<IPolicy<T>>> covers =
            [
                [sampler.Uniform],
            ];
            for (int call = 0; covers.Count < sampler.Horizon && warnings.Length == 0; call++)
            {
                try
                {
                    // Departure: the paper passes an undefined Γ; this is the round's Γ⁽ʳ⁾.
                    if (
                        extension.Extend(new(covers), backupCover, context.Split("round", round).Split("extend", call))
                        is not { } policies
                    )
                    {
                        LogRetry(logger, round, covers.Count);
                        covers.RemoveAt(covers.Count - 1);
                        continue;
                    }

                    covers.Add(policies);
                    request.Checkpoint?.Commit();
                    LogStep(logger, round, covers.Count, policies.Count, sampler.Cost.Queries);
                    request.Progress?.Report(new(round, covers.Count, sampler.Horizon, sampler.Cost));
                }
                catch (OutOfEpisodesException)
                {
                    warnings = [$"The episodes ran out in round {round}, before step {covers.Count + 1} had its policies."];
                }
            }

            rounds.Add(
                new(
                    Enumerable
                        .Range(0, sampler.Horizon)
                        .Select(step => step < covers.Count && covers[step].Count <= request.States ? covers[step] : [])
                )
            );
            backupCover = [.. backupCover.Union(rounds[^1].Policies)];
        } while (
            warnings.Length == 0
            && sampler.Horizon > 1
            && extension.WantsAnotherRound(rounds.Count, context.Split("check", rounds.Count))
        );

        ExplorationResult<T> result = extension.Finish(rounds, warnings);
        foreach (string warning in result.Warnings)
        {
            LogWarning(logger, warning);
        }

        return result;
    }

    [LoggerMessage(LogLevel.Debug, "Round {Round}, step {Step}: {Policies} policies after {Queries} episodes and resets.")]
    private static partial void LogStep(ILogger logger, int round, int step, int policies, long queries);

    [LoggerMessage(LogLevel.Information, "Round {Round}: the policies for step {Step} failed their check and are learned again.")]
    private static partial void LogRetry(ILogger logger, int round, int step);

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    private static partial void LogWarning(ILogger logger, string warning);
}
