using Oracles.Numerics;

namespace Oracles.Exploration;

/// <summary>
/// Tests whether a cluster is one state. The oracle sees half of its members, and predicts their ways in and out. If its
/// predictions sort the other half into parts whose ways differ, the cluster is split, and each part is tested in turn.
/// </summary>
internal sealed class SplitTest<T>(IOneContextRegression<T> oracle, Ways<T> ways)
{
    /// <summary>No smaller cluster can give a test enough evidence.</summary>
    public const int LeastMembers = 20;

    // A p-value under 1 in 400. A needless split costs samples until it is merged again; a missed one loses a state.
    private const double Significant = 6;

    // A few outputs at a time keep the oracle's problem small. Later tests find what these miss.
    private const int MostWaysIn = 8;
    private const int MostWaysOut = 3;
    private const int MostDepth = 3;

    /// <summary>Whether a visit is kept from the oracle in every test.</summary>
    public static bool IsHeldOut(int visit) => RandomStream.Mix((ulong)visit + 1) % 2 == 0;

    /// <summary>Is told what the oracle showed where no parts were found, with one of the members. Cells show nothing.</summary>
    public Action<int, Skill[]>? OnSkills { get; init; }

    /// <summary>The decoder of a cluster's parts, which has one cell if none was found.</summary>
    public ICellDecoder<T> Run(int[] members, OracleContext context, int depth = 1)
    {
        int[] heldOut = [.. members.Where(IsHeldOut)];
        int[] shown = [.. members.Where(visit => !IsHeldOut(visit))];
        if (
            members.Length < LeastMembers
            || heldOut.Length == 0
            || ways.Questions(shown, MostWaysIn, MostWaysOut, sparesCommonest: true) is not [_, ..] questions
        )
        {
            return new SingleCell<T>();
        }

        IJointPredictor<T> predictor = JointFit.CheckOutputs(
            oracle.FitJointly(questions.ConvertAll(question => question.Dataset), context),
            questions.Count
        );
        var sorting = Sorting<T>.Of(predictor, ways.Observations(heldOut), context);
        ICellDecoder<T> split = Parts(heldOut, sorting, context);
        if (OnSkills is not null && split.Cells == 1 && sorting.Predictions is { } predictions)
        {
            OnSkills(heldOut[0], Skill.Of(questions, Array.ConvertAll(heldOut, visit => ways[visit]), predictions));
        }

        if (split.Cells == 1 || depth == MostDepth)
        {
            return split;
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
        int count = Partition.Compact(parts, sorting.Cells);
        if (count == 1)
        {
            return new SingleCell<T>();
        }

        int[] names = Significantly(members, parts, count, context);
        int[] labels = Array.ConvertAll(parts, part => names[part]);
        return Categories.Fit(oracle, observations, labels, MostWaysIn, context) is { } predictor
            ? Parts(members, Sorting<T>.Of(predictor, observations, context), context)
            : new SingleCell<T>();
    }

    private ICellDecoder<T> Parts(int[] members, Sorting<T> sorting, OracleContext context)
    {
        var split = new MergedDecoder<T>(sorting.Sorter, Significantly(members, sorting.Parts, sorting.Sorter.Cells, context));
        return split.Cells == 1 ? new SingleCell<T>() : split;
    }

    // The parts' new numbers, once those whose ways do not differ are merged.
    private int[] Significantly(int[] members, int[] parts, int count, OracleContext context) =>
        Profile.Merge(ways.Profiles(members, parts, count), ways.Tolerance(context), (_, _, _) => Significant);
}
