using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace Oracles.Numerics;

/// <summary>A row-major matrix of floats, for the products that <see cref="Products"/> computes.</summary>
internal sealed class FloatMatrix(int rows, int columns, float[] values)
{
    public FloatMatrix(int rows, int columns)
        : this(rows, columns, new float[checked(rows * columns)]) { }

    public int Rows => rows;

    public int Columns => columns;

    public float[] Values => values;

    public Span<float> this[int row] => values.AsSpan(row * columns, columns);

    public ref float this[int row, int column] => ref values[(row * columns) + column];

    public static FloatMatrix From(Matrix<double> matrix)
    {
        double[] source = matrix.ToRowMajorArray();
        return new(matrix.RowCount, matrix.ColumnCount, Array.ConvertAll(source, value => (float)value));
    }

    public static FloatMatrix Identity(int size)
    {
        var identity = new FloatMatrix(size, size);
        for (int index = 0; index < size; index++)
        {
            identity[index, index] = 1;
        }

        return identity;
    }

    /// <summary>The vectors less their mean, as rows. A coordinate that never varies is left at exactly 0.</summary>
    public static FloatMatrix Centred(RealVector[] vectors)
    {
        var offsets = new FloatMatrix(vectors.Length, vectors[0].Length);
        for (int row = 0; row < vectors.Length; row++)
        {
            Vectors.Subtract(vectors[row].Span, vectors[0].Span, offsets[row]);
        }

        return offsets.Centre();
    }

    /// <summary>Takes each column's mean off it, and returns this matrix.</summary>
    public FloatMatrix Centre()
    {
        float[] mean = new float[columns];
        for (int row = 0; row < rows; row++)
        {
            Vectors.AddScaled(this[row], 1f / rows, mean);
        }

        for (int row = 0; row < rows; row++)
        {
            Vectors.AddScaled(mean, -1, this[row]);
        }

        return this;
    }

    /// <summary>Of each column.</summary>
    public float[] MeanSquares()
    {
        float[] squares = new float[columns];
        for (int row = 0; row < rows; row++)
        {
            Vectors.AddProducts(this[row], this[row], squares);
        }

        Vectors.Scale(squares, 1f / rows);
        return squares;
    }

    /// <summary>Of each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] SquaredLengths()
    {
        float[] lengths = new float[rows];
        for (int row = 0; row < rows; row++)
        {
            lengths[row] = Vectors.Dot(this[row], this[row]);
        }

        return lengths;
    }

    /// <summary>The rows at length 1, but for those of length 0.</summary>
    public FloatMatrix Units()
    {
        float[] lengths = SquaredLengths();
        return ScaleRows(row => lengths[row] > 0 ? 1 / Math.Sqrt(lengths[row]) : 0);
    }

    public Matrix<double> ToDouble() =>
        Matrix<double>.Build.Dense(rows, columns, Array.ConvertAll(Transpose().Values, value => (double)value));

    /// <summary>A copy of the first rows.</summary>
    public FloatMatrix Top(int count) => new(count, columns, values[..(count * columns)]);

    /// <summary>A copy of the given rows.</summary>
    public FloatMatrix Pick(ReadOnlySpan<int> picked)
    {
        var result = new FloatMatrix(picked.Length, columns);
        for (int row = 0; row < picked.Length; row++)
        {
            this[picked[row]].CopyTo(result[row]);
        }

        return result;
    }

    /// <summary>Writes the given columns over those of another matrix.</summary>
    public void CopyColumns(ReadOnlySpan<int> picked, FloatMatrix destination)
    {
        for (int row = 0; row < rows; row++)
        {
            Span<float> source = this[row];
            Span<float> target = destination[row];
            for (int column = 0; column < picked.Length; column++)
            {
                target[column] = source[picked[column]];
            }
        }
    }

    /// <summary>The given rows, not copied.</summary>
    public RealVector[] Views(List<int> picked) => [.. picked.Select(row => new RealVector(values, row * columns, columns))];

