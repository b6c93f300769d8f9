namespace Oracles.Exploration;

/// <summary>Finds the states among some cells, by cutting those in two for as long as that explains their ways better.</summary>
/// <param name="ways">Of each cell.</param>
/// <param name="needed">In nats: what a cut must explain, beyond the cost of saying which cells are on which side.</param>
/// <param name="doubted">A cell with more than this chance of being on either side goes in a third part.</param>
internal sealed class Division(Profile[] ways, double needed, double doubted = 0.5)
{
    // Checked on the tuning runs of the `pieces` benchmark.
    private const int Sweeps = 3;

    /// <summary>The parts.</summary>
    public IEnumerable<int[]> Of(int[] cells)
    {
        if (cells.Length == 1)
        {
            return [cells];
        }

        // The prior follows these cells alone. One that also spread over other states' ways would favour the larger side.
        var counts = new WayCounts(Array.ConvertAll(cells, cell => ways[cell]));
        foreach (Func<int, int> start in Starts(counts, cells.Length))
        {
            StateMixture two = new StateMixture(counts, 2, start).Sweep(Sweeps, weighsSizes: false).Sweep(Sweeps);
            ILookup<int, int> parts = cells.Zip(two.Shares).ToLookup(each => Side(each.Second), each => each.First);
            if (parts.Count > 1 && two.Evidence() > needed)
            {
                return parts.SelectMany(part => Of([.. part]));
            }
        }

        return [cells];
    }

    // Halves drift apart if they hold states of some size. A rare state must be started from the cell that fits worst.
    private static IEnumerable<Func<int, int>> Starts(WayCounts counts, int cells)
    {
        yield return cell => cell % 2;

        StateMixture one = new StateMixture(counts, 1, _ => 0).Sweep(1);
        int misfit = Enumerable.Range(0, cells).MinBy(cell => one.Fits[cell] - counts.FitAlone(cell));
        yield return cell => cell == misfit ? 1 : 0;
    }

    private int Side(double[] shares) => shares.Min() > doubted ? 0 : Math.Sign(shares[1] - shares[0]);
}
