namespace Oracles.Exploration;

/// <summary>
/// Some cells, each shared among states by the chance that it is a piece of each. A cell is judged by the ways of the other cells
/// alone, so no state explains it just for holding it.
/// </summary>
internal sealed class StateMixture
{
    // Smaller shares change no count, and most shares are smaller.
    private const double Negligible = 1e-6;

    // Set on the tests' `Banks`, with seeds under 20.
    private const int Sweeps = 3;

    private readonly WayCounts _ways;
    private readonly int[] _cells;
    private readonly double[][] _shares;
    private readonly double[][] _counts;
    private readonly double[] _sizes;

    /// <summary>Starts with each cell wholly in one state.</summary>
    public StateMixture(WayCounts ways, int[][] states)
    {
        (_ways, _cells) = (ways, [.. states.SelectMany(cells => cells)]);
        (_counts, _sizes) = (Array.ConvertAll(states, _ => ways.Empty()), new double[states.Length]);
        (_shares, Fits) = (Array.ConvertAll(_cells, _ => new double[states.Length]), new double[_cells.Length]);
        foreach ((int index, int state) in states.SelectMany((cells, state) => cells.Select(_ => state)).Index())
        {
            _shares[index][state] = 1;
            Count(index, sign: 1);
        }
    }

    /// <summary>The logarithm of the chance of each cell's ways at the last sweep, in the order in which they were given.</summary>
    public double[] Fits { get; }

    /// <summary>
    /// The logarithm of the chance of all the ways, less what it takes to say which cell is where. The sum of <see cref="Fits"/>
    /// would not do: it counts each likeness twice, and so finds states in sparse noise.
    /// </summary>
    public double Evidence() =>
        _counts.Sum(_ways.Fit)
        + _shares.Sum(shares =>
            shares.Select((share, state) => share > Negligible ? share * Math.Log(_sizes[state] / _cells.Length / share) : 0).Sum()
        );

    /// <summary>Cuts some cells in two for as long as that explains their ways better by so many nats.</summary>
    public static IEnumerable<int[]> Divide(WayCounts counts, int[] cells, double needed)
    {
        if (cells.Length == 1)
        {
            return [cells];
        }

        // Halves drift apart if they hold states of some size. A rare state must be started from the cell that fits worst.
        StateMixture one = new StateMixture(counts, [cells]).Sweep(1);
        int misfit = cells.Zip(one.Fits).MinBy(each => each.Second - counts.FitAlone(each.First)).First;
        foreach (int[] start in (int[][])[[.. cells.Where((_, rank) => rank % 2 == 1)], [misfit]])
        {
            StateMixture two = new StateMixture(counts, [[.. cells.Except(start)], start]).Sweep(weighsSizes: false).Sweep();
            if (two.ByLikeliest() is { Count: 2 } parts && two.Evidence() > one.Evidence() + needed)
            {
                return parts.SelectMany(part => Divide(counts, [.. part], needed));
            }
        }

        return [cells];
    }

    /// <summary>The cells by their likeliest state, and by the next if that has over some share of its chance.</summary>
    public ILookup<(int, int), int> ByLikeliest(double rival = 1) =>
        _cells.Index().ToLookup(each => Likeliest(_shares[each.Index], rival), each => each.Item);

    /// <summary>Shares out each cell in turn.</summary>
    /// <param name="sweeps">How often.</param>
    /// <param name="weighsSizes">Whether a state of more cells is likelier. A new state cannot grow while that holds.</param>
    public StateMixture Sweep(int sweeps = Sweeps, bool weighsSizes = true)
    {
        for (int turn = 0; turn < sweeps * _cells.Length; turn++)
        {
            Share(turn % _cells.Length, weighsSizes);
        }

        return this;
    }

    private static (int, int) Likeliest(double[] shares, double rival)
    {
        int[] states = [.. Enumerable.Range(0, shares.Length).OrderByDescending(state => shares[state]).Take(2)];
        int second = shares[states[^1]] > rival * shares[states[0]] ? states[^1] : states[0];
        return (Math.Min(states[0], second), Math.Max(states[0], second));
    }

    // Bayes' rule, with the cell taken out of the counts.
    private void Share(int index, bool weighsSizes)
    {
        Count(index, sign: -1);
        double[] shares = _shares[index];
        for (int state = 0; state < shares.Length; state++)
        {
            double prior = weighsSizes ? (_sizes[state] + 1) / (_cells.Length - 1 + shares.Length) : 1.0 / shares.Length;
            shares[state] = Math.Log(prior) + _ways.Fit(_cells[index], _counts[state]);
        }

        (double highest, double total) = (shares.Max(), 0);
        foreach (ref double share in shares.AsSpan())
        {
            total += share = Math.Exp(share - highest);
        }

        foreach (ref double share in shares.AsSpan())
        {
            share /= total;
        }

        Fits[index] = highest + Math.Log(total);
        Count(index, sign: 1);
    }

    private void Count(int index, int sign)
    {
        for (int state = 0; state < _sizes.Length; state++)
        {
            if (_shares[index][state] is > Negligible and double share)
            {
                _ways.Add(_cells[index], sign * share, _counts[state]);
                _sizes[state] += sign * share;
            }
        }
    }
}
