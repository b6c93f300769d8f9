namespace Oracles.Reductions;

/// <summary>
/// Low-rank regression for the features of a Generalized Block MDP, from one-context regression: with the action fixed,
/// the label's mean depends on the hidden state alone. An action with no samples gets the mean of all labels.
/// </summary>
/// <typeparam name="T">The context type.</typeparam>
/// <param name="oracle">The one-context oracle.</param>
public sealed class ActionByAction<T>(IOneContextRegression<T> oracle) : ILowRankRegression<T>
{
    private readonly IOneContextRegression<T> _oracle = Guard.NotNull(oracle);

    /// <inheritdoc/>
    public IJointPredictor<T> Fit(OneContextData<T> data, ReadOnlyMemory<int> actions, int actionCount, OracleContext context)
    {
        Guard.Length(actions.Length, Guard.NotNull(data).Count, nameof(actions));
        foreach (int action in actions.Span)
        {
            Guard.Between(action, 0, Guard.AtLeast(actionCount, 1) - 1);
        }

        var part = PartFit.Of(
            [.. Enumerable.Range(0, actionCount).Select(action => action..(action + 1))],
            _ => data.Labels,
            (action, sample) => actions.Span[sample] == action,
            Guard.NotNull(context).Seed
        );
        OracleContext inner = context with { Delta = context.Delta / actionCount };
        IJointPredictor<T> fitted = part.Fit(_oracle, _ => data.Contexts, observation => observation, inner);
        return part.Present.Length == actionCount ? fitted : new WidenedPredictor<T>(fitted, part.Present, part.Constants);
    }
}
