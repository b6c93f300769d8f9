using static System.FormattableString;

namespace Oracles.Reductions;

/// <summary>
/// NoiselessOneRed: noiseless one-context regression from reward-free RL with resets. It is <see cref="OneRed{T}"/> with
/// resets that reuse a sample's label, and so it is not an <see cref="IOneContextRegression{T}"/>.
/// </summary>
/// <typeparam name="T">The context type.</typeparam>
/// <param name="explorer">An explorer for the augmented class.</param>
/// <param name="states">An upper bound on the regression's hidden states; the explorer is told of two more.</param>
/// <param name="setting">Null is the default setting.</param>
public sealed class NoiselessOneRed<T>(IResetRewardFreeRL<Augmented<T>> explorer, int states, ReductionSetting? setting = null)
    : INoiselessRegression<T>
{
    private readonly IResetRewardFreeRL<Augmented<T>> _explorer = Guard.NotNull(explorer);
    private readonly int _states = Guard.AtLeast(states, 1);
    private readonly ReductionSetting _setting = Guard.Valid(setting ?? new(), value => value.Faults());

    /// <inheritdoc/>
    /// <remarks>Read the result's <see cref="FitWarnings.Warnings{T}(IPredictor{T})"/>.</remarks>
    public IPredictor<T> FitNoiseless(OneContextData<T> data, OracleContext context) =>
        new GuessSelection(_states + 2, _setting, Guard.NotNull(context)).Fit(
            CheckNoiseless(Guard.NotNull(data)),
            (contexts, labels, grid) => new ResettableGuessingMdp<T>(contexts, labels, grid),
            _explorer.Explore
        );

    private static OneContextData<T> CheckNoiseless(OneContextData<T> data)
    {
        var firstWith = new Dictionary<ObservationKey<T>, int>();
        ReadOnlySpan<double> labels = data.Labels.Span;
        for (int sample = 0; sample < labels.Length; sample++)
        {
            var key = new ObservationKey<T>(data.Contexts.Span[sample]);
            if (labels[sample] is not (0 or 1))
            {
                throw new ArgumentException(
                    Invariant($"Noiseless labels must be 0 or 1, but label {sample} is {labels[sample]}."),
                    nameof(data)
                );
            }

            if (!firstWith.TryAdd(key, sample) && labels[firstWith[key]] != labels[sample])
            {
                throw new ArgumentException(
                    $"Samples {firstWith[key]} and {sample} have the same context but different labels. Use OneRed for noisy labels.",
                    nameof(data)
                );
            }
        }

        return data;
    }
}
