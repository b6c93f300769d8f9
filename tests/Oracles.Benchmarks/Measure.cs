using System.Diagnostics;
using MathNet.Numerics.Statistics;

namespace Oracles.Benchmarks;

internal static class Measure
{
    public static string Repository { get; } = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../../.."));

    public static string Tool { get; } =
        Path.Combine(
            Repository,
            "src",
            "Oracles.Cli",
            Path.GetRelativePath(Path.Combine(Repository, "tests", "Oracles.Benchmarks"), AppContext.BaseDirectory),
            "oracles.dll"
        );

    /// <summary>Another build's oracles.dll, to measure beside this one.</summary>
    public static string? Beside { get; } = Environment.GetEnvironmentVariable("ORACLES_BESIDE");

    /// <summary>A native build of this tool.</summary>
    public static string? Native { get; } = Environment.GetEnvironmentVariable("ORACLES_NATIVE");

    public static void Head(params string[] names) =>
        Console.WriteLine($"\n| {string.Join(" | ", names)} |\n|{string.Concat(names.Select(_ => "---|"))}");

    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static (T Result, double Seconds) Timed<T>(Func<T> work)
    {
        long start = Stopwatch.GetTimestamp();
        return (work(), Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    /// <summary>The same in processor time, which other programs disturb less. The work should use one thread.</summary>
    public static (T Result, double Seconds) Charged<T>(Func<T> work)
    {
        TimeSpan start = Environment.CpuUsage.TotalTime;
        return (work(), (Environment.CpuUsage.TotalTime - start).TotalSeconds);
    }

    public static double Median<T>(this IEnumerable<T> items, Func<T, double> value) => items.Select(value).Median();

    /// <summary>Runs a program to its end. The system keeps its peak memory, which is read while it lives.</summary>
    public static (string Output, double Seconds, double Megabytes) Child(params string[] command)
    {
        long start = Stopwatch.GetTimestamp(),
            peak = 0;
        using var process = Process.Start(
            new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true, RedirectStandardError = true }
        );
        (Task<string> output, Task<string> errors) = (
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync()
        );
        while (!process.WaitForExit(20))
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It ended between the two calls.
            }
        }

        return process.ExitCode == 0
            ? (output.Result, Stopwatch.GetElapsedTime(start).TotalSeconds, peak / 1e6)
            : throw new InvalidOperationException(errors.Result);
    }
}
