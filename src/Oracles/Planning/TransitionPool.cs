namespace Oracles.Planning;

/// <summary>Every (x, a, x′, r) drawn at one step.</summary>
internal sealed class TransitionPool<T>
{
    public T[] From { get; private set; } = [];

    public int[] Actions { get; private set; } = [];

    public T[] To { get; private set; } = [];

    public double[] Rewards { get; private set; } = [];

    public int Count => From.Length;

    public void Add(Trajectories<T> episodes, int transition)
    {
        From = [.. From, .. episodes.Observations[transition]];
        Actions = [.. Actions, .. episodes.Actions[transition]];
        To = [.. To, .. episodes.Observations[transition + 1]];
        Rewards = [.. Rewards, .. episodes.Rewards[transition]];
    }

    /// <summary>The numbers of the samples that took each action.</summary>
    public int[][] ByAction(int actionCount)
    {
        int[] counts = new int[actionCount];
        foreach (int action in Actions)
        {
            counts[action]++;
        }

        int[][] samples = Array.ConvertAll(counts, count => new int[count]);
        for (int sample = Count - 1; sample >= 0; sample--)
        {
            samples[Actions[sample]][--counts[Actions[sample]]] = sample;
        }

        return samples;
    }

    /// <summary>
    /// Regresses labels of the transitions on x, action by action; output <c>a * labels + k</c> is label k after action
    /// a.
    /// </summary>
    public IJointPredictor<T> Regress(
        IOneContextRegression<T> oracle,
        int actionCount,
        int labels,
        Func<int, int, double> labelOf,
        OracleContext context
    )
    {
        var datasets = new List<OneContextData<T>>();
        foreach (int[] samples in ByAction(actionCount))
        {
            T[] contexts = Array.ConvertAll(samples, sample => From[sample]);
            for (int label = 0; label < labels; label++)
            {
                datasets.Add(new(contexts, Array.ConvertAll(samples, sample => labelOf(sample, label))));
            }
        }

        return JointFit.CheckOutputs(oracle.FitJointly(datasets, context), datasets.Count);
    }
}
