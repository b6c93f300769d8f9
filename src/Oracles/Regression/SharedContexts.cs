namespace Oracles;

/// <summary>Finds the runs of neighbouring datasets that put different labels on the very same contexts.</summary>
internal static class SharedContexts
{
    public static List<Range> Runs<T>(IReadOnlyList<OneContextData<T>> datasets) =>
        Runs(datasets, (left, right) => left.Contexts.Equals(right.Contexts));

    public static List<Range> Runs<T>(IReadOnlyList<TwoContextData<T>> datasets) =>
        Runs(datasets, (left, right) => left.First.Equals(right.First) && left.Second.Equals(right.Second));

    private static List<Range> Runs<TData>(IReadOnlyList<TData> datasets, Func<TData, TData, bool> share)
    {
        var runs = new List<Range>();
        for (int start = 0, end = 1; end <= datasets.Count; end++)
        {
            if (end == datasets.Count || !share(datasets[start], datasets[end]))
            {
                runs.Add(start..end);
                start = end;
            }
        }

        return runs;
    }
}
