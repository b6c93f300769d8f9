namespace Oracles.Cli;

/// <summary>Plays policies up to a step, one episode after another.</summary>
internal sealed class Player(
    IEpisodicEnvironment<RealVector> environment,
    int last,
    long episodes,
    bool marksEnds,
    CancellationToken cancellation
)
{
    /// <summary>The mean return, and how often each one-hot observation came last.</summary>
    public string Describe(IPolicy<RealVector> policy, Seed seed)
    {
        RandomStream random = seed.CreateStream();
        var ends = new SortedDictionary<int, long>();
        double total = 0;
        int dimension = -1;
        for (long played = 0; played < episodes; played++)
        {
            cancellation.ThrowIfCancellationRequested();
            IEpisode<RealVector> episode = environment.Start(random.NextSeed().CreateStream());
            using var disposal = episode as IDisposable;
            for (int step = 1; step < last; step++)
            {
                episode.Step(
                    Observation.FindFault(episode.Observation, ref dimension) is string fault
                        ? throw new ContractViolationException($"The environment's observation at step {step} {fault}.")
                        : policy.Act(step, episode.Observation, random)
                );
                total += episode.Reward;
            }

            ReadOnlySpan<float> end = episode.Observation.Span[..^(marksEnds ? 1 : 0)];
            int index = end.Count(0f) == end.Length - 1 ? end.IndexOf(1f) : -1;
            ends[index] = ends.GetValueOrDefault(index) + 1;
        }

        // Only a one-hot observation names its state.
        string shares = ends.ContainsKey(-1)
            ? "not one-hot"
            : string.Join(' ', ends.Select(end => $"{end.Key}:{(double)end.Value / episodes:0.000}"));
        return $"{total / episodes,-12:0.000} {shares}";
    }
}
