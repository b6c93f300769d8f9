using System.CommandLine;
using Oracles.Storage;

namespace Oracles.Cli;

internal static class SweepCommand
{
    public static Command Create(CancellationToken cancellation)
    {
        Argument<string> file = new("SWEEP.json")
        {
            Description = "The grid of environments, algorithms, oracles, budgets and seeds.",
        };
        Option<string> output = new("--out")
        {
            Description = "The folder for the runs and results. A second call does only what is missing or failed.",
            HelpName = "DIR",
            Required = true,
        };
        Option<long?> jobs = CommonOptions.Whole(
            "--jobs",
            "Runs at a time. [default: one for each core; with --slurm, no limit]",
            1,
            100_000
        );
        Option<bool> slurm = new("--slurm") { Description = "Run as Slurm job arrays, and wait for them." };
        Option<string?> partition = new("--partition") { Description = "Passed to sbatch." };
        Option<string?> time = new("--time") { Description = "Passed to sbatch: the time limit of one run." };
        Option<string[]> sbatch = new("--sbatch")
        {
            Description = "Any other sbatch option, as in --sbatch=--mem=2G. May be repeated.",
            HelpName = "OPTION",
        };
        Option<string> python = CommonOptions.Python();
        Option<long?> timeout = CommonOptions.Timeout();

        var command = new Command("sweep", "Run a grid of explorations, here or on a cluster.")
        {
            file,
            output,
            jobs,
            slurm,
            partition,
            time,
            sbatch,
            python,
            timeout,
        };
        command.SetAction(given =>
        {
            string[] passed =
            [
                .. new[] { partition, time }
                    .Where(option => given.GetValue(option) is not null)
                    .Select(option => $"{option.Name}={given.GetValue(option)}"),
                .. given.GetValue(sbatch) ?? [],
            ];
            IScheduler scheduler =
                given.GetValue(slurm) ? new SlurmScheduler(passed, (int?)given.GetValue(jobs))
                : passed.Length == 0 ? new LocalScheduler((int?)given.GetValue(jobs) ?? Environment.ProcessorCount)
                : throw new ArgumentException("--partition, --time and --sbatch need --slurm.");
            var host = new Host(
                given.GetRequiredValue(python),
                given.GetValue(timeout),
                null,
                Console.Out,
                Console.Error,
                cancellation
            );
            return Sweep(given.GetRequiredValue(file), given.GetRequiredValue(output), scheduler, host);
        });
        return command;
    }

    private static int Sweep(string file, string path, IScheduler scheduler, Host host)
    {
        SweepRun[] runs = SweepFile.Load(file);
        using var folder = new RunFolder(path);
        if (File.Exists(folder[RunFolder.OptionsName]))
        {
            throw new ArgumentException($"{path} already holds a single run. Choose another --out.");
        }

        string root = Path.GetFullPath(folder["runs"]);
        SweepRun[] missing = [.. runs.DistinctBy(run => run.Folder).Where(run => !SweepResult.IsFinished(root, run))];
        host.Errors.WriteLine($"{runs.Length} runs, {missing.Length} to do.");
        Exception? interruption =
            missing.Length == 0
                ? null
                : scheduler.Run(SweepTask.Plan(Path.GetFullPath(folder["tasks"]), root, missing, host), missing.Length, host);

        // The files come before any message, and tell of the interruption, since the terminal may be gone.
        SweepResult[] results = Array.ConvertAll(runs, run => SweepResult.Load(root, run).Noting(interruption));
        AtomicFile.WriteText(folder["results.csv"], ResultsTable.Render(results));
        AtomicFile.WriteText(folder[RunFolder.ReportName], SweepPage.Render($"Sweep {Path.GetFileName(file)}", results));
        if (interruption is not null)
        {
            throw interruption;
        }

        SweepResult[] failed = [.. results.Where(result => result.Summary is null)];
        Array.ForEach(failed, result => host.Errors.WriteLine($"failed: {result.Failure}"));
        string advice = failed.Length > 0 ? "; repeat the command to complete them" : "";
        host.Output.WriteLine($"{results.Length - failed.Length} runs done, {failed.Length} failed{advice}");
        host.Output.WriteLine($"results  {folder["results.csv"]}{Environment.NewLine}report   {folder[RunFolder.ReportName]}");
        return failed.Length == 0 ? 0 : 1;
    }
}
