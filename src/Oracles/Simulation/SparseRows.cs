namespace Oracles.Simulation;

/// <summary>Distributions without their zeros, so that a draw costs no more where there are many states.</summary>
internal sealed class SparseRows
{
    private readonly int[] _starts;
    private readonly int[] _outcomes;
    private readonly double[] _chances;

    /// <summary>From rows of one width, one after another.</summary>
    public SparseRows(double[] dense, int width)
    {
        int count = dense.Length - dense.AsSpan().Count(0);
        (_starts, _outcomes, _chances) = (new int[(dense.Length / width) + 1], new int[count], new double[count]);
        for (int row = 0, entry = 0; row < _starts.Length - 1; _starts[++row] = entry)
        {
            for (int outcome = 0; outcome < width; outcome++)
            {
                if (dense[(row * width) + outcome] is > 0 and double chance)
                {
                    (_outcomes[entry], _chances[entry++]) = (outcome, chance);
                }
            }
        }
    }

    public int Draw(int row, RandomStream random) =>
        _outcomes[_starts[row] + random.NextIndex(_chances.AsSpan(_starts[row].._starts[row + 1]))];
}
