using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// The same state in each of some <see cref="Exploration.Copies"/>. The transitions cannot show it where a model looks the same
/// from every state, but the oracle may: it learns to name the cells of one copy, and is shown those of the others.
/// </summary>
/// <param name="Copies">The copies.</param>
/// <param name="States">A number that each cluster shares with its lookalikes, as <c>[step][cluster]</c> from step 0.</param>
internal sealed record Lookalikes(Copies Copies, int[][] States)
{
    // Two copies with unrelated looks pair off by chance in up to n! / nⁿ of runs, if they have n cells each: 9% for this many.
    private const int LeastToBeSure = 4;

    /// <summary>Whether the copies have cells enough for their pairing off to be no accident.</summary>
    public bool AreSure => Copies.PartsAt(States.Length - 1).Max(part => part.Length) >= LeastToBeSure;

    /// <summary>Those of a model; null if it has no copies, or if the oracle sees no likeness between them.</summary>
    public static Lookalikes? In<T>(ClusterModel<T> model, IOneContextRegression<T> oracle, OracleContext context)
    {
        int[] At(int step, Copies copies)
        {
            var namer = new CellNamer<T>(model, step, oracle);

            // No policy can choose among the starts.
            IEnumerable<int[]> known = step < 2 ? [] : copies.PartsAt(step).Select(part => Array.FindAll(part, namer.Knows));
            int[][] parts = [.. known.Where(part => part.Length > 0)];
            int[] all = [.. parts.SelectMany(part => part)];
            Dictionary<int, int> TakenFor(int[] part, int index) =>
                namer.TakenFor(all, part, context.Split("step", step).Split("copy", index));
            return Joined(model[step].Names, parts, [.. parts.Select(TakenFor)]);
        }

        // An oracle that sees no likeness at the last step, as among one-hot values, would be asked in vain at the others.
        (Copies? best, int[] last) = Copies
            .In(model)
            .Select(copies => (copies, Last: At(model.Horizon, copies)))
            .OrderBy(each => each.Last.Max())
            .FirstOrDefault();
        return best is not null && Partition.Unions(last).Any()
            ? new(best, [.. Enumerable.Range(0, model.Horizon).Select(step => At(step, best)), last])
            : null;
    }

    /// <summary>
    /// Joins the clusters of cells that are taken for each other, if most cells of their two copies are. No union gets two cells
    /// of one copy.
    /// </summary>
    /// <param name="clusterOf">The cluster of each cell.</param>
    /// <param name="copies">The cells of each copy.</param>
    /// <param name="takenFor">For each copy, which of its cells any cell is taken for.</param>
    /// <returns>The union of each cluster.</returns>
    public static int[] Joined(int[] clusterOf, int[][] copies, Dictionary<int, int>[] takenFor)
    {
        int[] unionOf = [.. Enumerable.Range(0, clusterOf.Max() + 1)];
        HashSet<int>[] copiesIn = Array.ConvertAll(unionOf, _ => new HashSet<int>());
        foreach ((int copy, int[] cells) in copies.Index())
        {
            Array.ForEach(cells, cell => copiesIn[clusterOf[cell]].Add(copy));
        }

        for (int copy = 0; copy < copies.Length; copy++)
        {
            foreach ((int cell, int twin) in Enumerable.Range(0, copy).SelectMany(other => Pairs(copies, takenFor, copy, other)))
            {
                (int from, int into) = (unionOf[clusterOf[cell]], unionOf[clusterOf[twin]]);
                if (!copiesIn[into].Overlaps(copiesIn[from]))
                {
                    copiesIn[into].UnionWith(copiesIn[from]);
                    unionOf.AsSpan().Replace(from, into);
                }
            }
        }

        Partition.Compact(unionOf, unionOf.Length);
        return unionOf;
    }

    // Copies that have nothing in common still give a pair or so by chance.
    private static (int Cell, int Twin)[] Pairs(int[][] copies, Dictionary<int, int>[] takenFor, int copy, int other)
    {
        (int Cell, int Twin)[] pairs =
        [
            .. copies[copy]
                .Select(cell => (Cell: cell, Twin: takenFor[other][cell]))
                .Where(pair => takenFor[copy][pair.Twin] == pair.Cell),
        ];
        return 2 * pairs.Length > Math.Min(copies[copy].Length, copies[other].Length) ? pairs : [];
    }
}
