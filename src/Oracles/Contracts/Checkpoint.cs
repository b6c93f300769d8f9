namespace Oracles;

/// <summary>
/// A record of all that a run drew from its environment. Runs are deterministic, so one that is handed its record
/// repeats its fits without new episodes, and carries on where the record ends. Open one with
/// <c>Oracles.Storage.CheckpointFolder</c>.
/// </summary>
public abstract class Checkpoint
{
    private protected Checkpoint() { }

    /// <summary>The next recorded draw, which must have the same fingerprint; null past the end of the record.</summary>
    internal abstract Trajectories<T>? Replay<T>(long fingerprint);

    internal abstract void Record<T>(long fingerprint, Trajectories<T> draw);

    /// <summary>Makes the draws recorded since the last call last, all of them or none.</summary>
    internal abstract void Commit();
}

/// <summary>The kept part of some episodes, each array indexed by step within that part and then by episode.</summary>
/// <param name="Observations">One more step than there are transitions.</param>
/// <param name="Actions">The action of each transition.</param>
/// <param name="Rewards">The reward of each transition.</param>
internal sealed record Trajectories<T>(T[][] Observations, int[][] Actions, double[][] Rewards)
{
    public int Count => Observations[0].Length;

    public static Trajectories<T> Empty(int count, int transitions) =>
        new(Table<T>(transitions + 1, count), Table<int>(transitions, count), Table<double>(transitions, count));

    private static TItem[][] Table<TItem>(int rows, int columns)
    {
        var table = new TItem[rows][];
        for (int row = 0; row < rows; row++)
        {
            table[row] = new TItem[columns];
        }

        return table;
    }
}
