using Oracles.Numerics;

namespace Oracles.Exploration;

/// <summary>
/// Tests whether a cluster is one state. The oracle sees half of its members, and predicts their ways in and out. If its
/// predictions sort the other half into parts whose ways differ, the cluster is split, and each part is tested in turn.
/// </summary>
internal sealed class SplitTest<T>(IOneContextRegression<T> oracle, Ways<T> ways)
{
    // A p-value under 1 in 400. A needless split costs samples until it is merged again; a missed one loses a state.
    private const double Significant = 6;

    // No smaller cluster can give that much evidence.
    private const int LeastMembers = 20;

    // A few outputs and parts at a time keep the oracle's problem small. Later tests find what these miss.
    private const int MostWaysIn = 8;
    private const int MostWaysOut = 3;
    private const int MostParts = 4;
    private const int MostDepth = 3;

    // A predictor's own cells serve as the parts up to so many.
    private const int MostOwnParts = 4 * MostParts;

    /// <summary>Whether a visit is kept from the oracle in every test.</summary>
    public static bool IsHeldOut(int visit) => RandomStream.Mix((ulong)visit + 1) % 2 == 0;

    /// <summary>The decoder of a cluster's parts, which has one cell if none was found.</summary>
    public ICellDecoder<T> Run(int[] members, OracleContext context, int depth = 1)
    {
        int[] heldOut = [.. members.Where(IsHeldOut)];
        int[] shown = [.. members.Where(visit => !IsHeldOut(visit))];
        if (
            members.Length < LeastMembers
            || heldOut.Length == 0
            || ways.Datasets(shown, MostWaysIn, MostWaysOut, sparesCommonest: true) is not [_, ..] datasets
        )
        {
            return new SingleCell<T>();
        }

        IJointPredictor<T> predictor = JointFit.CheckOutputs(oracle.FitJointly(datasets, context), datasets.Count);
        (ICellDecoder<T> sorter, int[] parts) = Sort(predictor, ways.Observations(heldOut), context);
        var split = new MergedDecoder<T>(sorter, Significantly(heldOut, parts, sorter.Cells, context));
        if (split.Cells == 1 || depth == MostDepth)
        {
            return split.Cells == 1 ? new SingleCell<T>() : split;
        }

        ILookup<int, int> byPart = members
            .Zip(split.Decode(ways.Observations(members)))
            .ToLookup(each => each.Second, each => each.First);
        return new SplitDecoder<T>(
            split,
            [.. Enumerable.Range(0, split.Cells).Select(part => Run([.. byPart[part]], context.Split("part", part), depth + 1))]
        );
    }

    /// <summary>
    /// The same for a sorting that was not fitted to these members, so that none need be held out. The oracle learns the parts
    /// whose ways differ.
    /// </summary>
    public ICellDecoder<T> Confirm(int[] members, ICellDecoder<T> sorting, OracleContext context)
    {
        if (members.Length < LeastMembers)
        {
            return new SingleCell<T>();
        }

        T[] observations = ways.Observations(members);
        int[] parts = sorting.Decode(observations);
        int[] names = Significantly(members, parts, Partition.Compact(parts, sorting.Cells), context);
        int[] labels = Array.ConvertAll(parts, part => names[part]);
        if (Categories.Fit(oracle, observations, labels, MostWaysIn, context) is not { } predictor)
        {
            return new SingleCell<T>();
        }

        (ICellDecoder<T> sorter, parts) = Sort(predictor, observations, context);
        var split = new MergedDecoder<T>(sorter, Significantly(members, parts, sorter.Cells, context));
        return split.Cells == 1 ? new SingleCell<T>() : split;
    }

    // The parts' new numbers, once those whose ways do not differ are merged.
    private int[] Significantly(int[] members, int[] parts, int count, OracleContext context) =>
        Profile.Merge(ways.Profiles(members, parts, count), ways.Tolerance(context), (_, _, _) => Significant);

    // By the predictor's own cells if they are few, and else by k-means on its predictions, which uses no held-out label.
    private static (ICellDecoder<T> Sorter, int[] Parts) Sort(
        IJointPredictor<T> predictor,
        T[] observations,
        OracleContext context
    )
    {
        if (predictor is ICellDecoder<T> { Cells: <= MostOwnParts } cells)
        {
            return (cells, cells.Decode(observations));
        }

        Partition partition = KMeans.Cluster(
            NearestPrediction<T>.Rows(predictor, observations).Transpose(),
            MostParts,
            context.Seed.Split("parts").CreateStream()
        );
        return (new NearestPrediction<T>(predictor, partition.Means()), partition.CellOf);
    }
}
