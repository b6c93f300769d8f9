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
        return ByRow(right.Columns, context, (source, result) => Products.Combine(source, right, result));
    }

    /// <summary>This matrix times the transpose of another: every row with every row.</summary>
    public FloatMatrix TimesTransposed(FloatMatrix right, OracleContext? context = null) =>
        ByRow(right.Rows, context, (source, result) => Products.Dots(right, source, result));

    private FloatMatrix ByRow(int width, OracleContext? context, Action<ReadOnlySpan<float>, Span<float>> compute)
    {
        const int MostShares = 8;
        var result = new FloatMatrix(rows, width);
        int shares = context is null ? 1 : Math.Min(rows, MostShares);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Share(int share)
        {
            for (int row = (int)((long)rows * share / shares), end = (int)((long)rows * (share + 1) / shares); row < end; row++)
            {
                compute(this[row], result[row]);
            }
        }

        if (context is null)
        {
            Share(0);
        }
        else
        {
            Workers.For(shares, context, Share);
        }

        return result;
    }
}
