using System.CommandLine;
using Oracles.Storage;

namespace Oracles.Cli;

internal static class PlayCommand
{
    public static Command Create(CancellationToken cancellation)
    {
        Argument<string> folder = new("DIR") { Description = "The folder of a finished run." };
        Argument<string> environment = CommonOptions.Environment();
        Option<long?> step = CommonOptions.Whole(
            "--step",
            "Whose policies to play, counted from 1. [default: the last]",
            1,
            RunOptions.MostSteps
        );
        Option<long?> episodes = CommonOptions.Whole(
            "--episodes",
            "Episodes for each policy. [default: 100]",
            1,
            RunOptions.MostEpisodes
        );
        (Option<long?> seed, Option<string> python, Option<long?> timeout) = (
            CommonOptions.Seed(),
            CommonOptions.Python(),
            CommonOptions.Timeout()
        );

        var command = new Command("play", "Play the policies of a saved cover.")
        {
            folder,
            environment,
            step,
            episodes,
            seed,
            python,
            timeout,
        };
        command.SetAction(given =>
            Play(
                given.GetRequiredValue(folder),
                given.GetRequiredValue(environment),
                (int?)given.GetValue(step),
                given.GetValue(episodes) ?? 100,
                given.GetValue(seed) ?? 0,
                new(given.GetRequiredValue(python), given.GetValue(timeout), null, Console.Out, Console.Error, cancellation)
            )
        );
        return command;
    }

    private static int Play(string folder, string name, int? chosenStep, long episodes, long seed, Host host)
    {
        string path = Path.Combine(folder, RunFolder.CoverName);
        PolicyCover<RealVector> cover = File.Exists(path)
            ? CoverFile.Load<RealVector>(path)
            : throw new FileNotFoundException($"{path}: no such file, so {folder} holds no finished run.");
        int step = chosenStep ?? cover.Horizon;
        if (step > cover.Horizon)
        {
            throw new ArgumentException($"--step is {step}, but {path} has steps 1 to {cover.Horizon}.");
        }

        // The lock's combination and a replaced horizon belong to the run; this command's seed only draws the episodes.
        JsonFile? run = File.Exists(Path.Combine(folder, RunFolder.OptionsName)) ? RunFolder.LoadOptions(folder) : null;
        RunOptions? options = run is { } file ? RunOptions.Read(file) : null;
        bool isRunsOwn =
            options is not null && run!.Value.Required("identity").Text() == (options with { Environment = name }).Identity();
        IResetEnvironment<RealVector> environment = EnvironmentSource.Open(
            name,
            isRunsOwn || !EnvironmentSource.IsFile(name) ? cover.Horizon : null,
            options?.Seed ?? seed,
            host
        );
        using var python = environment as IDisposable;
        try
        {
            if ((cover.Horizon, cover.ActionCount) != (environment.Horizon, environment.ActionCount))
            {
                throw new ArgumentException(
                    $"It has horizon {cover.Horizon} and {cover.ActionCount} actions, but the environment has horizon {environment.Horizon} and {environment.ActionCount} actions."
                );
            }

            string[] rows =
            [
                .. cover[step]
                    .Select(
                        (policy, index) =>
                            $"{index + 1, -7} {episodes, -9} {Describe(policy, environment, step, episodes, new Seed(seed).Split("policy", index), host)}"
                    ),
            ];
            host.Output.WriteLine(
                string.Join(Environment.NewLine, rows.Prepend($"policy  episodes  mean return  observations at step {step}"))
            );
            return 0;
        }
        catch (ArgumentException exception)
        {
            throw new ArgumentException($"{path} does not fit {name}. {exception.Message}");
        }
    }

    private static string Describe(
        IPolicy<RealVector> policy,
        IResetEnvironment<RealVector> environment,
        int last,
        long episodes,
        Seed seed,
        Host host
    )
    {
        RandomStream random = seed.CreateStream();
        var ends = new SortedDictionary<int, long>();
        (double total, int dimension) = (0, -1);
        for (long played = 0; played < episodes; played++)
        {
            host.Cancellation.ThrowIfCancellationRequested();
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

            ReadOnlySpan<float> end = episode.Observation.Span;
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
