namespace Oracles.Exploration;

internal static class StepList
{
    /// <summary>
    /// One warning for all the steps that share a cause, such as "Steps 2, 5-9: …"; none if there are no steps.
    /// </summary>
    public static IEnumerable<string> Warn(IEnumerable<int> steps, string cause)
    {
        int[] all = [.. steps];
        IEnumerable<string> ranges = all.Select((step, index) => (Step: step, Run: step - index))
            .GroupBy(entry => entry.Run, entry => entry.Step)
            .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}");
        return all.Length == 0 ? [] : [$"{(all.Length == 1 ? "Step" : "Steps")} {string.Join(", ", ranges)}: {cause}"];
    }
}