    /// <summary>At most so many rows, evenly spaced; this very matrix if it has no more.</summary>
    public FloatMatrix Spaced(int most) => rows <= most ? this : Pick(Statistics.Spaced(most, rows));

    public void CopyColumn(int column, Span<float> destination)
    {
        for (int row = 0; row < rows; row++)
        {
            destination[row] = this[row, column];
        }
    }

    public FloatMatrix ScaleRows(Func<int, double> factor)
    {
        FloatMatrix result = Top(rows);
        for (int row = 0; row < rows; row++)
        {
            Vectors.Scale(result[row], (float)factor(row));
        }

        return result;
    }

    public FloatMatrix ScaleColumns(float[] factors)
    {
        var result = new FloatMatrix(rows, columns);
        for (int row = 0; row < rows; row++)
        {
            Vectors.AddProducts(this[row], factors, result[row]);
        }

        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FloatMatrix Transpose()
    {
        // In bands, so that each cache line is read once.
        const int Band = 64;
        var result = new FloatMatrix(columns, rows);
        for (int start = 0; start < rows; start += Band)
        {
            for (int column = 0; column < columns; column++)
            {
                Span<float> target = result[column][start..Math.Min(rows, start + Band)];
                for (int offset = 0, from = (start * columns) + column; offset < target.Length; offset++, from += columns)
                {
                    target[offset] = values[from];
                }
            }
        }

        return result;
    }

    /// <summary>This matrix times another; with a context, on its threads.</summary>
    public FloatMatrix Times(FloatMatrix right, OracleContext? context = null)
    {
        Guard.Length(right.Rows, columns, nameof(right));
        return Product(right, right.Columns, context, Tiles.AddCombinations, (row, result) =>
            Products.Combine(row, right, result)
        );
    }

    /// <summary>Adds the product of two matrices to this one, for a loop that keeps its buffers.</summary>
    public void AddProduct(FloatMatrix left, FloatMatrix right)
    {
        Guard.Length(right.Rows, left.Columns, nameof(right));
        Guard.Length(right.Columns, columns, nameof(right));
        int tiled = rows - (rows % Tiles.Height);
        Tiles.AddCombinations(left, right, this, 0, tiled);
        using var rest = new Scratch<float>(columns);
        for (int row = tiled; row < rows; row++)
        {
            Products.Combine(left[row], right, rest.Span);
            Vectors.AddScaled(rest.Span, 1, this[row]);
        }
    }

    /// <summary>This matrix times the transpose of another: every row with every row.</summary>
    public FloatMatrix TimesTransposed(FloatMatrix right, OracleContext? context = null)
    {
        Guard.Length(right.Columns, columns, nameof(right));
        return Product(right, right.Rows, context, Tiles.AddDots, (row, result) => Products.Dots(right, row, result));
    }

    // Whole tiles are shared among the threads, and the rows that are left go one by one.
    private FloatMatrix Product(
        FloatMatrix right,
        int width,
        OracleContext? context,
        Action<FloatMatrix, FloatMatrix, FloatMatrix, int, int> byTiles,
        Action<ReadOnlySpan<float>, Span<float>> byRow
    )
    {
        const int LeastWidth = 16;
        var result = new FloatMatrix(rows, width);
        int tiles = Math.Min(columns, right.Columns) < LeastWidth ? 0 : rows / Tiles.Height;
        int shares = Math.Clamp(context?.Threads ?? 1, 1, Math.Max(1, tiles));
        int Start(int share) => Tiles.Height * (int)((long)tiles * share / shares);
        if (shares == 1)
        {
            byTiles(this, right, result, 0, Start(1));
        }
        else
        {
            Workers.For(shares, context!, share => byTiles(this, right, result, Start(share), Start(share + 1)));
        }

        for (int row = Start(shares); row < rows; row++)
        {
            byRow(this[row], result[row]);
        }

        return result;
    }
}
