namespace Oracles;

/// <summary>What an explorer is told about its job.</summary>
public sealed record ExplorationRequest
{
    /// <summary>The value of <see cref="States"/> that bounds nothing: the explorer finds their number.</summary>
    public const int AutoStates = int.MaxValue;

    /// <summary>
    /// |S|, an upper bound on the number of hidden states at one step. The default is <see cref="AutoStates"/>.
    /// </summary>
    public int States
    {
        get;
        init => field = Guard.AtLeast(value, 1, nameof(States));
    } = AutoStates;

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

    /// <summary>Records the run as it goes, and resumes a run that it already holds.</summary>
    public Checkpoint? Checkpoint { get; init; }

    internal int? Bound => Guard.Bound(States);

    internal void RequireEpisodes(long least)
    {
        if (Episodes < least)
        {
            throw new BudgetTooSmallException(Episodes.Value, least);
        }
    }
}

/// <summary>How far a run has come.</summary>
/// <param name="Round">The round, from 1.</param>
/// <param name="Step">The step up to which this round is done.</param>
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

    internal ExplorationCost Plus(ExplorationCost other) =>
        new(Episodes + other.Episodes, Resets + other.Resets, Steps + other.Steps);
}
