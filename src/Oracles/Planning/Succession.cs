using System.Runtime.InteropServices;

namespace Oracles.Planning;

/// <summary>Follows each cell of one decoder into the next, by where its samples go.</summary>
/// <param name="cells">The earlier decoder's cells.</param>
internal sealed class Succession(int cells)
{
    // Where blobs touch, a few samples in a hundred change sides at a fit. More, or several in a new cell, were another state.
    private const int LeastLeaving = 3;
    private const double LeastShare = 0.1;

    // Cells with so many samples have their centres, and trade samples only if they touch.
    private const int Settled = 24;

    private readonly Dictionary<Reading, int>[] _moves =
    [
        .. Enumerable.Range(0, cells).Select(_ => new Dictionary<Reading, int>()),
    ];

    public void Add(int cell, Reading next) => CollectionsMarshal.GetValueRefOrAddDefault(_moves[cell], next, out _)++;

    /// <summary>Whether a sample changed sides between two settled cells.</summary>
    public bool Wavers()
    {
        Dictionary<Reading, int>[] settled = Array.FindAll(_moves, moves => moves.Values.Sum() >= Settled);
        int[] heirs = Array.ConvertAll(settled, moves => moves.MaxBy(move => move.Value).Key.Cell);
        return settled.Zip(heirs).Any(cell => cell.First.Keys.Any(next => next.Cell != cell.Second && heirs.Contains(next.Cell)));
    }

    /// <summary>For each cell, the reading that most of its samples now have, and whether it was divided.</summary>
    public (Reading[] Heirs, bool[] Divided) Settle()
    {
        (Reading[] heirs, bool[] divided, HashSet<int> known) = (new Reading[cells], new bool[cells], []);
        for (int cell = 0; cell < cells; cell++)
        {
            if (_moves[cell].Count > 0)
            {
                heirs[cell] = _moves[cell].MaxBy(move => move.Value).Key;
                known.Add(heirs[cell].Cell);
            }
        }

        for (int cell = 0; cell < cells; cell++)
        {
            (int all, int leaving, int toNew) = (0, 0, 0);
            foreach ((Reading next, int count) in _moves[cell])
            {
                all += count;
                leaving += next.Cell == heirs[cell].Cell ? 0 : count;
                toNew += known.Contains(next.Cell) ? 0 : count;
            }

            divided[cell] = all == 0 || toNew >= LeastLeaving || leaving >= Math.Max(LeastLeaving, LeastShare * all);
        }

        return (heirs, divided);
    }
}
