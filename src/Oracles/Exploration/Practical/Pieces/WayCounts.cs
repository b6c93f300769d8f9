using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace Oracles.Exploration;

/// <summary>
/// The ways of some cells, for asking how well those of a few predict another's. Each <see cref="Way.KindIn">kind</see> of way is
/// a Dirichlet–multinomial, whose prior follows all of these cells.
/// </summary>
internal sealed class WayCounts
{
    // The prior weighs this much for each way of a kind. With less, a state that had missed one rare way would repel its pieces.
    private const double PriorWeight = 0.5;

    // Up to this count a product is cheaper than two gamma functions, and cannot overflow.
    private const int MostMultiplied = 12;
    private const double MostProduct = 1e150;

    // A slot is a kind or a way, the kinds first. A kind's count is the sum of its ways'.
    private readonly (int Slot, int Count)[][] _cells;
    private readonly Range[] _waysOfKind;
    private readonly double[] _prior;

    // The prior with a weight of 1 for each kind.
    private readonly double[] _lightPrior;

    public WayCounts(Profile[] cells)
    {
        // A way that was taken once ties no two visits together, and a kind of one way says nothing.
        var all = new Profile();
        Array.ForEach(cells, all.Absorb);
        IGrouping<int, (int Kind, long Way, double Count)>[] kinds =
        [
            .. all.Counts.Where(way => Math.Round(way.Count) > 1).GroupBy(way => way.Kind).Where(ways => ways.Count() > 1),
        ];
        var slots = new Dictionary<(int Kind, long Way), (int Kind, int Way)>();
        List<double> prior = [.. kinds.Select(ways => PriorWeight * ways.Count())];
        List<double> lightPrior = [.. kinds.Select(_ => 1.0)];
        _waysOfKind = new Range[kinds.Length];
        for (int kind = 0; kind < kinds.Length; kind++)
        {
            _waysOfKind[kind] = prior.Count..(prior.Count + kinds[kind].Count());
            double total = kinds[kind].Sum(way => way.Count);
            foreach ((int name, long way, double count) in kinds[kind])
            {
                slots[(name, way)] = (kind, prior.Count);
                lightPrior.Add(count / total);
                prior.Add(prior[kind] * count / total);
            }
        }

        _prior = [.. prior];
        _lightPrior = [.. lightPrior];
        _cells = Array.ConvertAll(cells, cell => Slots(cell, slots));
    }

    public int Cells => _cells.Length;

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
        double fit = 0;
        double product = 1;
        foreach ((int slot, int count) in _cells[cell])
        {
            // Γ(weight + count) / Γ(weight), above the line for a way and below it for a kind.
            double weight = state[slot];
            double rising = 1;
            bool isKind = slot < _waysOfKind.Length;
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
                fit += Math.Log(product);
                product = 1;
            }
        }

        return fit + Math.Log(product);
    }

    /// <summary>The same, were it a state by itself. That may have only a few of many ways, as Taxi's first states do.</summary>
    public double FitAlone(int cell) => Math.Max(Fit(cell, _prior), Fit(cell, _lightPrior));

    /// <summary>The evidence that two states' ways differ.</summary>
    public double Difference(double[] first, double[] second)
    {
        // Shares that came and went leave crumbs, which may be below 0.
        static double Count(double total, double weight) => Math.Round(total - weight, 6);
        (double, double)[] rows = [.. _prior.Select((weight, slot) => (Count(first[slot], weight), Count(second[slot], weight)))];
        return _waysOfKind.Sum(ways => Evidence.OfDifference(rows.AsSpan(ways)));
    }

    private (int Slot, int Count)[] Slots(Profile cell, Dictionary<(int Kind, long Way), (int Kind, int Way)> slots)
    {
        List<(int, int)> counts = [];
        int[] ofKind = new int[_waysOfKind.Length];
        foreach ((int kind, long way, double count) in cell.Counts)
        {
            if (slots.TryGetValue((kind, way), out (int Kind, int Way) slot))
            {
                counts.Add((slot.Way, (int)Math.Round(count)));
                ofKind[slot.Kind] += (int)Math.Round(count);
            }
        }

        return [.. counts, .. ofKind.Index().Where(kind => kind.Item > 0)];
    }
}
