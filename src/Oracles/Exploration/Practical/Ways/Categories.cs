using Oracles.Numerics;

namespace Oracles.Exploration;

/// <summary>Puts a choice among categories to a regression oracle.</summary>
internal static class Categories
{
    /// <summary>
    /// One dataset for each category, the commonest first, on the same contexts; none if there is only one category.
    /// </summary>
    public static OneContextData<T>[] Indicators<T>(T[] contexts, long[] categories, int most) =>
        Array.ConvertAll(Outputs(contexts, categories, most), output => output.Dataset);

    /// <summary>The same, each with the categories that it stands for. Those beyond the most share datasets.</summary>
    public static (long[] Categories, OneContextData<T> Dataset)[] Outputs<T>(T[] contexts, long[] categories, int most)
    {
        var numbers = new Dictionary<long, int>();
        int[] numberOf = Array.ConvertAll(categories, category =>
            numbers.TryAdd(category, numbers.Count) ? numbers.Count - 1 : numbers[category]
        );
        int[][] members = Partition.Members(numberOf, numbers.Count);
        int[][] ranked = members.Length < 2 ? [] : [.. members.OrderByDescending(samples => samples.Length)];
        var outputs = new (long[], OneContextData<T>)[Math.Min(most, ranked.Length)];
        for (int output = 0; output < outputs.Length; output++)
        {
            List<long> shared = [];
            List<int> ones = [];
            for (int rank = output; rank < ranked.Length; rank += outputs.Length)
            {
                shared.Add(categories[ranked[rank][0]]);
                ones.AddRange(ranked[rank]);
            }

            outputs[output] = ([.. shared], new(contexts, new LabelColumn(contexts.Length, [.. ones])));
        }

        return outputs;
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
