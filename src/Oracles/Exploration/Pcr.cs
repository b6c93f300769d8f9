using Microsoft.Extensions.Logging;
using Oracles.Planning;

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
        var sampler = new Sampler<T>(environment, Guard.NotNull(request).Episodes, request.Checkpoint);
        IExtension<T> extension = _setting is PracticalSetting practical
            ? new PooledExtension<T>(
                sampler,
                new ResetKinematics<T>(_oracle, sampler),
                _oracle,
                practical,
                request,
                Guard.NotNull(context)
            )
            : new Epcr<T>(_oracle, (PrintedSetting)_setting).On(sampler, request);
        return OuterLoop.Run(extension, sampler, request, Guard.NotNull(context), logger);
    }
}
