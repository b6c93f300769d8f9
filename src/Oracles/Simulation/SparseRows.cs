namespace Oracles.Simulation;

/// <summary>Distributions without their zeros, so that using one costs no more where there are many states.</summary>
internal sealed class SparseRows
{
    private readonly int[] _starts;
    private readonly (int Outcome, double Chance)[] _entries;

    // For each entry, the chances of those before it in its row.
    private readonly double[] _before;

    /// <summary>From rows of one width, one after another.</summary>
    public SparseRows(double[] dense, int width)
    {
        _starts = new int[(dense.Length / width) + 1];
        _entries = new (int, double)[dense.Length - dense.AsSpan().Count(0)];
        _before = new double[_entries.Length];
        for (int row = 0, entry = 0; row < _starts.Length - 1; _starts[++row] = entry)
        {
            double sum = 0;
            for (int outcome = 0; outcome < width; outcome++)
            {
                if (dense[(row * width) + outcome] is > 0 and double chance)
                {
                    (_entries[entry], _before[entry++]) = ((outcome, chance), sum);
                    sum += chance;
                }
            }
        }
    }

    public ReadOnlySpan<(int Outcome, double Chance)> this[int row] => _entries.AsSpan(_starts[row].._starts[row + 1]);

    public int Draw(int row, RandomStream random)
    {
        // A binary search with no branch on the draw, which could not be predicted.
        int entry = _starts[row];
        double draw = random.NextDouble();
        for (int left = _starts[row + 1] - entry; left > 1; left -= left / 2)
        {
            entry += left / 2 * (_before[entry + (left / 2)] <= draw ? 1 : 0);
        }

        return _entries[entry].Outcome;
    }
}
