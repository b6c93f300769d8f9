using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>Chooses the number of cells: |S| is only an upper bound, and a search starts from more.</summary>
internal static class CellMerger
{
    private const double Significant = 3;

    /// <summary>
    /// Merges the cells whose labels are most alike until at most <paramref name="limit"/> remain, and any that overlap
    /// and have like labels. Distant cells stay apart even so: few samples can make two states look alike.
    /// </summary>
    /// <param name="cells">The cells.</param>
    /// <param name="view">The labels.</param>
    /// <param name="limit">The most cells that may remain.</param>
    /// <param name="overlap">Whether two cells touch.</param>
    /// <param name="leastDistance">Labels that are nearer than this count as alike, however many samples there are.</param>
    /// <returns>The new number of each cell.</returns>
    public static int[] Merge(Cells cells, LabelView view, int limit, Func<int, int, bool> overlap, double leastDistance = 0)
    {
        var tally = new LabelTally(view, cells);

        // Without a limit only cells that touch can merge.
        double Difference(int first, int second, bool touch) =>
            touch || limit < cells.Count ? tally.Difference(first, second, leastDistance) : double.PositiveInfinity;

        int[] parent = [.. Enumerable.Range(0, cells.Count)];
        Pair Measure(int first, int second, bool touch) => new(first, second, Difference(first, second, touch), touch);
        List<Pair> pairs =
        [
            .. from second in Enumerable.Range(0, cells.Count)
               from first in Enumerable.Range(0, second)
               select Measure(first, second, overlap(first, second)),
        ];
        Pair? Next(int left) =>
            pairs.Where(pair => pair.Overlap && pair.Difference < Significant).MinBy(pair => pair.Difference)
            ?? (left > limit ? pairs.MinBy(pair => pair.Difference) : null);

        for (int left = cells.Count; Next(left) is (int into, int from, _, _); left--)
        {
            tally.Merge(into, from);
            parent.AsSpan().Replace(from, into);
            var touching = pairs.Where(pair => pair.Overlap && pair.Has(from)).Select(pair => pair.Other(from)).ToHashSet();
            pairs.RemoveAll(pair => pair.Has(from));
            pairs = pairs.ConvertAll(pair =>
                pair.Has(into) ? Measure(pair.First, pair.Second, pair.Overlap || touching.Contains(pair.Other(into))) : pair
            );
        }

        Partition.Compact(parent, cells.Count);
        return parent;
    }

    /// <summary>Merges and refits until neither changes the number of cells.</summary>
    public static Discriminant Settle(Discriminant discriminant, LabelView view, int limit)
    {
        while (Merge(discriminant.Cells, view, limit, discriminant.Overlap) is var merged && merged.Max() + 1 < merged.Length)
        {
            discriminant = Discriminant.Refine(discriminant.Space, discriminant.Cells.Renamed(merged));
        }

        return discriminant;
    }

    private sealed record Pair(int First, int Second, double Difference, bool Overlap)
    {
        public bool Has(int cell) => First == cell || Second == cell;

        public int Other(int cell) => First + Second - cell;
    }
}
