namespace Oracles.Gymnasium;

/// <summary>Looks at how episodes end: too early, or in a way that the explorer cannot see.</summary>
internal sealed class EndWatch(string name, int horizon, bool needsVisibleEnds)
{
    private readonly Lock _gate = new();
    private int _mostStepsToLimit;
    private int _stepOfHiddenEnd = int.MaxValue;

    public ExplorationWarning? TimeLimit =>
        _mostStepsToLimit == 0
            ? null
            : new(
                WarningKind.TimeLimit,
                _mostStepsToLimit + 1,
                _mostStepsToLimit,
                $"The environment's time limit truncated episodes after {_mostStepsToLimit} steps at most, but horizon {horizon} "
                    + $"has {horizon - 1}, so the cover may miss what lies beyond. Raise the limit (max_episode_steps in "
                    + $"Gymnasium), or lower the horizon to {_mostStepsToLimit + 1}."
            );

    public ExplorationWarning? HiddenEnd =>
        _stepOfHiddenEnd == int.MaxValue
            ? null
            : new(
                WarningKind.NotBlockMdp,
                _stepOfHiddenEnd,
                1,
                $"{name}: at step {_stepOfHiddenEnd} an ended episode has the same observation as a running one, so no "
                    + $"policy can tell them apart. Set {nameof(GymnasiumOptions.MarksEnds)} to true."
            );

    /// <summary>Sees a batch's move to a step. Several threads may call it.</summary>
    public void See(int step, Frames before, Frames after)
    {
        for (int episode = 0; episode < after.Statuses.Length && step < horizon; episode++)
        {
            if (before.Statuses[episode] == EpisodeStatus.Running && after.Statuses[episode] == EpisodeStatus.Truncated)
            {
                lock (_gate)
                {
                    _mostStepsToLimit = Math.Max(_mostStepsToLimit, step - 1);
                }
            }
        }

        if (needsVisibleEnds && step < _stepOfHiddenEnd && after.Statuses.Length > 1 && HasHiddenEnd(after))
        {
            lock (_gate)
            {
                _stepOfHiddenEnd = Math.Min(_stepOfHiddenEnd, step);
            }
        }
    }

    private static bool HasHiddenEnd(Frames frames)
    {
        HashSet<RealVector> ended = [.. frames.Observations.Where((_, each) => frames.Statuses[each] != EpisodeStatus.Running)];
        return ended.Overlaps(frames.Observations.Where((_, each) => frames.Statuses[each] == EpisodeStatus.Running));
    }
}
