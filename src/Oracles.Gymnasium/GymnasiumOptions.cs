namespace Oracles.Gymnasium;

/// <summary>How to run a Python environment.</summary>
public sealed record GymnasiumOptions
{
    /// <summary>The interpreter: a path, or a name on PATH.</summary>
    public string Python
    {
        get;
        init => field = Guard.NotNull(value, nameof(Python));
    } = "python3";

    /// <summary>Where Python runs, and looks first for a module. Null is the current directory.</summary>
    public string? WorkingDirectory { get; init; }

    /// <summary>
    /// How long Python may take to start, or to answer one request of up to 128 steps, before it counts as hung.
    /// </summary>
    public TimeSpan Timeout
    {
        get;
        init => field = TimeSpan.FromSeconds(Guard.Between(value.TotalSeconds, 0.001, 1e6, "Timeout in seconds"));
    } = TimeSpan.FromSeconds(60);

    /// <summary>Receives each line that Python prints. Null keeps only the last lines, for error messages.</summary>
    public Action<string>? Output { get; init; }

    /// <summary>Ends Python, even in the middle of a step.</summary>
    public CancellationToken CancellationToken { get; init; }
}

/// <summary>Python could not be started, raised an exception, crashed or hung. The message has the traceback.</summary>
/// <param name="message">What happened.</param>
/// <param name="isUnusable">Whether the environment cannot be used as asked, as against failing while it ran.</param>
public sealed class GymnasiumException(string message, bool isUnusable) : Exception(message)
{
    /// <summary>True when the cause is the request: no such interpreter or module, continuous actions, no way to copy.</summary>
    public bool IsUnusable => isUnusable;
}
