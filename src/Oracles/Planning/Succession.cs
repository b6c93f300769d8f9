using System.Runtime.InteropServices;

namespace Oracles.Planning;

/// <summary>What became of a cell at a fit.</summary>
/// <param name="Heir">The reading that most of its samples now have.</param>
/// <param name="IsDivided">Whether so many went elsewhere that it was more than one state.</param>
/// <param name="Wavers">Whether it was settled, and lost a sample to another cell that was.</param>
internal readonly record struct Fate(Reading Heir, bool IsDivided, bool Wavers);

/// <summary>Follows each cell of one decoder into the next, by where its samples go.</summary>
/// <param name="cells">The earlier decoder's cells.</param>
internal sealed class Succession(int cells)
{
    // Where blobs touch, a few samples in a hundred change sides at a fit. More, or several in a new cell, were another state.
    private const int LeastLeaving = 3;
    private const double LeastShare = 0.1;

    // Cells with so many samples have their centres, and trade samples only if they touch. Checked on the overlapping tuning
    // runs of the `honesty` benchmark.
    private const int Settled = 24;

    private readonly Dictionary<Reading, int>[] _moves =
    [
        .. Enumerable.Range(0, cells).Select(_ => new Dictionary<Reading, int>()),
    ];

    public void Add(int cell, Reading next) => CollectionsMarshal.GetValueRefOrAddDefault(_moves[cell], next, out _)++;

    public Fate[] Fates()
    {
        Reading[] heirs = Array.ConvertAll(_moves, moves => moves.DefaultIfEmpty().MaxBy(move => move.Value).Key);
        int[] sizes = Array.ConvertAll(_moves, moves => moves.Values.Sum());
        HashSet<int> HeirsOf(int least) => [.. heirs.Where((_, cell) => sizes[cell] >= least).Select(heir => heir.Cell)];
        HashSet<int> known = HeirsOf(1);
        HashSet<int> settled = HeirsOf(Settled);

        Fate Of(int cell)
        {
            int leaving = 0;
            int toNew = 0;
            bool toSettled = false;
            foreach ((Reading next, int count) in _moves[cell].Where(move => move.Key.Cell != heirs[cell].Cell))
            {
                leaving += count;
                toNew += known.Contains(next.Cell) ? 0 : count;
                toSettled |= settled.Contains(next.Cell);
            }

            bool isDivided =
                sizes[cell] == 0 || toNew >= LeastLeaving || leaving >= Math.Max(LeastLeaving, LeastShare * sizes[cell]);
            return new(heirs[cell], isDivided, toSettled && sizes[cell] >= Settled);
        }

        return [.. Enumerable.Range(0, cells).Select(Of)];
    }
}
