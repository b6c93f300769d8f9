using Oracles.Numerics;

namespace Oracles;

/// <summary>The decoder that tells nothing apart.</summary>
internal sealed class SingleCell<T> : ICellDecoder<T>
{
    public int Cells => 1;

    public void Decode(ReadOnlySpan<T> contexts, Span<int> cells) => cells[..contexts.Length].Clear();
}

/// <summary>A decoder several of whose cells count as one.</summary>
internal sealed class MergedDecoder<T>(ICellDecoder<T> inner, int[] merged) : ICellDecoder<T>
{
    public ICellDecoder<T> Inner => inner;

    public int[] Merged => merged;

    public int Cells { get; } = merged.Max() + 1;

    public void Decode(ReadOnlySpan<T> contexts, Span<int> cells)
    {
        inner.Decode(contexts, cells);
        Rename(cells[..contexts.Length]);
    }

    public void Decode(ReadOnlySpan<T> contexts, Span<int> cells, Span<bool> recognised)
    {
        inner.Decode(contexts, cells, recognised);
        Rename(cells[..contexts.Length]);
    }

    private void Rename(Span<int> cells)
    {
        foreach (ref int cell in cells)
        {
            cell = merged[cell];
        }
    }
}

/// <summary>
/// A decoder some of whose cells are decoded further. Each cell's parts are numbered after those of the one before.
/// </summary>
internal sealed class SplitDecoder<T>(ICellDecoder<T> inner, ICellDecoder<T>[] parts) : ICellDecoder<T>
{
    public ICellDecoder<T> Inner => inner;

    public ICellDecoder<T>[] Parts => parts;

    public int Cells { get; } = parts.Sum(part => part.Cells);

    public void Decode(ReadOnlySpan<T> contexts, Span<int> cells) => Decode(contexts, cells, new bool[contexts.Length]);

    public void Decode(ReadOnlySpan<T> contexts, Span<int> cells, Span<bool> recognised)
    {
        inner.Decode(contexts, cells, recognised);
        Refine(contexts, cells, recognised);
    }

    /// <summary>Turns the inner decoder's answers into this one's.</summary>
    public void Refine(ReadOnlySpan<T> contexts, Span<int> cells, Span<bool> recognised)
    {
        int[] coarse = cells[..contexts.Length].ToArray();
        ILookup<int, int> members = Enumerable.Range(0, coarse.Length).ToLookup(index => coarse[index]);
        T[] all = contexts.ToArray();
        for (int cell = 0, first = 0; cell < parts.Length; first += parts[cell++].Cells)
        {
            if (!members.Contains(cell))
            {
                continue;
            }

            int[] indices = [.. members[cell]];
            int[] fine = new int[indices.Length];
            bool[] known = Array.ConvertAll(indices, _ => true);
            if (parts[cell].Cells > 1)
            {
                parts[cell].Decode(Array.ConvertAll(indices, index => all[index]), fine, known);
            }

            for (int member = 0; member < indices.Length; member++)
            {
                cells[indices[member]] = first + fine[member];
                recognised[indices[member]] &= known[member];
            }
        }
    }
}

/// <summary>Makes cells of any predictor: a context's cell is the centre that is nearest to its predictions.</summary>
internal sealed class NearestPrediction<T>(IJointPredictor<T> predictor, FloatMatrix centres) : ICellDecoder<T>
{
    private const int ChunkValues = 1 << 18;

    public IJointPredictor<T> Predictor => predictor;

    public FloatMatrix Centres => centres;

    public int Cells => centres.Rows;

    /// <summary>The predictions, as a row for each context.</summary>
    public static FloatMatrix Rows(IJointPredictor<T> predictor, ReadOnlySpan<T> contexts)
    {
        var rows = new FloatMatrix(contexts.Length, predictor.Outputs);
        using var predictions = new Scratch<double>(rows.Values.Length);
        predictor.Predict(contexts, predictions.Span);
        JointFit.CheckRange(predictions.Span, "oracle's prediction");
        for (int index = 0; index < rows.Values.Length; index++)
        {
            rows.Values[index] = (float)predictions.Array[index];
        }

        return rows;
    }

    public void Decode(ReadOnlySpan<T> contexts, Span<int> cells)
    {
        int chunk = Math.Max(1, ChunkValues / predictor.Outputs);
        for (int start = 0; start < contexts.Length; start += chunk)
        {
            FloatMatrix rows = Rows(predictor, contexts[start..Math.Min(contexts.Length, start + chunk)]);
            for (int row = 0; row < rows.Rows; row++)
            {
                cells[start + row] = Nearest(rows[row]);
            }
        }
    }

    public int Nearest(ReadOnlySpan<float> row)
    {
        int nearest = 0;
        float least = float.PositiveInfinity;
        for (int cell = 0; cell < centres.Rows; cell++)
        {
            if (Vectors.Separation(row, centres[cell]) is var distance && distance < least)
            {
                (nearest, least) = (cell, distance);
            }
        }

        return nearest;
    }
}
