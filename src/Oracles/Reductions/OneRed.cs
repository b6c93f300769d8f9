namespace Oracles.Reductions;

/// <summary>
/// OneRed: one-context regression from episodic reward-free RL. The policy that most often reaches the observed state 1
/// of a simulated MDP is the one whose action is nearest to E[y | x].
/// </summary>
/// <typeparam name="T">The context type.</typeparam>
/// <param name="explorer">An explorer for the augmented class.</param>
/// <param name="states">An upper bound on the regression's hidden states; the explorer is told of two more.</param>
/// <param name="setting">Null is the default setting.</param>
public sealed class OneRed<T>(IRewardFreeRL<Augmented<T>> explorer, int states, ReductionSetting? setting = null)
    : IOneContextRegression<T>
{
    private readonly IRewardFreeRL<Augmented<T>> _explorer = Guard.NotNull(explorer);
    private readonly int _states = Guard.AtLeast(states, 1);
    private readonly ReductionSetting _setting = Guard.Valid(setting ?? new(), value => value.Faults());

    /// <inheritdoc/>
    /// <remarks>Read the result's <see cref="FitWarnings.Warnings{T}(IPredictor{T})"/>.</remarks>
    public IPredictor<T> Fit(OneContextData<T> data, OracleContext context) =>
        new GuessSelection(_states + 2, _setting, Guard.NotNull(context)).Fit(
            Guard.NotNull(data),
            (contexts, labels, grid) => new GuessingMdp<T>(contexts, labels, _ => Augmented.One<T>(), grid),
            _explorer.Explore
        );
}
