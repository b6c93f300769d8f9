namespace Oracles.Exploration;

/// <summary>
/// Cells, each shared among a few states by the chance that it is a piece of each. A cell is judged by the ways of the other cells
/// alone, so no state explains it just for holding it.
/// </summary>
internal sealed class StateMixture
{
    // Smaller shares change no count, and most shares are smaller.
    private const double Negligible = 1e-6;

    private readonly WayCounts _ways;
    private readonly double[][] _counts;
    private readonly double[] _sizes;

    /// <summary>Starts with each cell wholly in one state.</summary>
    public StateMixture(WayCounts ways, int states, Func<int, int> stateOf)
    {
        _ways = ways;
        _sizes = new double[states];
        Fits = new double[ways.Cells];
        _counts = Array.ConvertAll(_sizes, _ => ways.Empty());
        Shares = Array.ConvertAll(Fits, _ => new double[states]);
        for (int cell = 0; cell < ways.Cells; cell++)
        {
            Shares[cell][stateOf(cell)] = 1;
            Count(cell, sign: 1);
        }
    }

    /// <summary>As <c>[cell][state]</c>.</summary>
    public double[][] Shares { get; }

    /// <summary>The logarithm of the chance of each cell's ways, given the others', at the last sweep.</summary>
    public double[] Fits { get; }

    /// <summary>
    /// The evidence that the first two states differ, less what it takes to say which cell is where. The sum of
    /// <see cref="Fits"/> would not do: it counts each likeness twice, and so finds states in sparse noise.
    /// </summary>
    public double Evidence()
    {
        double Cost(double share, int state) => share > Negligible ? share * Math.Log(share * _ways.Cells / _sizes[state]) : 0;
        return _ways.Difference(_counts[0], _counts[1]) - Shares.Sum(shares => shares.Select(Cost).Sum());
    }

    /// <summary>Shares out each cell in turn.</summary>
    /// <param name="sweeps">How often.</param>
    /// <param name="weighsSizes">Whether a state of more cells is likelier. A new state cannot grow while that holds.</param>
    public StateMixture Sweep(int sweeps, bool weighsSizes = true)
    {
        for (int turn = 0; turn < sweeps * _ways.Cells; turn++)
        {
            Share(turn % _ways.Cells, weighsSizes);
        }

        return this;
    }

    // Bayes' rule, with the cell taken out of the counts.
    private void Share(int cell, bool weighsSizes)
    {
        Count(cell, sign: -1);
        double[] shares = Shares[cell];
        for (int state = 0; state < shares.Length; state++)
        {
            double prior = weighsSizes ? (_sizes[state] + 1) / (_ways.Cells - 1 + shares.Length) : 1.0 / shares.Length;
            shares[state] = Math.Log(prior) + _ways.Fit(cell, _counts[state]);
        }

        double highest = shares.Max();
        double total = 0;
        foreach (ref double share in shares.AsSpan())
        {
            total += share = Math.Exp(share - highest);
        }

        foreach (ref double share in shares.AsSpan())
        {
            share /= total;
        }

        Fits[cell] = highest + Math.Log(total);
        Count(cell, sign: 1);
    }

    private void Count(int cell, int sign)
    {
        for (int state = 0; state < _sizes.Length; state++)
        {
            if (Shares[cell][state] is > Negligible and double share)
            {
                _ways.Add(cell, sign * share, _counts[state]);
                _sizes[state] += sign * share;
            }
        }
    }
}
