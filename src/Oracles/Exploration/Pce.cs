using Microsoft.Extensions.Logging;
using Oracles.Reductions;

namespace Oracles.Exploration;

/// <summary>PCE: reward-free RL from episodes and a two-context regression oracle.</summary>
/// <typeparam name="T">The observation type.</typeparam>
/// <param name="oracle">The oracle. One-context regressions go to it too, through <see cref="OneTwo{T}"/>.</param>
/// <param name="setting">Null is the <see cref="PracticalSetting"/>.</param>
/// <param name="logger">Hears of each step and warning.</param>
public sealed class Pce<T>(ITwoContextRegression<T> oracle, ExplorerSetting? setting = null, ILogger? logger = null)
    : IRewardFreeRL<T>
{
    private readonly ITwoContextRegression<T> _oracle = Guard.NotNull(oracle);
    private readonly ExplorerSetting _setting = Guard.Valid(setting ?? new PracticalSetting(), value => value.Faults());

    /// <inheritdoc/>
    public ExplorationResult<T> Explore(IEpisodicEnvironment<T> environment, ExplorationRequest request, OracleContext context)
    {
        ArgumentNullException.ThrowIfNull(request);
        ArgumentNullException.ThrowIfNull(context);
        if (_setting is not PracticalSetting practical)
        {
            return new Epce<T>(_oracle, (PrintedSetting)_setting).InRounds().Run(environment, request, context, logger);
        }

        return new PracticalExplorer<T>(
            environment,
            new OneTwo<T>(_oracle) { KeepsOrder = true },
            _ => new ContrastiveKinematics<T>(_oracle),
            request,
            context,
            logger
        ).Run(practical.Rounds);
    }
}
