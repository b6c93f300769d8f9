using Oracles.Numerics;

namespace Oracles;

/// <summary>A policy that is deterministic for its first steps, and uniform after them.</summary>
internal abstract class StepwisePolicy<T>(int actionCount) : IPolicy<T>
{
    public int ActionCount => actionCount;

    protected abstract int Steps { get; }

    public void GetProbabilities(int step, ReadOnlySpan<T> observations, Span<double> probabilities)
    {
        Guard.Length(probabilities.Length, (long)observations.Length * actionCount, nameof(probabilities));
        if (Guard.AtLeast(step, 1) > Steps)
        {
            probabilities.Fill(1.0 / actionCount);
            return;
        }

        using var actions = new Scratch<int>(observations.Length);
        Choose(step, Checked(step, observations), actions.Span);
        probabilities.Clear();
        for (int index = 0; index < observations.Length; index++)
        {
            probabilities[(index * actionCount) + actions.Span[index]] = 1;
        }
    }

    public void Act(int step, ReadOnlySpan<T> observations, Span<int> actions, RandomStream random)
    {
        Guard.Length(actions.Length, observations.Length, nameof(actions));
        if (Guard.AtLeast(step, 1) <= Steps)
        {
            Choose(step, Checked(step, observations), actions);
            return;
        }

        foreach (ref int action in actions)
        {
            action = random.Next(actionCount);
        }
    }

    protected abstract void Choose(int step, ReadOnlySpan<T> observations, Span<int> actions);

    // Every comparison with NaN is false, so a decoder would put such an observation in its first cell.
    private static ReadOnlySpan<T> Checked(int step, ReadOnlySpan<T> observations)
    {
        int dimension = -1;
        foreach (T observation in observations)
        {
            if (Observation.FindFault(observation, ref dimension) is string fault)
            {
                throw new ArgumentException($"The observation at step {step} {fault}.", nameof(observations));
            }
        }

        return observations;
    }
}
