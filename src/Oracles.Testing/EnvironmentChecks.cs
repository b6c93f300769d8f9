namespace Oracles.Testing;

internal sealed class EnvironmentChecks<T>(IEpisodicEnvironment<T> environment, Seed seed, bool isRandom)
{
    private const int Episodes = 20;

    // Resets are compared with their episodes under this many lists of actions, for at most this many steps.
    private const int Scripts = 3;
    private const int StepsCompared = 12;

    private const string NotTheObservation =
        "a reset did not return to the saved observation. A handle must hold a copy of the episode's state.";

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
            report.Check("reset", () => Resets(resettable) ?? Futures(resettable));
        }

        return report;
    }

    private static Seen See(IEpisode<T> episode) => new(episode.Observation, Snapshot.Of(episode.Observation), episode.Reward);

    private static string Story(IEnumerable<Seen> episode) =>
        string.Join("|", episode.Select(seen => (seen.Contents, seen.Reward)));

    private RandomStream Noise(int index) => seed.Split("noise", index).CreateStream();

    private Seen[] Play(int noise, int actions) => [.. Steps(environment.Start(Noise(noise)), actions)];

    // Lazy, so that two episodes can be advanced in turn.
    private IEnumerable<Seen> Steps(IEpisode<T>? episode, int actions, int from = 1, string method = "The environment's Start")
    {
        using var disposal = episode as IDisposable;
        yield return See(episode = Guard.Returned(episode, method));
        RandomStream random = seed.Split("actions", actions).CreateStream();
        int[] script = [.. Enumerable.Range(1, environment.Horizon - 1).Select(_ => random.Next(environment.ActionCount))];
        foreach (int action in script[(from - 1)..])
        {
            episode.Step(action);
            yield return See(episode);
        }
    }

    private IEnumerable<Seen> Resume(IResetHandle<T>? handle, RandomStream noise, int actions, int from) =>
        Steps(Guard.Returned(handle, "The environment's Save").Reset(noise), actions, from, "The handle's Reset");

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
            using IEpisodeBatch<T> batch = Guard.Returned(environment.StartBatch(Episodes, Noise(0)), "StartBatch");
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
        bool episodesVary = false;
        bool resetsVary = false;
        var futures = new Dictionary<string, string>();
        foreach (int index in Each)
        {
            IEpisode<T> episode = environment.Start(Noise(index));
            IResetHandle<T> handle = resettable.Save(episode);
            using var disposal = handle as IDisposable;
            Seen[] original = [.. Steps(episode, 0)];
            Seen[] Replay(int noise) => [.. Resume(handle, Noise(noise), actions: 0, from: 1)];
            if (Replay(0)[0].Contents != original[0].Contents)
            {
                return NotTheObservation;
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

    // The observation alone is not the state: a handle that forgets the rest shows it only in what follows.
    private string? Futures(IResetEnvironment<T> resettable)
    {
        int last = environment.Horizon - 1;
        var groups = new List<Fork[]>();
        foreach (int step in new[] { 1, Math.Min(2, last), (last + 1) / 2, last }.Distinct())
        {
            for (int script = 0; script < Scripts; script++)
            {
                int first = groups.Count * Episodes;
                Fork?[] forks = [.. Each.Select(episode => ForkAt(resettable, step, script, first + episode))];
                if (forks.Contains(null))
                {
                    return NotTheObservation;
                }

                groups.Add(forks!);
            }
        }

        return SameFutureTest.Differ(groups, seed.Split("swaps").CreateStream())
            ? "resets returned to the saved observation, but went on otherwise than their episodes had under the same actions. "
                + "A handle must hold a copy of all of the episode's state, hidden or not."
            : null;
    }

    // Null if the reset did not even return to the observation.
    private Fork? ForkAt(IResetEnvironment<T> resettable, int step, int script, int index)
    {
        IEpisode<T> episode = environment.Start(seed.Split("original", index).CreateStream());
        IResetHandle<T>? handle = null;
        List<Sight> original = [];
        foreach (Seen seen in Steps(episode, script).Skip(step - 1).Take(1 + StepsCompared))
        {
            handle = original.Count == 0 ? resettable.Save(episode) : handle;
            original.Add(seen.Sight());
        }

        using var disposal = handle as IDisposable;
        RandomStream noise = seed.Split("after", index).CreateStream();
        Sight[] after = [.. Resume(handle, noise, script, step).Take(original.Count).Select(seen => seen.Sight())];
        return after[0].Contents == original[0].Contents ? new(original[0], [.. original.Skip(1)], after[1..]) : null;
    }

    private sealed record Seen(T Observation, string Contents, double Reward)
    {
        public Sight Sight() => new(Contents, Snapshot.Numbers(Observation), Reward);
    }
}
