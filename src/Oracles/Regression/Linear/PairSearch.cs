using System.Runtime.CompilerServices;
using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>
/// Searches for both decoders of a two-context fit: given one side's cells, the other is a one-context problem.
/// </summary>
internal static class PairSearch
{
    private const double Ridge = 0.02;
    private const int MostOutputs = 32;

    /// <summary>Returns the finished searches of the first side and the second.</summary>
    public static DecoderSearch[] Run(VectorData data, int? states, OracleContext context)
    {
        DecoderSearch[] sides = Workers.Map(2, context, side => new DecoderSearch(
            side == 0 ? data.First : data.Second,
            data.Labels,
            states,
            context.Split("side", side)
        ));
        DecoderSearch first = sides[0];
        DecoderSearch second = sides[1];
        LabelSet labels = data.Labels;
        LabelView View(DecoderSearch own, DecoderSearch other, Cells cells) =>
            LabelView.Given(labels, own.Contexts, other.Contexts, cells);

        bool firstDone = first.IsDone(View(first, second, second.Best.Cells));
        bool secondDone = second.IsDone(View(second, first, first.Best.Cells));
        if (firstDone != secondDone)
        {
            (DecoderSearch open, DecoderSearch done) = firstDone ? (second, first) : (first, second);
            open.Improve(View(open, done, done.Best.Cells), context.Seed);
        }
        else if (!firstDone)
        {
            // A label may depend on the pair and on neither context alone, so start from the moments of both at once.
            second.Improve(
                View(second, first, Start(first, second, labels, context.Seed.Split("start"))),
                context.Seed.Split("pass", 0)
            );
            first.Improve(View(first, second, second.Best.Cells), context.Seed.Split("pass", 1));
            second.Improve(View(second, first, first.Best.Cells), context.Seed.Split("pass", 2));
        }

        return sides;
    }

    /// <summary>Cells for the first side, from the cross-moments Σ (y − ȳ) x₁ x₂ᵀ and its own moments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Cells Start(DecoderSearch first, DecoderSearch second, LabelSet labels, Seed seed)
    {
        WhiteSpace own = first.Subspaces.Spaces[^1];
        WhiteSpace other = second.Subspaces.Spaces[^1];
        var rows = new List<float>(LabelView.Alone(labels, first.Contexts).Moments(own.Rows).Values);
        float[] shrinkage = other.Shrinkage(Ridge);
        for (int output = 0; output < Math.Min(labels.Outputs, MostOutputs); output++)
        {
            (int start, int count) = labels.Runs[labels.RunOf[output]].GetOffsetAndLength(labels.Samples);
            float[] centred = new float[count];
            Array.Fill(centred, (float)(-labels.Nonzero[output].Sum(entry => entry.Value) / count));
            foreach ((int sample, double value) in labels.Nonzero[output])
            {
                centred[sample - start] += (float)value;
            }

            float spread = Vectors.Dot(centred, centred);
            if (spread > 1e-6)
            {
                FloatMatrix left = own.Rows.Pick(first.Contexts.PointOf.AsSpan(start, count)).Transpose().ScaleColumns(centred);
                FloatMatrix right = other.Rows.Pick(second.Contexts.PointOf.AsSpan(start, count)).Transpose();
                rows.AddRange(right.TimesTransposed(left).ScaleRows(row => shrinkage[row] / Math.Sqrt(spread)).Values);
            }
        }

        Cells cells = first.Subspaces.FromMoments(own, new(rows.Count / own.Rank, own.Rank, [.. rows]), Ridge, seed);
        return Discriminant.Rough(own, cells).Cells;
    }
}
