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
    /// <returns>The new number of each cell.</returns>
    public static int[] Merge(Cells cells, LabelView view, int limit, Func<int, int, bool> overlap)
    {
        var tally = new LabelTally(view, cells);
        int[] parent = [.. Enumerable.Range(0, cells.Count)];
        var pairs = new List<Pair>();
        for (int second = 1; second < cells.Count; second++)
        {
            pairs.AddRange(
                Enumerable
                    .Range(0, second)
                    .Select(first => new Pair(first, second, tally.Difference(first, second), overlap(first, second)))
            );
        }

        int left = cells.Count;
        for (
            ;
            (
                pairs.Where(pair => pair.Overlap && pair.Difference < Significant).MinBy(pair => pair.Difference)
                ?? (left > limit ? pairs.MinBy(pair => pair.Difference) : null)
            )
                is (int into, int from, _, _);
            left--
        )
        {
            tally.Merge(into, from);
            parent.AsSpan().Replace(from, into);
            var touching = pairs
                .Where(pair => pair.Overlap && pair.Has(from))
                .Select(pair => pair.First + pair.Second - from)
                .ToHashSet();
            pairs =
            [
                .. pairs
                    .Where(pair => !pair.Has(from))
                    .Select(pair =>
                        !pair.Has(into)
                            ? pair
                            : pair with
                            {
                                Difference = tally.Difference(pair.First, pair.Second),
                                Overlap = pair.Overlap || touching.Contains(pair.First + pair.Second - into),
                            }
                    ),
            ];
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
    }
}
