using System.Text.Json.Nodes;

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

    /// <summary>Keyword arguments for <c>gymnasium.make</c> or the factory.</summary>
    public JsonObject? Arguments { get; init; }

    /// <summary>
    /// Whether observations get a last coordinate that is 1 once the episode has ended, which makes an end a state of its own.
    /// Set it to explore; a cover then needs it to play. Null, the default, adds none, so that covers learned without it still
    /// fit, but warns where an ended episode looks like a running one. False does not warn.
    /// </summary>
    public bool? MarksEnds { get; init; }

    /// <summary>
    /// Whether an action that the environment's mask closes stands for the next open one. A cover must be played as it was
    /// learned, so this too is off by default.
    /// </summary>
    public bool UsesMasks { get; init; }

    /// <summary>Whether episodes may run in copies that pass the checks. If not, one process runs them singly.</summary>
    public bool UsesCopies { get; init; } = true;

    /// <summary>
    /// The most Python processes, each of which makes the environment anew. An explorer starts more as its run grows long, up to
    /// its <see cref="OracleContext.Threads"/>. Results do not depend on it. The default is 1.
    /// </summary>
    public int MostProcesses
    {
        get;
        init => field = Guard.AtLeast(value, 1, nameof(MostProcesses));
    } = 1;

    /// <summary>
    /// How long Python may take to start, or to answer one request of up to 128 steps, before it counts as hung.
    /// </summary>
    public TimeSpan Timeout
    {
        get;
        init => field = TimeSpan.FromSeconds(Guard.Between(value.TotalSeconds, 0.001, 1e6, "Timeout in seconds"));
    } = TimeSpan.FromSeconds(60);

    /// <summary>
    /// Receives each line that Python prints, and the reason if no further process can be used. Null keeps only the last lines,
    /// for error messages.
    /// </summary>
    public Action<string>? Output { get; init; }

    /// <summary>Ends Python, even in the middle of a step.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>The time in batches that earns each further process; null leaves it to <see cref="BridgePool"/>.</summary>
    internal TimeSpan? WorkForProcess { get; init; }
}

/// <summary>Python could not be started, raised an exception, crashed or hung. The message has the traceback.</summary>
/// <param name="message">What happened.</param>
/// <param name="isUnusable">Whether the environment cannot be used as asked, as against failing while it ran.</param>
public sealed class GymnasiumException(string message, bool isUnusable) : Exception(message)
{
    /// <summary>True when the cause is the request: no such interpreter or module, continuous actions, no way to copy.</summary>
    public bool IsUnusable => isUnusable;

    /// <summary>A copy or a process passed the checks but was found wrong later, so no episode so far can be trusted.</summary>
    internal bool IsCopyFault { get; init; }
}
