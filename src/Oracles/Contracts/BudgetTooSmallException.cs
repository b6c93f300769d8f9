namespace Oracles;

/// <summary>An explorer cannot start on so few episodes. It has drawn none.</summary>
/// <param name="budget">The episodes that it was given.</param>
/// <param name="needed">The fewest with which it can start.</param>
public sealed class BudgetTooSmallException(long budget, long needed)
    : ArgumentException($"A budget of {budget} episodes is too small to start: this run needs at least {needed}.")
{
    /// <summary>The fewest episodes with which the explorer can start.</summary>
    public long Needed => needed;
}
