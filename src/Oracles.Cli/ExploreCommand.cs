using System.CommandLine;

namespace Oracles.Cli;

internal static class ExploreCommand
{
    public static Command Create(CancellationToken cancellation)
    {
        Argument<string> environment = CommonOptions.Environment();
        Option<long?> horizon = CommonOptions.Whole(
            "--horizon",
            "Observations in an episode. "
                + "[default: the model's; 25 for lock; 21 for a deep sea, whose size is one less; 9 for pixel-grid]",
            1,
            RunOptions.MostSteps
        );
        Option<long?> states = CommonOptions.Whole(
            "--states",
            "An upper bound on the hidden states at one step, or auto to find their number. "
                + "[default: the model's; auto for gym:]",
            1,
            RunOptions.MostStates,
            ExplorationRequest.AutoStates
        );
        Option<string> algorithm = CommonOptions.Choice(
            "--algorithm",
            "PCE needs episodes; PCR needs resets too; PPE sees past distractors that persist. HOMER and MusIK are baselines.",
            RunOptions.Algorithms
        );
        Option<string> oracle = CommonOptions.Choice("--oracle", "The regression oracle.", RunOptions.Oracles);
        Option<string> setting = CommonOptions.Choice(
            "--setting",
            "The default algorithms, or the papers' as printed (for very small models).",
            RunOptions.Settings
        );
        Option<long?> episodes = CommonOptions.Whole(
            "--episodes",
            "A hard cap on episodes and resets. [default: as many as --epsilon needs]",
            0,
            RunOptions.MostEpisodes
        );
        Option<double> epsilon = new("--epsilon")
        {
            Description = "The gap to aim for.",
            DefaultValueFactory = _ => RunOptions.DefaultEpsilon,
        };
        Option<long?> threads = CommonOptions.Whole(
            "--threads",
            "The result does not depend on it. [default: all cores]",
            1,
            4096
        );
        Option<string?> output = new("--out")
        {
            Description = "The folder for the run's files. [default: a new one under runs/]",
            HelpName = "DIR",
        };
        Option<bool> resume = new("--resume") { Description = "Carry on with the run in --out." };
        Option<string[]> arguments = CommonOptions.Arguments();
        Option<string?> hiddenState = new(PythonOptions.HiddenStateFlag)
        {
            Description = "Judge a gym: environment's finished cover by info[KEY], by that attribute, or by \"observation\".",
            HelpName = "KEY",
        };
        Option<long?> seed = CommonOptions.Seed();
        Option<string> python = CommonOptions.Python();
        Option<long?> timeout = CommonOptions.Timeout();

        var command = new Command("explore", "Find policies that reach every hidden state.")
        {
            environment,
            horizon,
            states,
            algorithm,
            oracle,
            setting,
            episodes,
            epsilon,
            seed,
            threads,
            output,
            resume,
            arguments,
            hiddenState,
            python,
            timeout,
        };
        command.SetAction(given =>
        {
            var options = new RunOptions(
                given.GetRequiredValue(environment),
                (int?)given.GetValue(horizon),
                (int?)given.GetValue(states),
                given.GetRequiredValue(algorithm),
                given.GetRequiredValue(oracle),
                given.GetRequiredValue(setting),
                given.GetValue(episodes),
                given.GetValue(seed) ?? 0,
                given.GetValue(epsilon),
                new(EnvironmentArguments.Parse(given.GetValue(arguments) ?? []), given.GetValue(hiddenState))
            );
            string folder = given.GetValue(output)
                ?? (
                    given.GetValue(resume)
                        ? throw new ArgumentException("--resume needs --out, the folder of the run to carry on with.")
                        : RunFolder.Fresh(options.Environment)
                );
            var host = new Host(
                given.GetRequiredValue(python),
                given.GetValue(timeout),
                (int?)given.GetValue(threads),
                Console.Out,
                Console.Error,
                cancellation
            );
            return Run.Execute(options, folder, given.GetValue(resume), host);
        });
        return command;
    }
}
