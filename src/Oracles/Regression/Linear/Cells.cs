namespace Oracles.Regression;

/// <summary>A cell for each point of a context set.</summary>
/// <param name="Of">The cell of each point.</param>
/// <param name="Count">The number of cells.</param>
internal readonly record struct Cells(int[] Of, int Count)
{
    public static Cells Single(int points) => new(new int[points], 1);
}
