using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace Oracles.Numerics;

/// <summary>Eigenvalues in falling order, with their unit eigenvectors as rows.</summary>
internal sealed record Spectrum(double[] Values, FloatMatrix Directions)
{
    /// <summary>The whole spectrum of a small symmetric matrix.</summary>
    public static Spectrum Of(FloatMatrix symmetric)
    {
        int size = symmetric.Rows;
        var factors = symmetric.ToDouble().Evd(Symmetricity.Symmetric);
        var spectrum = new Spectrum(new double[size], new FloatMatrix(size, size));
        for (int rank = 0; rank < size; rank++)
        {
            spectrum.Values[rank] = factors.EigenValues[size - 1 - rank].Real;
            for (int column = 0; column < size; column++)
            {
                spectrum.Directions[rank, column] = (float)factors.EigenVectors.At(column, size - 1 - rank);
            }
        }

        return spectrum;
    }

    /// <summary>
    /// Orthonormal rows that nearly span the leading principal components of centred samples (rows), by subspace
    /// iteration: linear in the dimension, where a full decomposition is cubic.
    /// </summary>
    public static FloatMatrix LeadingSubspace(FloatMatrix samples, int rank, OracleContext context)
    {
        const int Iterations = 2;
        const int MostValues = 1 << 22;
        samples = samples.Spaced(Math.Clamp(MostValues / samples.Columns, 512, 4096));
        RandomStream random = context.Seed.CreateStream();
        var basis = new FloatMatrix(rank, samples.Columns);
        float[] norms = samples.SquaredLengths();
        for (int row = 0; row < rank; row++)
        {
            // Outlying samples point at rare clusters, whose eigenvalues are too small to converge quickly.
            int sample = row % 2 == 0 ? Vectors.IndexOfMax(norms) : random.Next(norms.Length);
            norms[sample] = 0;
            samples[sample].CopyTo(basis[row]);
        }

        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            Orthonormalise(basis);
            basis = samples.TimesTransposed(basis, context).Transpose().Times(samples, context);
        }

        Orthonormalise(basis);
        return basis;
    }

    /// <summary>Centres samples (columns) and gives them covariance I, turning them as little as that allows.</summary>
    public static FloatMatrix Whiten(FloatMatrix samples)
    {
        FloatMatrix centred = samples.Top(samples.Rows);
        for (int row = 0; row < centred.Rows; row++)
        {
            Vectors.Shift(centred[row], -Vectors.Sum(centred[row]) / centred.Columns);
        }

        (double[] values, FloatMatrix directions) = Of(centred.TimesTransposed(centred));
        return directions
            .Transpose()
            .Times(
                directions.ScaleRows(row => Math.Sqrt(centred.Columns / (Math.Max(0, values[row]) + (1e-4 * values[0]) + 1e-20)))
            )
            .Times(centred);
    }

    /// <summary>Gram–Schmidt, twice over for accuracy. A row that depends on earlier ones becomes zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Orthonormalise(FloatMatrix rows)
    {
        for (int row = 0; row < rows.Rows; row++)
        {
            Span<float> current = rows[row];
            float before = Vectors.Dot(current, current);
            for (int earlier = 0; earlier < 2 * row; earlier++)
            {
                Vectors.AddScaled(rows[earlier % row], -Vectors.Dot(rows[earlier % row], current), current);
            }

            float after = Vectors.Dot(current, current);
            Vectors.Scale(current, after > 1e-8f * before ? 1 / MathF.Sqrt(after) : 0);
        }
    }
}
