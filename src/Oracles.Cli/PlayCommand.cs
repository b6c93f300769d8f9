using System.CommandLine;

namespace Oracles.Cli;

internal static class PlayCommand
{
    public static Command Create(CancellationToken cancellation)
    {
        Argument<string> folder = CommonOptions.FinishedRun();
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
        Option<string[]> arguments = CommonOptions.Arguments(" [default: the run's]");
        Option<long?> seed = CommonOptions.Seed();
        Option<string> python = CommonOptions.Python();
        Option<long?> timeout = CommonOptions.Timeout();

        var command = new Command("play", "Play the policies of a saved cover.")
        {
            folder,
            environment,
            step,
            episodes,
            seed,
            arguments,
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
                EnvironmentArguments.Parse(given.GetValue(arguments) ?? []),
                new(given.GetRequiredValue(python), given.GetValue(timeout), null, Console.Out, Console.Error, cancellation)
            )
        );
        return command;
    }

    private static int Play(
        string folder,
        string name,
        int? chosenStep,
        long episodes,
        long seed,
        EnvironmentArguments? arguments,
        Host host
    )
    {
        string path = Path.Combine(folder, RunFolder.CoverName);
        PolicyCover<RealVector> cover = RunFolder.LoadCover(folder);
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
        PythonOptions learned =
            options is not null && EnvironmentSource.IsPython(name) ? options.Python : new() { SeesEndsAndMasks = false };
        IResetEnvironment<RealVector> environment = EnvironmentSource.Open(
            name,
            isRunsOwn || !EnvironmentSource.IsFile(name) ? cover.Horizon : null,
            options?.Seed ?? seed,
            learned with { Arguments = arguments?.Over(learned.Arguments) ?? learned.Arguments },
            host
        );
        using var python = environment as IDisposable;
        try
        {
            if ((cover.Horizon, cover.ActionCount) != (environment.Horizon, environment.ActionCount))
            {
                throw new ArgumentException(
                    $"It has horizon {cover.Horizon} and {cover.ActionCount} actions, "
                        + $"but the environment has horizon {environment.Horizon} and {environment.ActionCount} actions."
                );
            }

            var player = new Player(environment, step, episodes, learned.SeesEndsAndMasks, host.Cancellation);
            string[] rows =
            [
                .. cover[step]
                    .Select(
                        (policy, index) =>
                            $"{index + 1, -7} {episodes, -9} {player.Describe(policy, new Seed(seed).Split("policy", index))}"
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
}
