using System.Runtime.InteropServices;

namespace Oracles.Exploration;

/// <summary>Puts a choice among categories to a regression oracle.</summary>
internal static class Categories
{
    /// <summary>
    /// One dataset for each category, the commonest first, on the same contexts; none if there is only one category.
    /// </summary>
    public static OneContextData<T>[] Indicators<T>(T[] contexts, long[] categories, int most)
    {
        var members = new Dictionary<long, List<int>>();
        for (int sample = 0; sample < categories.Length; sample++)
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(members, categories[sample], out _) ??= []).Add(sample);
        }

        List<int>[] ranked = members.Count < 2 ? [] : [.. members.Values.OrderByDescending(samples => samples.Count)];
        for (int rank = most; rank < ranked.Length; rank++)
        {
            ranked[rank % most].AddRange(ranked[rank]);
        }

        return
        [
            .. ranked.Take(most).Select(ones => new OneContextData<T>(contexts, new LabelColumn(contexts.Length, [.. ones]))),
        ];
    }

    /// <summary>The oracle's predictor of those datasets; null if there are none.</summary>
    public static IJointPredictor<T>? Fit<T>(
        IOneContextRegression<T> oracle,
        T[] contexts,
        int[] categories,
        int most,
        OracleContext context
    ) =>
        Indicators(contexts, Array.ConvertAll(categories, category => (long)category), most) is [_, ..] datasets
            ? JointFit.CheckOutputs(oracle.FitJointly(datasets, context), datasets.Length)
            : null;
}
