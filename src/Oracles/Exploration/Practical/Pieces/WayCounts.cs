using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics;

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

    // The prior with a weight of 1 for each kind.
    private readonly double[] _lightPrior;

    public WayCounts(Profile[] cells)
    {
        // A way that was taken once ties no two visits together.
        (int Cell, int Count)[][][] kinds =
        [
            .. cells
                .SelectMany((profile, cell) => profile.Counts.Select(each => (each.Kind, each.Way, Taker: (cell, Count: (int)Math.Round(each.Count)))))
                .GroupBy(each => (each.Kind, each.Way), each => each.Taker)
                .Where(way => way.Sum(taker => taker.Count) > 1)
                .GroupBy(way => way.Key.Kind, way => way.ToArray(), (_, ways) => ways.ToArray()),
        ];
        (_kinds, _cells) = (kinds.Length, Array.ConvertAll(cells, _ => new List<(int, int)>()));
        List<double> prior = [.. kinds.Select(ways => Math.Max(1, PriorWeight * ways.Length))],
            lightPrior = [.. kinds.Select(_ => 1.0)];
        foreach ((int kind, (int Cell, int Count)[][] ways) in kinds.Index())
        {
            int[] ofKind = new int[cells.Length];
            double all = ways.Sum(takers => takers.Sum(taker => taker.Count));
            foreach ((int Cell, int Count)[] takers in ways)
            {
                foreach ((int cell, int count) in takers)
                {
                    _cells[cell].Add((prior.Count, count));
                    ofKind[cell] += count;
                }

                lightPrior.Add(takers.Sum(taker => taker.Count) / all);
                prior.Add(prior[kind] * lightPrior[^1]);
            }

            foreach ((int cell, int count) in ofKind.Index().Where(each => each.Item > 0))
            {
                _cells[cell].Add((kind, count));
            }
        }

        (_prior, _lightPrior) = ([.. prior], [.. lightPrior]);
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
            // Γ(weight + count) / Γ(weight).
            (double weight, double rising) = (state[slot], 1);
            if (count > MostMultiplied)
            {
                fit += Rise(slot, weight, weight + count);
                continue;
            }

            for (int before = 0; before < count; before++)
            {
                rising *= weight + before;
            }

            product = slot < _kinds ? product / rising : product * rising;
            if (product is > MostProduct or < 1 / MostProduct)
            {
                (fit, product) = (fit + Math.Log(product), 1);
            }
        }

        return fit + Math.Log(product);
    }

    /// <summary>The same, were it a state by itself. That may have only a few of many ways, as Taxi's first states do.</summary>
    public double FitAlone(int cell) => Math.Max(Fit(cell, _prior), Fit(cell, _lightPrior));

    /// <summary>The same for all of a state's counts together.</summary>
    public double Fit(double[] state)
    {
        double fit = 0;
        for (int slot = 0; slot < state.Length; slot++)
        {
            fit += state[slot] == _prior[slot] ? 0 : Rise(slot, _prior[slot], state[slot]);
        }

        return fit;
    }

    // A way's factor is above the line, and a kind's below.
    private double Rise(int slot, double from, double to) =>
        (slot < _kinds ? -1 : 1) * (SpecialFunctions.GammaLn(to) - SpecialFunctions.GammaLn(from));
}
