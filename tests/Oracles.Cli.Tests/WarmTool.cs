using System.Collections.Concurrent;
using System.Diagnostics;
using System.Reflection;
using System.Text.Json;

namespace Oracles.Cli.Tests;

/// <summary>
/// Processes of the tool that each run one command after another. A new process spends half a second compiling, which would be
/// most of these tests' time.
/// </summary>
internal static class WarmTool
{
    private const string Hooks = "DOTNET_STARTUP_HOOKS";

    // Each ends when its input does, with the tests.
    private static readonly ConcurrentStack<Process> Idle = [];

    /// <summary>Runs a command in a folder. The launch is of the tool with no arguments, in case none is idle.</summary>
    public static Outcome Run(ProcessStartInfo launch, string folder, string[] arguments)
    {
        if (!Idle.TryPop(out Process process))
        {
            (launch.RedirectStandardInput, launch.RedirectStandardError) = (true, false);
            launch.Environment[Hooks] = typeof(WarmTool).Assembly.Location;
            process = Process.Start(launch);
        }

        process.StandardInput.WriteLine(JsonSerializer.Serialize<string[]>([folder, .. arguments]));
        Outcome outcome = JsonSerializer.Deserialize<Outcome>(process.StandardOutput.ReadLine());
        Idle.Push(process);
        return outcome;
    }

    /// <summary>The other end, in the tool's process.</summary>
    public static void Serve()
    {
        Environment.SetEnvironmentVariable(Hooks, null);
        TextWriter replies = Console.Out;
        while (Console.ReadLine() is string line)
        {
            string[] request = JsonSerializer.Deserialize<string[]>(line);
            using StringWriter output = new(),
                errors = new();
            Console.SetOut(output);
            Console.SetError(errors);
            Environment.CurrentDirectory = request[0];
            int status = (int)Assembly.GetEntryAssembly().EntryPoint.Invoke(null, [request[1..]]);
            Environment.CurrentDirectory = AppContext.BaseDirectory;
            replies.WriteLine(JsonSerializer.Serialize(new Outcome(status, output.ToString(), errors.ToString())));
        }

        Environment.Exit(0);
    }
}
