namespace Oracles.Reductions;

/// <summary>
/// The MDP of horizon 2 that a reduction simulates. An episode shows a fresh sample's context, and the action guesses its
/// label y. A guess a leads to the observed state 0 with probability (a − y)², so exploring well is guessing well.
/// </summary>
/// <param name="contexts">The first observations; each serves one episode.</param>
/// <param name="labels">Their labels.</param>
/// <param name="success">What follows a guess that does not lead to 0.</param>
/// <param name="grid">The guess that each action stands for.</param>
internal class GuessingMdp<T>(
    ReadOnlyMemory<T> contexts,
    ReadOnlyMemory<double> labels,
    Func<int, Augmented<T>> success,
    double[] grid
) : IEpisodicEnvironment<Augmented<T>>
{
    private int _used;

    public int Horizon => 2;

    public int ActionCount => grid.Length;

    public EpisodeConcurrency Concurrency => EpisodeConcurrency.Interleaved;

    public int Samples => labels.Length;

    public int Used => _used;

    public IEpisode<Augmented<T>> Start(RandomStream random)
    {
        int sample = Interlocked.Increment(ref _used) - 1;
        return sample < Samples
            ? new Episode(this, sample, Context(sample), false, random)
            : throw new ContractViolationException(
                $"The explorer was given a budget of {Samples} episodes, one for each sample, but needs at least {sample + 1}."
            );
    }

    /// <summary>π(x) as a number. Departure: the mean guess, because a cover may hold randomised policies.</summary>
    public IPredictor<T> Guesses(IPolicy<Augmented<T>> policy) => new MeanGuess(policy, grid);

    private Augmented<T> Context(int sample) => Augmented.Of(contexts.Span[sample]);

    private Augmented<T> Outcome(int sample, int action, RandomStream random) =>
        random.NextDouble() < Math.Pow(grid[Guard.Between(action, 0, grid.Length - 1)] - labels.Span[sample], 2)
            ? Augmented.Zero<T>()
            : success(sample);

    protected sealed class Episode(GuessingMdp<T> owner, int sample, Augmented<T> observation, bool isOver, RandomStream random)
        : IEpisode<Augmented<T>>,
            IResetHandle<Augmented<T>>
    {
        public GuessingMdp<T> Owner => owner;

        public Augmented<T> Observation { get; private set; } = observation;

        public void Step(int action) =>
            (Observation, isOver) = isOver
                ? throw new InvalidOperationException("The episode is over: horizon 2 allows one action.")
                : (owner.Outcome(sample, action, random), true);

        public IEpisode<Augmented<T>> Reset(RandomStream fresh) => Copy(fresh);

        public Episode Copy(RandomStream? fresh = null) => new(owner, sample, Observation, isOver, fresh ?? random);
    }

    private sealed class MeanGuess(IPolicy<Augmented<T>> policy, double[] grid) : IPredictor<T>
    {
        public void Predict(ReadOnlySpan<T> contexts, Span<double> predictions)
        {
            Guard.Length(predictions.Length, contexts.Length, nameof(predictions));
            int chunk = Math.Max(1, (1 << 16) / grid.Length);
            for (int start = 0; start < contexts.Length; start += chunk)
            {
                Augmented<T>[] observations = Array.ConvertAll(
                    contexts[start..Math.Min(contexts.Length, start + chunk)].ToArray(),
                    Augmented.Of
                );
                double[] probabilities = new double[observations.Length * grid.Length];
                policy.GetCheckedProbabilities(1, observations, probabilities);
                for (int index = 0; index < observations.Length; index++)
                {
                    predictions[start + index] = Math.Clamp(
                        Greedy.Expectation(probabilities.AsSpan(index * grid.Length), grid),
                        0,
                        1
                    );
                }
            }
        }
    }
}

/// <summary>
/// The same with resets. A reset reuses the sample's label, which is a fresh draw only when labels have no noise.
/// </summary>
internal sealed class ResettableGuessingMdp<T>(ReadOnlyMemory<T> contexts, ReadOnlyMemory<double> labels, double[] grid)
    : GuessingMdp<T>(contexts, labels, _ => Augmented.One<T>(), grid),
        IResetEnvironment<Augmented<T>>
{
    public IResetHandle<Augmented<T>> Save(IEpisode<Augmented<T>> episode) =>
        episode is Episode own && own.Owner == this
            ? own.Copy()
            : throw new ArgumentException("The episode did not come from this environment.", nameof(episode));
}
