namespace Oracles;

/// <summary>
/// Sorts contexts into a few cells. A joint predictor whose prediction depends on a context through its cell alone may
/// implement this too. The default explorers then take the cells for their clusters, and seldom ask it for predictions.
/// Several threads may call it at once.
/// </summary>
/// <typeparam name="T">The context type.</typeparam>
public interface ICellDecoder<T>
{
    /// <summary>The number of cells.</summary>
    int Cells { get; }

    /// <summary>Writes each context's cell, from 0.</summary>
    void Decode(ReadOnlySpan<T> contexts, Span<int> cells);

    /// <summary>
    /// Also writes whether each context is recognised: its cell is a tight group, well apart from the others, and the context
    /// lies within it. An explorer fits again when it meets one that is not. By default none is recognised.
    /// </summary>
    void Decode(ReadOnlySpan<T> contexts, Span<int> cells, Span<bool> recognised)
    {
        Decode(contexts, cells);
        recognised.Clear();
    }
}
