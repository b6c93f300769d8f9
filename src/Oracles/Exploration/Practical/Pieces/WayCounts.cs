using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>
/// The ways of a step's cells, for asking how well some cells' ways predict another's. Each <see cref="Way.KindIn">kind</see> of
/// way is a Dirichlet–multinomial, whose prior follows the whole step.
/// </summary>
internal sealed class WayCounts
{
    // The prior weighs this much for each way of a kind. With less, a state that had missed one rare way would repel its pieces.
    private const double PriorWeight = 0.5;

    // Up to this count a product is cheaper than two gamma functions, and cannot overflow.
    private const int MostMultiplied = 12;
    private const double MostProduct = 1e150;

    // A slot is a kind or a way, the kinds first. A kind's count is the sum of its ways'.
    private readonly List<(int Slot, int Count)>[] _cells;
    private readonly double[] _prior;
    private readonly int _kinds;

    public WayCounts(IEnumerable<(int Cell, Way Way)> visits, int cells)
    {
        var seen = new Dictionary<(int Kind, long Way), List<int>>();
        List<int> Takers(int kind, long way) => CollectionsMarshal.GetValueRefOrAddDefault(seen, (kind, way), out _) ??= [];
        foreach ((int cell, Way way) in visits)
        {
            (way.In == Origins.None ? null : Takers(way.KindIn, way.In))?.Add(cell);
            (way.Action == Origins.None ? null : Takers(way.Action, way.Out))?.Add(cell);
        }

        // A way that was taken once ties no two visits together.
        List<int>[][] kinds =
        [
            .. seen.Where(way => way.Value.Count > 1).GroupBy(way => way.Key.Kind, way => way.Value, (_, ways) => ways.ToArray()),
        ];
        (_kinds, _cells) = (kinds.Length, [.. Enumerable.Range(0, cells).Select(_ => new List<(int, int)>())]);
        List<double> prior = [.. kinds.Select(ways => Math.Max(1, PriorWeight * ways.Length))];
        foreach ((int kind, List<int>[] ways) in kinds.Index())
        {
            double all = ways.Sum(takers => takers.Count);
            Count(kind, ways.SelectMany(takers => takers));
            foreach (List<int> takers in ways)
            {
                Count(prior.Count, takers);
                prior.Add(prior[kind] * takers.Count / all);
            }
        }

        _prior = [.. prior];
    }

    /// <summary>The counts of a state that has no cell yet.</summary>
    public double[] Empty() => [.. _prior];

    /// <summary>Adds a share of a cell to a state's counts, or takes it away.</summary>
    public void Add(int cell, double share, double[] state)
    {
        foreach ((int slot, int count) in _cells[cell])
        {
            state[slot] += share * count;
        }
    }

    /// <summary>The logarithm of the chance of a cell's ways, were it a piece of a state whose counts do not hold it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Fit(int cell, double[] state)
    {
        (double fit, double product) = (0, 1);
        foreach ((int slot, int count) in CollectionsMarshal.AsSpan(_cells[cell]))
        {
            // Γ(weight + count) / Γ(weight), for a way above the line and for a kind below.
            (double weight, double rising, bool isKind) = (state[slot], 1, slot < _kinds);
            if (count > MostMultiplied)
            {
                fit += (isKind ? -1 : 1) * (SpecialFunctions.GammaLn(weight + count) - SpecialFunctions.GammaLn(weight));
                continue;
            }

            for (int before = 0; before < count; before++)
            {
                rising *= weight + before;
            }

            product = isKind ? product / rising : product * rising;
            if (product is > MostProduct or < 1 / MostProduct)
            {
                (fit, product) = (fit + Math.Log(product), 1);
            }
        }

        return fit + Math.Log(product);
    }

    /// <summary>The same, were it a state by itself.</summary>
    public double FitAlone(int cell) => Fit(cell, _prior);

    private void Count(int slot, IEnumerable<int> takers)
    {
        foreach ((int cell, int count) in takers.CountBy(cell => cell))
        {
            _cells[cell].Add((slot, count));
        }
    }
}
