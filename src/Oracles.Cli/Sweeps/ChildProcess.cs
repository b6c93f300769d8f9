using System.ComponentModel;
using System.Diagnostics;

namespace Oracles.Cli;

internal static class ChildProcess
{
    /// <summary>Runs a program with no shell between. Cancellation kills it.</summary>
    public static async Task<(int Status, string Output, string Errors)> Run(string[] command, CancellationToken cancellation)
    {
        using var process = new Process
        {
            StartInfo = new(command[0], command[1..]) { RedirectStandardOutput = true, RedirectStandardError = true },
        };
        try
        {
            process.Start();
        }
        catch (Win32Exception exception)
        {
            throw new FileNotFoundException($"Could not run {command[0]}. Is it installed, and on PATH?", exception);
        }

        using CancellationTokenRegistration kill = cancellation.Register(() => process.Kill(entireProcessTree: true));
        string[] texts = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(CancellationToken.None),
            process.StandardError.ReadToEndAsync(CancellationToken.None)
        );
        await process.WaitForExitAsync(CancellationToken.None);
        return (process.ExitCode, texts[0].Trim(), texts[1].Trim());
    }
}
