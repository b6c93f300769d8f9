using static System.FormattableString;

namespace Oracles.Planning;

/// <summary>r(x, a) at one step.</summary>
internal interface IRewards<T>
{
    /// <summary>Writes r(x, a) for observation i at <c>i * |A| + a</c>.</summary>
    void Write(ReadOnlySpan<T> observations, Span<double> rewards);
}

/// <summary>r(x, a) = Offset + Scale · Predictor(x)[a], fitted to what the environment gave.</summary>
internal sealed record LearnedRewards<T>(IJointPredictor<T> Predictor, double Offset, double Scale) : IRewards<T>
{
    public void Write(ReadOnlySpan<T> observations, Span<double> rewards)
    {
        Predictor.Predict(observations, rewards);
        foreach (ref double reward in rewards)
        {
            reward = Offset + (Scale * reward);
        }
    }
}

/// <summary>The user's function of the step, the observation and the action.</summary>
internal sealed record GivenRewards<T>(Func<int, T, int, double> Function, int Step) : IRewards<T>
{
    public void Write(ReadOnlySpan<T> observations, Span<double> rewards)
    {
        for (int index = 0; index < rewards.Length; index++)
        {
            (int observation, int action) = Math.DivRem(index, rewards.Length / observations.Length);
            rewards[index] = Function(Step, observations[observation], action);
            if (!double.IsFinite(rewards[index]))
            {
                throw new ContractViolationException(
                    Invariant($"The reward for action {action} at step {Step} is {rewards[index]}.")
                );
            }
        }
    }
}
