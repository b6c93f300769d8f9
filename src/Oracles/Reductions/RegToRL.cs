namespace Oracles.Reductions;

/// <summary>
/// RegToRL: two-context regression for a regular concept class from episodic reward-free RL for the same class. It is
/// <see cref="TwoAug{T}"/> over <see cref="TwoRed{T}"/>.
/// </summary>
/// <typeparam name="T">The original context type.</typeparam>
/// <param name="explorer">An explorer for the augmented class.</param>
/// <param name="states">An upper bound on the hidden states, not counting the two observed ones.</param>
/// <param name="setting">Null is the default setting.</param>
public sealed class RegToRL<T>(IRewardFreeRL<Augmented<T>> explorer, int states, ReductionSetting? setting = null)
    : ITwoContextRegression<Augmented<T>>
{
    private readonly TwoAug<T> _stack = new(new TwoRed<T>(explorer, states, setting));

    /// <inheritdoc/>
    public IPairPredictor<Augmented<T>> Fit(TwoContextData<Augmented<T>> data, OracleContext context) =>
        _stack.Fit(data, context);

    /// <inheritdoc/>
    public IJointPairPredictor<Augmented<T>> FitJointly(
        IReadOnlyList<TwoContextData<Augmented<T>>> datasets,
        OracleContext context
    ) => _stack.FitJointly(datasets, context);
}
