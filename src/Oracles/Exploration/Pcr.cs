using Microsoft.Extensions.Logging;

namespace Oracles.Exploration;

/// <summary>PCR: reward-free RL from episodes, resets and a one-context regression oracle.</summary>
/// <typeparam name="T">The observation type.</typeparam>
/// <param name="oracle">The oracle.</param>
/// <param name="setting">Null is the <see cref="PracticalSetting"/>.</param>
/// <param name="logger">Hears of each step and warning.</param>
public sealed class Pcr<T>(IOneContextRegression<T> oracle, ExplorerSetting? setting = null, ILogger? logger = null)
    : IResetRewardFreeRL<T>
{
    private readonly IOneContextRegression<T> _oracle = Guard.NotNull(oracle);
    private readonly ExplorerSetting _setting = Guard.Valid(setting ?? new PracticalSetting(), value => value.Faults());

    /// <inheritdoc/>
    public ExplorationResult<T> Explore(IResetEnvironment<T> environment, ExplorationRequest request, OracleContext context)
    {
        ArgumentNullException.ThrowIfNull(request);
        ArgumentNullException.ThrowIfNull(context);
        if (_setting is not PracticalSetting practical)
        {
            return new Epcr<T>(_oracle, (PrintedSetting)_setting).InRounds().Run(environment, request, context, logger);
        }

        return new PracticalExplorer<T>(
            environment,
            _oracle,
            sampler => new ResetKinematics<T>(sampler, practical.TestObservationsPerState),
            request,
            context,
            logger
        ).Run(practical.Rounds);
    }
}
