using System.Text.RegularExpressions;

namespace Oracles.Cli;

/// <summary>
/// Submits tasks as job arrays, one after another. Each task counts toward the user's cap on submitted jobs, which only a
/// refusal reveals, so a refused array is tried again at half the size.
/// </summary>
internal sealed partial class SlurmScheduler(string[] passed, int? jobs) : IScheduler
{
    // The same for every sweep: paths reach the job as arguments, never as shell text.
    private const string Script = "#!/bin/sh\nexec \"$@\" \"$SLURM_ARRAY_TASK_ID\"\n";
    private const string ScriptName = "task.sh";

    // A process that a signal ends has this plus the signal's number for its status.
    private const int SignalStatus = 128;

    private readonly SlurmClusters _clusters = new(passed);

    public Exception? Run(string plan, int tasks, Host host)
    {
        string name = $"oracles-{Path.GetFileNameWithoutExtension(plan)}";
        File.WriteAllText(Path.Combine(plan, ScriptName), Script);
        int offset = 0;
        int limit = _clusters.ArrayLimit(host.Cancellation);
        while (offset < tasks && !host.Cancellation.IsCancellationRequested)
        {
            int count = Math.Min(limit, tasks - offset);
            host.Errors.WriteLine(
                $"Submitting runs {offset + 1} to {offset + count} as {name}; Slurm's own output goes to {plan}."
            );
            (int status, string output, string errors) = SlurmClusters.Call(Sbatch(plan, name, offset, count), host.Cancellation);
            if (status > SignalStatus)
            {
                // A terminal signals sbatch and this process together, and sbatch may be the first to act on it.
                host.Cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(1));
            }

            // The status is also that of a failed task, and --quiet withholds the job's id.
            bool isRefused = status != 0 && output.Length == 0 && errors.Length > 0 && !SweepTask.AnyStarted(plan, offset, count);
            if (!isRefused || host.Cancellation.IsCancellationRequested)
            {
                offset += count;
            }
            else if (count > 1 && SizeRefusal().IsMatch(errors))
            {
                limit = count / 2;
                host.Errors.WriteLine($"Slurm refused {count} tasks at once; trying arrays of {limit}.");
            }
            else
            {
                return new ArgumentException($"sbatch refused the job array: {errors.ReplaceLineEndings(" ")}");
            }
        }

        return host.Cancellation.IsCancellationRequested
            ? new OperationCanceledException($"The sweep was stopped, and {_clusters.Cancel(name)}.")
            : null;
    }

    private string[] Sbatch(string plan, string name, int offset, int count)
    {
        // Slurm expands % in this path, and has no way to write a backslash. Each run's own log is unaffected.
        string log = plan.Contains('\\', StringComparison.Ordinal)
            ? "/dev/null"
            : Path.Combine(plan.Replace("%", "%%", StringComparison.Ordinal), "%A_%a.log");
        return
        [
            "sbatch",
            $"--output={log}",
            .. passed,
            $"--job-name={name}",
            $"--array=0-{count - 1}{(jobs is null ? "" : $"%{jobs}")}",
            "--wait",
            "--parsable",
            Path.Combine(plan, ScriptName),
            .. SweepTask.CommandLine(plan, offset),
        ];
    }

    [GeneratedRegex("MaxSubmit|submit limit|queue full|too many|job array specification", RegexOptions.IgnoreCase)]
    private static partial Regex SizeRefusal();
}
