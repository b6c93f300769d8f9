using System.Runtime.CompilerServices;
using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>
/// Moves a linear decoder's boundaries to fit the labels, for states that are not round clusters. It maximises the labels'
/// likelihood under a softmax over cells followed by the table, by gradient ascent with momentum.
/// </summary>
internal static class BoundaryFit
{
    private const int Tables = 4;
    private const int StepsPerTable = 30;

    // The length of a step under the first table; later ones fall to nothing.
    private const float FirstStep = 0.06f;
    private const float Momentum = 0.8f;

    // A discriminant's scores are so steep that almost no point would have a gradient.
    private const float StartingNorm = 4;

    public static (Affine Scores, Cells Cells) Run(WhiteSpace space, Affine start, LabelView view, CancellationToken cancellation)
    {
        FloatMatrix points = space.Points;
        int cells = start.Biases.Length;
        float shrink = Math.Min(1, StartingNorm * MathF.Sqrt(cells / Vectors.Dot(start.Weights.Values, start.Weights.Values)));
        var scores = new Affine(start.Weights.ScaleRows(_ => shrink), Array.ConvertAll(start.Biases, bias => bias * shrink));
        var momentum = new Affine(new FloatMatrix(cells, points.Rows), new float[cells]);
        int[] cellOf = new int[points.Columns];
        for (int table = 0; ; table++)
        {
            Partition.ArgMax(scores.Weights, scores.Biases, points, cellOf);
            if (table == Tables)
            {
                return (scores, new(cellOf, cells));
            }

            FloatMatrix likelihoods = view.LogLikelihoods(new(cellOf, cells)).Transpose();
            Vectors.ExponentiateColumns(likelihoods);
            for (int step = 0; step < StepsPerTable; step++)
            {
                cancellation.ThrowIfCancellationRequested();
                FloatMatrix pull = Pull(scores, points, likelihoods);
                FloatMatrix gradient = pull.TimesTransposed(points);

                // A standard normal prior on the weights; and steps of a fixed length, since few points may carry any
                // information.
                Vectors.AddScaled(scores.Weights.Values, -1, gradient.Values);
                float[] biasGradient = [.. Enumerable.Range(0, cells).Select(cell => Vectors.Sum(pull[cell]))];
                float squares = Vectors.Dot(gradient.Values, gradient.Values) + Vectors.Dot(biasGradient, biasGradient);
                float rate = FirstStep * (Tables - table) / Tables / MathF.Sqrt(squares + 1e-12f);
                Advance(scores.Weights.Values, momentum.Weights.Values, gradient.Values, rate);
                Advance(scores.Biases, momentum.Biases, biasGradient, rate);
            }
        }
    }

    private static void Advance(float[] values, float[] momentum, float[] gradient, float rate)
    {
        Vectors.Scale(momentum, Momentum);
        Vectors.AddScaled(gradient, rate, momentum);
        Vectors.AddScaled(momentum, 1, values);
    }

    // The gradient with respect to each point's scores: its cell's posterior given its labels, less its prior.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static FloatMatrix Pull(Affine scores, FloatMatrix points, FloatMatrix likelihoods)
    {
        FloatMatrix pull = scores.Weights.Times(points);
        for (int cell = 0; cell < pull.Rows; cell++)
        {
            Vectors.Shift(pull[cell], scores.Biases[cell]);
        }

        Vectors.ExponentiateColumns(pull);
        for (int point = 0; point < pull.Columns; point++)
        {
            float prior = 0;
            float posterior = 1e-30f;
            for (int cell = 0; cell < pull.Rows; cell++)
            {
                prior += pull[cell, point];
                posterior += pull[cell, point] * likelihoods[cell, point];
            }

            for (int cell = 0; cell < pull.Rows; cell++)
            {
                pull[cell, point] *= (likelihoods[cell, point] / posterior) - (1 / prior);
            }
        }

        return pull;
    }
}
