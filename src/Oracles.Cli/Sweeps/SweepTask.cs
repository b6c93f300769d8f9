using System.CommandLine;
using System.Text.Json.Nodes;

namespace Oracles.Cli;

/// <summary>
/// One run of a sweep, in a process of its own. It reads all that it needs from a file, so no user's text passes through a
/// shell or a scheduler.
/// </summary>
internal static class SweepTask
{
    public const string LogName = "log.txt";

    private const string Name = "sweep-task";

    public static Command Create(CancellationToken cancellation)
    {
        Argument<string> plan = new("PLAN");
        Argument<int> offset = new("OFFSET");
        Argument<int> index = new("INDEX");
        var command = new Command(Name) { plan, offset, index };
        command.Hidden = true;
        command.SetAction(given =>
        {
            string folder = given.GetRequiredValue(plan);
            int task = given.GetValue(offset) + given.GetValue(index);
            File.WriteAllText(StartMark(folder, task), "");
            return Execute(JsonFile.Load(Path.Combine(folder, $"{task}.json")), cancellation);
        });
        return command;
    }

    /// <summary>
    /// Writes a file for each task into a new folder, which jobs still queued from an earlier call do not read.
    /// </summary>
    public static string Plan(string tasks, string root, SweepRun[] runs, Host host)
    {
        string plan = Directory.CreateDirectory(Path.Combine(tasks, Path.GetRandomFileName())).FullName;
        foreach ((int index, SweepRun run) in runs.Index())
        {
            JsonObject task = run.Options.ToJson();
            task["out"] = Path.Combine(root, run.Folder);
            task["directory"] = Environment.CurrentDirectory;
            task["python"] = host.Python;
            task["timeout"] = host.TimeoutSeconds;
            File.WriteAllText(Path.Combine(plan, $"{index}.json"), task.ToJsonString());
        }

        return plan;
    }

    public static bool AnyStarted(string plan, int offset, int count) =>
        Enumerable.Range(offset, count).Any(task => File.Exists(StartMark(plan, task)));

    /// <summary>The command line for the tasks from an offset on; the task's index goes last.</summary>
    public static string[] CommandLine(string plan, int offset)
    {
        string process = Environment.ProcessPath!;
        return
        [
            process,
            .. Path.GetFileNameWithoutExtension(process) == "dotnet"
                ? [Path.Combine(AppContext.BaseDirectory, $"{typeof(SweepTask).Assembly.GetName().Name}.dll")]
                : Array.Empty<string>(),
            Name,
            plan,
            $"{offset}",
        ];
    }

    private static string StartMark(string plan, int task) => Path.Combine(plan, $"{task}.started");

    private static int Execute(JsonFile task, CancellationToken cancellation)
    {
        string folder = Directory.CreateDirectory(task.Required("out").Text()).FullName;
        using TextWriter log = TextWriter.Synchronized(new StreamWriter(Path.Combine(folder, LogName)) { AutoFlush = true });
        return ExitStatus.Of(log, () =>
        {
            Environment.CurrentDirectory = task.Required("directory").Text();
            var host = new Host(
                task.Required("python").Text(),
                task.Optional("timeout")?.Whole(1, long.MaxValue),
                Threads: 1,
                log,
                log,
                cancellation
            );
            return Run.Execute(RunOptions.Read(task), folder, resume: true, host);
        });
    }
}
