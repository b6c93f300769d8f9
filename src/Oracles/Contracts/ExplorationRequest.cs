namespace Oracles;

/// <summary>What an explorer is told about its job.</summary>
public sealed record ExplorationRequest
{
    /// <summary>|S|, an upper bound on the number of hidden states at one step.</summary>
    public required int States
    {
        get;
        init => field = Guard.AtLeast(value, 1, nameof(States));
    }

    /// <summary>
    /// A hard cap on episodes; a reset counts as one. Without it the explorer chooses its own sizes from ε.
    /// </summary>
    public long? Episodes
    {
        get;
        init => field = value is long cap ? Guard.AtLeast(cap, 0, nameof(Episodes)) : null;
    }

    /// <summary>Hears of each finished step.</summary>
    public IProgress<ExplorationProgress>? Progress { get; init; }

    /// <summary>Records the run after each step, and resumes a run that it already holds.</summary>
    public Checkpoint? Checkpoint { get; init; }
}

/// <summary>How far a run has come.</summary>
/// <param name="Round">The round, from 1.</param>
/// <param name="Step">The step whose policies were just found.</param>
/// <param name="Horizon">The last step.</param>
/// <param name="Cost">All that has been drawn so far.</param>
public readonly record struct ExplorationProgress(int Round, int Step, int Horizon, ExplorationCost Cost);

/// <summary>What was drawn from an environment.</summary>
/// <param name="Episodes">Episodes from the start.</param>
/// <param name="Resets">Resets to an observation already seen.</param>
/// <param name="Steps">Transitions, in both.</param>
public readonly record struct ExplorationCost(long Episodes, long Resets, long Steps)
{
    /// <summary>Episodes and resets together: what <see cref="ExplorationRequest.Episodes"/> caps.</summary>
    public long Queries => Episodes + Resets;
}
