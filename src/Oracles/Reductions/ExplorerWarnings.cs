namespace Oracles.Reductions;

/// <summary>What a reduction's user must hear of its explorer, in terms of samples.</summary>
internal static class ExplorerWarnings
{
    /// <summary>None if it vouches for the gap that the reduction needs, though it may have been asked for less.</summary>
    public static IEnumerable<string> Of<T>(ExplorationResult<T> result, int episodes, double neededGap) =>
        result
            .Warnings.Where(_ => result.GapBound > neededGap)
            .Select(warning => $"The explorer had {episodes} samples, one for each episode, and warned: {warning}");

    /// <summary>An explorer that is short of episodes tells no contexts apart, and may not know it.</summary>
    /// <param name="predict">Writes the result's predictions on the samples, if they are needed.</param>
    /// <param name="labels">The samples' labels.</param>
    /// <param name="isVouchedFor">Whether the explorer's bound on its gap is within the reduction's tolerance.</param>
    public static string[] IfConstant(Action<Span<double>> predict, ReadOnlySpan<double> labels, bool isVouchedFor)
    {
        if (isVouchedFor || !labels.ContainsAnyExcept(labels[0]))
        {
            return [];
        }

        double[] predictions = new double[labels.Length];
        predict(predictions);
        return predictions.ContainsAnyExcept(predictions[0])
            ? []
            : [$"The result is a constant, which the explorer cannot vouch for: {labels.Length} samples may be too few."];
    }
}
