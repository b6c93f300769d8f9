using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace Oracles.Cli.Tests;

internal sealed record Outcome(int Status, string Output, string Errors)
{
    public Outcome Succeeded()
    {
        Status.Should().Be(0, Errors.Replace("{", "{{", StringComparison.Ordinal).Replace("}", "}}", StringComparison.Ordinal));
        return this;
    }

    /// <summary>The mean return of each policy that was played.</summary>
    public IEnumerable<double> Returns() =>
        Output
            .Trim()
            .Split('\n')[1..]
            .Select(row => double.Parse(row.Split(' ', StringSplitOptions.RemoveEmptyEntries)[2], CultureInfo.InvariantCulture));

    /// <summary>Status 2 and one line, so no stack trace.</summary>
    public void Refused(string message)
    {
        Errors
            .Trim()
            .Split('\n')
            .Where(line => !line.StartsWith('['))
            .Should()
            .ContainSingle()
            .Which.Should()
            .Match($"error: {message}");
        Status.Should().Be(2);
    }
}

/// <summary>Runs the built tool in a folder of its own, whose bin comes first on PATH.</summary>
internal sealed class Tool : IDisposable
{
    public static string Repository { get; } = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../../.."));

    public static string Environments { get; } = Path.Combine(Repository, "tests", "Oracles.Cli.Tests", "python");

    // The same bin/CONFIGURATION/FRAMEWORK as this project's.
    private static string Assembly =>
        Path.Combine(
            Repository,
            "src",
            "Oracles.Cli",
            Path.GetRelativePath(Path.Combine(Repository, "tests", "Oracles.Cli.Tests"), AppContext.BaseDirectory),
            "oracles.dll"
        );

    // CI runs these tests again on a native build.
    private static string Native => Environment.GetEnvironmentVariable("ORACLES_NATIVE");

    private static string[] Command => Native is null ? ["dotnet", Assembly] : [Native];

    public TemporaryFolder Folder { get; } = new();

    public static string Model(string name) => Path.Combine(Repository, "samples", "models", name + ".json");

    public static void WaitUntil(Func<bool> condition) =>
        SpinWait.SpinUntil(condition, TimeSpan.FromSeconds(60)).Should().BeTrue();

    // A zombie has ended; only its parent has yet to notice.
    public static bool IsAlive(int process)
    {
        try
        {
            return OperatingSystem.IsLinux()
                ? !File.ReadAllText($"/proc/{process}/stat").Contains(") Z", StringComparison.Ordinal)
                : Process.GetProcesses().Any(each => each.Id == process);
        }
        catch (IOException)
        {
            return false;
        }
    }

    public static Outcome Finish(Process process)
    {
        using (process)
        {
            Task<string> errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return new(process.ExitCode, output, errors.Result);
        }
    }

    /// <summary>Starts a process of its own.</summary>
    public Process Start(string[] arguments, params string[] launcher)
    {
        ProcessStartInfo launch = Launch([.. launcher, .. Command, .. arguments]);
        launch.WorkingDirectory = Folder.Path;
        launch.Environment["PATH"] = $"{Folder["bin"]}{Path.PathSeparator}{launch.Environment["PATH"]}";
        return Process.Start(launch);
    }

    /// <summary>Runs a command in a warm process, unless it is native, starts others as a sweep does, or needs the folder's bin.</summary>
    public Outcome Run(params string[] arguments) =>
        Native is not null || arguments is ["sweep", ..] || Directory.Exists(Folder["bin"])
            ? Finish(Start(arguments))
            : WarmTool.Run(Launch(Command), Folder.Path, arguments);

    public JsonNode Summary(string folder) => JsonNode.Parse(File.ReadAllText(Folder[Path.Combine(folder, "summary.json")]));

    /// <summary>Copies a fixture to the folder named run.</summary>
    public void Restore(string fixture)
    {
        string folder = Path.Combine(Repository, "tests", "Oracles.Cli.Tests", "Fixtures", fixture);
        foreach (string file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            string copy = Folder[Path.Combine("run", Path.GetRelativePath(folder, file))];
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }
    }

    public void Dispose() => Folder.Dispose();

    private static ProcessStartInfo Launch(string[] command) =>
        new(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["PYTHONPATH"] = Environments,
                ["PYTHONDONTWRITEBYTECODE"] = "1",
                ["LANG"] = "de_DE.UTF-8",
            },
        };
}
