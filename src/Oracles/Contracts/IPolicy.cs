using Oracles.Numerics;

namespace Oracles;

/// <summary>A randomised Markov policy, defined at every step. Several threads may call it at once.</summary>
/// <typeparam name="T">The observation type.</typeparam>
public interface IPolicy<T>
{
    /// <summary>|A|, the number of actions.</summary>
    int ActionCount { get; }

    /// <summary>Writes the probability of action a for observation i at <c>i * ActionCount + a</c>.</summary>
    /// <param name="step">The step, from 1.</param>
    /// <param name="observations">Observations of that step.</param>
    /// <param name="probabilities">Receives one distribution for each observation.</param>
    void GetProbabilities(int step, ReadOnlySpan<T> observations, Span<double> probabilities);

    /// <summary>Draws an action for each observation.</summary>
    void Act(int step, ReadOnlySpan<T> observations, Span<int> actions, RandomStream random)
    {
        ArgumentNullException.ThrowIfNull(random);
        Guard.Length(actions.Length, observations.Length, nameof(actions));
        using var probabilities = new Scratch<double>(observations.Length * ActionCount);
        this.GetCheckedProbabilities(step, observations, probabilities.Span);
        for (int index = 0; index < actions.Length; index++)
        {
            actions[index] = random.NextIndex(probabilities.Span.Slice(index * ActionCount, ActionCount));
        }
    }
}

/// <summary>Makes simple policies, and calls policies without buffers.</summary>
public static class Policy
{
    /// <summary>The policy that picks every action with the same probability.</summary>
    public static IPolicy<T> Uniform<T>(int actionCount) => new GreedyPolicy<T>(Guard.AtLeast(actionCount, 1), []);

    /// <summary>A deterministic policy from a thread-safe function of the step and the observation.</summary>
    public static IPolicy<T> From<T>(int actionCount, Func<int, T, int> act) =>
        new Deterministic<T>(Guard.AtLeast(actionCount, 1), Guard.NotNull(act));

    /// <summary>Draws the action for one observation.</summary>
    public static int Act<T>(this IPolicy<T> policy, int step, T observation, RandomStream random)
    {
        int action = 0;
        Guard.NotNull(policy).Act(step, [observation], new Span<int>(ref action), random);
        return action;
    }

    /// <summary>For a policy that may be the user's: a NaN would else pass for an action that is never taken.</summary>
    internal static void GetCheckedProbabilities<T>(
        this IPolicy<T> policy,
        int step,
        ReadOnlySpan<T> observations,
        Span<double> probabilities
    )
    {
        policy.GetProbabilities(step, observations, probabilities);
        JointFit.CheckRange(probabilities, "policy's probability of an action");
    }

    private sealed class Deterministic<T>(int actionCount, Func<int, T, int> act) : IPolicy<T>
    {
        public int ActionCount => actionCount;

        public void GetProbabilities(int step, ReadOnlySpan<T> observations, Span<double> probabilities)
        {
            Guard.Length(probabilities.Length, (long)observations.Length * actionCount, nameof(probabilities));
            probabilities.Clear();
            for (int index = 0; index < observations.Length; index++)
            {
                int action = act(step, observations[index]);
                if ((uint)action >= (uint)actionCount)
                {
                    throw new ContractViolationException(
                        $"At step {step} the policy chose action {action}, but actions run from 0 to {actionCount - 1}."
                    );
                }

                probabilities[(index * actionCount) + action] = 1;
            }
        }
    }
}
