namespace Oracles.Simulation;

/// <summary>Distributions without their zeros, so that using one costs no more where there are many states.</summary>
internal sealed class SparseRows
{
    private readonly int[] _starts;
    private readonly (int Outcome, double Chance)[] _entries;

    /// <summary>From rows of one width, one after another.</summary>
    public SparseRows(double[] dense, int width)
    {
        (_starts, _entries) = (new int[(dense.Length / width) + 1], new (int, double)[dense.Length - dense.AsSpan().Count(0)]);
        for (int row = 0, entry = 0; row < _starts.Length - 1; _starts[++row] = entry)
        {
            for (int outcome = 0; outcome < width; outcome++)
            {
                if (dense[(row * width) + outcome] is > 0 and double chance)
                {
                    _entries[entry++] = (outcome, chance);
                }
            }
        }
    }

    public ReadOnlySpan<(int Outcome, double Chance)> this[int row] => _entries.AsSpan(_starts[row].._starts[row + 1]);

    public int Draw(int row, RandomStream random)
    {
        // It counts the outcomes that are passed, since a loop that stopped at the drawn one could not be predicted.
        (int entry, double remaining) = (_starts[row], random.NextDouble());
        for (int each = entry, last = _starts[row + 1] - 1; each < last; each++)
        {
            entry += (remaining -= _entries[each].Chance) >= 0 ? 1 : 0;
        }

        return _entries[entry].Outcome;
    }
}
