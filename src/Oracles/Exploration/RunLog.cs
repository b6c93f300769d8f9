using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Oracles.Exploration;

/// <summary>
/// Tells the request's listener and the logger of each step of each round once, and the logger of each warning.
/// </summary>
internal sealed partial class RunLog(ExplorationRequest request, int horizon, ILogger? logger)
{
    private readonly ILogger _logger = logger ?? NullLogger.Instance;
    private (int Round, int Step) _told;

    /// <summary>Reports the steps up to this one that the round has not reported yet.</summary>
    public void Advance(int round, int step, ExplorationCost cost)
    {
        for (int next = round == _told.Round ? _told.Step + 1 : 2; next <= step; next++)
        {
            _told = (round, next);
            LogStep(_logger, round, next, cost.Queries);
            request.Progress?.Report(new(round, next, horizon, cost));
        }
    }

    public ExplorationResult<T> Finish<T>(ExplorationResult<T> result)
    {
        foreach (string warning in result.Warnings)
        {
            LogWarning(_logger, warning);
        }

        return result;
    }

    [LoggerMessage(LogLevel.Debug, "Round {Round}: step {Step} is done after {Queries} episodes and resets.")]
    private static partial void LogStep(ILogger logger, int round, int step, long queries);

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    private static partial void LogWarning(ILogger logger, string warning);
}
