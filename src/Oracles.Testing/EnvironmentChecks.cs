namespace Oracles.Testing;

internal sealed class EnvironmentChecks<T>(IEpisodicEnvironment<T> environment, Seed seed, bool isRandom)
{
    private const int Episodes = 20;

    private static IEnumerable<int> Each => Enumerable.Range(0, Episodes);

    public ContractReport Run()
    {
        var report = new ContractReport();
        report.Check("sizes", () =>
            environment.Horizon >= 1 && environment.ActionCount >= 1
                ? null
                : "the horizon and the number of actions must be at least 1."
        );
        report.Check("observations", Observations);
        report.Check("seed", Seeding);
        report.Check("buffer", () =>
            Each.SelectMany(episode => Play(episode, episode))
                .ToList()
                .Exists(seen => Snapshot.Of(seen.Observation) != seen.Contents)
                ? "an observation changed after it was returned. Does the environment reuse its buffer?"
                : null
        );
        if (environment.Concurrency != EpisodeConcurrency.OneAtATime)
        {
            report.Check("overlap", Overlap);
            report.Check("batch", Batch);
        }

        if (environment is IResetEnvironment<T> resettable && environment.Horizon > 1)
        {
            report.Check("reset", () => Resets(resettable));
        }

        return report;
    }

    private static Seen See(IEpisode<T> episode) => new(episode.Observation, Snapshot.Of(episode.Observation), episode.Reward);

    private static string Story(IEnumerable<Seen> episode) =>
        string.Join("|", episode.Select(seen => (seen.Contents, seen.Reward)));

    private RandomStream Noise(int index) => seed.Split("noise", index).CreateStream();

    private Seen[] Play(int noise, int actions) => [.. Steps(environment.Start(Noise(noise)), actions)];

    // Lazy, so that two episodes can be advanced in turn.
    private IEnumerable<Seen> Steps(IEpisode<T> episode, int actions)
    {
        using var disposal = episode as IDisposable;
        RandomStream random = seed.Split("actions", actions).CreateStream();
        yield return See(episode);
        for (int step = 1; step < environment.Horizon; step++)
        {
            episode.Step(random.Next(environment.ActionCount));
            yield return See(episode);
        }
    }

    private string? Observations()
    {
        int? dimension = null;
        foreach ((int index, Seen seen) in Each.SelectMany(episode => Play(episode, episode).Index()))
        {
            double[]? numbers = Snapshot.Numbers(seen.Observation);
            string? fault =
                seen.Observation is null ? "the observation is null"
                : !double.IsFinite(seen.Reward) ? "the reward is not finite"
                : numbers?.All(double.IsFinite) == false ? "the observation has a coordinate that is NaN or infinite"
                : numbers?.Length != (dimension ??= numbers?.Length)
                    ? $"the observation has dimension {numbers?.Length}, but earlier ones had {dimension}"
                : null;
            if (fault is not null)
            {
                return $"at step {index + 1} {fault}.";
            }
        }

        return null;
    }

    private string? Seeding() =>
        Each.Any(episode => Story(Play(episode, episode)) != Story(Play(episode, episode)))
            ? "the same stream and actions gave two different episodes. Take all randomness from the stream passed to Start, and keep no state between episodes."
        : isRandom && Each.All(episode => Story(Play(episode, episode)) == Story(Play(episode + Episodes, episode)))
            ? "different streams always gave the same episode, so the environment ignores its seed. Pass isRandom: false if it has no randomness."
        : null;

    private string? Overlap() =>
        Each.Any(episode =>
            Story(Play(episode, episode))
            != Story(
                Steps(environment.Start(Noise(episode)), episode)
                    .Zip(Steps(environment.Start(Noise(episode + 1)), episode + 1), (own, _) => own)
            )
        )
            ? $"an episode changed when another ran beside it, although Concurrency is {environment.Concurrency}. Do episodes share state?"
            : null;

    private string? Batch()
    {
        string Run()
        {
            using IEpisodeBatch<T> batch = environment.StartBatch(Episodes, Noise(0));
            string story = Snapshot.Of(batch.Observations.ToArray());
            for (int step = 1; step < environment.Horizon; step++)
            {
                batch.Step([.. Each.Select(episode => (episode + step) % environment.ActionCount)]);
                story +=
                    batch.Observations.Length == Episodes && batch.Rewards.Length == Episodes
                        ? Snapshot.Of(batch.Observations.ToArray())
                        : throw new ContractViolationException(
                            $"A batch of {Episodes} episodes has {batch.Observations.Length} observations and {batch.Rewards.Length} rewards."
                        );
            }

            return story;
        }

        return Run() != Run() ? "the same stream and actions gave two different batches." : null;
    }

    private string? Resets(IResetEnvironment<T> resettable)
    {
        bool episodesVary = false,
            resetsVary = false;
        var futures = new Dictionary<string, string>();
        foreach (int index in Each)
        {
            IEpisode<T> episode = environment.Start(Noise(index));
            IResetHandle<T> handle = resettable.Save(episode);
            using var disposal = handle as IDisposable;
            Seen[] original = [.. Steps(episode, 0)];
            Seen[] Replay(int noise) => [.. Steps(handle.Reset(Noise(noise)), 0)];
            if (Replay(0)[0].Contents != original[0].Contents)
            {
                return "a reset did not return to the saved observation. A handle must hold a copy of the episode's state.";
            }

            if (Story(Replay(0)) != Story(Replay(0)))
            {
                return "two resets with the same stream went different ways. Does a reset change its handle?";
            }

            resetsVary |= Story(Replay(index + Episodes)) != Story(Replay(index + (2 * Episodes)));
            episodesVary |=
                !futures.TryAdd(original[0].Contents, Story(original)) && futures[original[0].Contents] != Story(original);
        }

        // Noisy first observations never repeat, so they cannot show whether the later steps are random; they are taken to be.
        return !resetsVary && (episodesVary || futures.Count == Episodes)
            ? "resets with different streams always went the same way. A reset must draw from the stream that it is given, not from a copied generator."
            : null;
    }

    private sealed record Seen(T Observation, string Contents, double Reward);
}
