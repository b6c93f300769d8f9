namespace Oracles.Exploration;

internal static class StepList
{
    /// <summary>
    /// One warning for all the steps that share a cause, such as "Steps 2, 5-9: …"; null if there are no steps.
    /// </summary>
    public static ExplorationWarning? Warn(WarningKind kind, IEnumerable<int> steps, double figure, string cause)
    {
        int[] all = [.. steps];
        IEnumerable<string> ranges = all.Select((step, index) => (Step: step, Run: step - index))
            .GroupBy(entry => entry.Run, entry => entry.Step)
            .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}");
        return all.Length == 0
            ? null
            : new(kind, all[0], figure, $"{(all.Length == 1 ? "Step" : "Steps")} {string.Join(", ", ranges)}: {cause}");
    }
}
