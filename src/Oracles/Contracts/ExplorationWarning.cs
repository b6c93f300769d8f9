namespace Oracles;

/// <summary>A reason why an explorer cannot vouch for its cover, in a form that a program can read.</summary>
/// <param name="Kind">The likeliest cause.</param>
/// <param name="Step">The first step that it concerns, or the worst.</param>
/// <param name="Figure">What was measured; each kind says what.</param>
/// <param name="Message">The steps, the cause and the cure, in words.</param>
public sealed record ExplorationWarning(WarningKind Kind, int Step, double Figure, string Message);

/// <summary>The causes of warnings. Later releases may add more.</summary>
public enum WarningKind
{
    /// <summary>Actions were tried too seldom. The figure is the chance that a policy may lose by it.</summary>
    TooFewEpisodes,

    /// <summary>There are more states than the bound allows. The figure is the most that were found at one step.</summary>
    StateBoundTooLow,

    /// <summary>The oracle takes different states for one. The figure is the chance that a policy may lose by it.</summary>
    ConfusedStates,

    /// <summary>The oracle found no states in a step's observations, or no action changes them. The figure is 1.</summary>
    NoSignal,

    /// <summary>
    /// The states never stop multiplying, the observations also show the past, or an episode's end is hidden. The figure is the
    /// number of states at that step; 1 for a past or an end, or if the oracle memorises.
    /// </summary>
    NotBlockMdp,

    /// <summary>The environment or the oracle's predictors changed during the run. The figure is 1.</summary>
    NotRepeatable,

    /// <summary>The environment cut episodes short of the horizon. The figure is the most steps that one took.</summary>
    TimeLimit,

    /// <summary>Distractors that persist were taken for states. The figure is what they say of the next step, in nats.</summary>
    PersistentDistractors,
}
