using System.Diagnostics;
using System.Runtime.CompilerServices;
using Oracles.Gymnasium;

namespace Oracles.Cli.Tests;

internal static class Python
{
    private static readonly Lazy<string> Equipped = new(() => new[] { "python3", "/usr/bin/python3" }.FirstOrDefault(HasOnnx));

    /// <summary>An interpreter that has ONNX, and so NumPy; null if there is none. Debian's need not be first on PATH.</summary>
    public static string WithOnnx => Equipped.Value;

    /// <summary>One of the tests' environments, with ends and masks as the tool has them.</summary>
    public static GymnasiumEnvironment Open(string name, GymnasiumOptions options = null, int horizon = 5) =>
        new(name, horizon, (options ?? new()) with { WorkingDirectory = Tool.Environments, MarksEnds = true, UsesMasks = true });

    public static Outcome Run(string python, params string[] arguments) =>
        Tool.Finish(
            Process.Start(new ProcessStartInfo(python, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })
        );

    /// <summary>A version manager's shim takes longer to start than most of these tests run, so it is asked once.</summary>
    [ModuleInitializer]
    internal static void PutTheInterpreterItselfOnPath()
    {
        if (Needs.Program("python3") is null)
        {
            string folder = Path.GetDirectoryName(Run("python3", "-c", "import sys; print(sys.executable)").Output.Trim());
            string path = Environment.GetEnvironmentVariable("PATH");
            Environment.SetEnvironmentVariable("PATH", $"{folder}{Path.PathSeparator}{path}");
        }
    }

    private static bool HasOnnx(string python) =>
        (File.Exists(python) || Needs.Program(python) is null)
        && Run(python, "-c", "import importlib.util, sys; sys.exit(not importlib.util.find_spec('onnx'))").Status == 0;
}
