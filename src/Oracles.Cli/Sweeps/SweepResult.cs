namespace Oracles.Cli;

/// <summary>What a run's folder holds: its summary, or the reason that it has none.</summary>
internal sealed record SweepResult(SweepRun Run, Summary? Summary, string Error)
{
    /// <summary>Within ε where the gap is known; elsewhere, vouched for.</summary>
    public bool IsSuccess =>
        Summary is not null && (Summary.Gap is double gap ? gap <= Run.Options.Epsilon : Summary.Warnings.Length == 0);

    public string Failure => $"{Run.Label} ({Run.Folder}): {Error}";

    public SweepResult Noting(Exception? interruption) =>
        Summary is null && interruption is not null ? this with { Error = $"{Error} {interruption.Message}" } : this;

    public static bool IsFinished(string root, SweepRun run) =>
        File.Exists(Path.Combine(root, run.Folder, RunFolder.SummaryName));

    public static SweepResult Load(string root, SweepRun run)
    {
        try
        {
            return IsFinished(root, run)
                ? new(run, Summary.Load(Path.Combine(root, run.Folder, RunFolder.SummaryName)), "")
                : new(run, null, Reason(Path.Combine(root, run.Folder, SweepTask.LogName)));
        }
        catch (InvalidDataException exception)
        {
            return new(run, null, $"{exception.Message} Delete it to have the run done again.");
        }
    }

    // The log ends with the error, and a Python traceback ends with its cause.
    private static string Reason(string log)
    {
        const string Mark = "error: ";
        string[] lines = File.Exists(log)
            ? [.. File.ReadLines(log).SkipWhile(line => !line.StartsWith(Mark, StringComparison.Ordinal))]
            : [];
        return lines.Length > 0 ? $"{lines[0][Mark.Length..]} {(lines.Length > 1 ? lines[^1] : "")}".TrimEnd()
            : File.Exists(log) ? "it was killed before it finished."
            : "it never started.";
    }
}
