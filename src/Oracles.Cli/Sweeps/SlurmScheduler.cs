using System.Text.RegularExpressions;

namespace Oracles.Cli;

/// <summary>
/// Submits tasks as job arrays within the cluster's size limit, one after another, which also keeps within its limit on
/// queued jobs.
/// </summary>
internal sealed partial class SlurmScheduler(string[] passed, int? jobs) : IScheduler
{
    private const int UsualLimit = 1001;

    // The same for every sweep: paths reach the job as arguments, never as shell text.
    private const string Script = "#!/bin/sh\nexec \"$@\" \"$SLURM_ARRAY_TASK_ID\"\n";

    public void Run(string plan, int tasks, Host host)
    {
        string script = Path.Combine(plan, "task.sh"),
            name = $"oracles-{Path.GetFileNameWithoutExtension(plan)}";
        File.WriteAllText(script, Script);

        // Slurm expands % in this path, and has no way to write a backslash. Each run's own log is unaffected.
        string log = plan.Contains('\\', StringComparison.Ordinal)
            ? "/dev/null"
            : Path.Combine(plan.Replace("%", "%%", StringComparison.Ordinal), "%A_%a.log");
        for (
            int offset = 0, limit = ArrayLimit(host);
            offset < tasks && !host.Cancellation.IsCancellationRequested;
            offset += limit
        )
        {
            int count = Math.Min(limit, tasks - offset);
            host.Errors.WriteLine(
                $"Submitting runs {offset + 1} to {offset + count} as {name}; Slurm's own output goes to {plan}."
            );
            (int status, string output, string errors) = Call(
                [
                    "sbatch",
                    $"--output={log}",
                    .. passed,
                    $"--job-name={name}",
                    $"--array=0-{count - 1}{(jobs is null ? "" : $"%{jobs}")}",
                    "--wait",
                    "--parsable",
                    script,
                    .. SweepTask.CommandLine(plan, offset),
                ],
                host.Cancellation
            );
            if (host.Cancellation.IsCancellationRequested)
            {
                Call(["scancel", $"--name={name}"], CancellationToken.None);
            }
            else if (status != 0 && output.Length == 0)
            {
                // With no job id, the array was refused; with one, the status is only that of a failed task.
                throw new ArgumentException($"sbatch refused the job array: {errors.ReplaceLineEndings(" ")}");
            }
        }
    }

    private static int ArrayLimit(Host host)
    {
        try
        {
            return
                LimitSetting()
                    .Matches(Call(["scontrol", "show", "config"], host.Cancellation).Output)
                    .Select(match => int.Parse(match.Groups[1].ValueSpan, provider: null))
                    .DefaultIfEmpty(UsualLimit)
                    .Min()
                    is > 0
                        and int limit
                ? limit
                : throw new ArgumentException("This cluster has job arrays turned off: its MaxArraySize is 0.");
        }
        catch (FileNotFoundException)
        {
            return UsualLimit;
        }
    }

    private static (int Status, string Output, string Errors) Call(string[] command, CancellationToken cancellation) =>
        ChildProcess.Run(command, cancellation).GetAwaiter().GetResult();

    [GeneratedRegex(@"(?:MaxArraySize|max_array_tasks)\s*=\s*(\d{1,9})")]
    private static partial Regex LimitSetting();
}
