namespace Oracles.Cli;

/// <summary>Runs a plan's tasks and waits for them. Each task's folder tells whether it succeeded.</summary>
internal interface IScheduler
{
    /// <summary>Returns what cut the sweep short, to be thrown once the results so far are written; or null.</summary>
    Exception? Run(string plan, int tasks, Host host);
}

internal sealed class LocalScheduler(int jobs) : IScheduler
{
    public Exception? Run(string plan, int tasks, Host host)
    {
        int finished = 0;
        Parallel
            .ForAsync(0, tasks, new ParallelOptions { MaxDegreeOfParallelism = jobs }, async (task, token) =>
            {
                if (!host.Cancellation.IsCancellationRequested)
                {
                    (int status, _, string errors) = await ChildProcess.Run(
                        [.. SweepTask.CommandLine(plan, 0), $"{task}"],
                        host.Cancellation
                    );
                    string outcome = status == 0 ? "done" : $"exit status {status}";
                    host.Errors.WriteLine($"[{Interlocked.Increment(ref finished)}/{tasks}] {outcome} {errors}".TrimEnd());
                }
            })
            .GetAwaiter()
            .GetResult();
        Directory.Delete(plan, recursive: true);
        return null;
    }
}
