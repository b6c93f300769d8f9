namespace Oracles;

/// <summary>Finds a policy cover from episodes alone. It also serves wherever a reset explorer is asked for.</summary>
/// <typeparam name="T">The observation type.</typeparam>
public interface IRewardFreeRL<T> : IResetRewardFreeRL<T>
{
    /// <summary>Returns policies that, with probability 1 − δ, reach each hidden state within ε of the best policy.</summary>
    ExplorationResult<T> Explore(IEpisodicEnvironment<T> environment, ExplorationRequest request, OracleContext context);

    /// <inheritdoc/>
    ExplorationResult<T> IResetRewardFreeRL<T>.Explore(
        IResetEnvironment<T> environment,
        ExplorationRequest request,
        OracleContext context
    ) => Explore(environment, request, context);
}

/// <summary>Finds a policy cover from episodes and resets.</summary>
/// <typeparam name="T">The observation type.</typeparam>
public interface IResetRewardFreeRL<T>
{
    /// <summary>Returns policies that, with probability 1 − δ, reach each hidden state within ε of the best policy.</summary>
    ExplorationResult<T> Explore(IResetEnvironment<T> environment, ExplorationRequest request, OracleContext context);
}
