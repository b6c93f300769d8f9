using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>
/// Finds cells that are two blobs, without labels. In many noisy coordinates no distance between two points shows that, but the
/// direction in which the cell is longest does.
/// </summary>
internal static class Bisection
{
    // In fewer coordinates the distances between points do as well, unless those were whitened.
    private const int LeastCoordinates = 64;
    private const int LeastMembers = 4;
    private const int Iterations = 4;

    // How far beyond √points + √dimension, the longest that noise makes a cell, in deviations of one coordinate.
    private const double BeyondNoise = 2;

    // Whitened, a cell's variance is so high only along a line that most cells lack. A distractor's is one that they share.
    private const double LeastIfWhite = 2;

    // A large cell has mostly been whitened away itself. It is enough that it varies so many times as much as the rest do, which
    // leaves it only a little longer than wide, and takes more iterations to see. These part two thirds of the points, and
    // not three quarters. Checked on the bandits and twins among the tuning runs of `shapes`.
    private const double TimesTheRest = 6;
    private const int IterationsIfLarge = 16;

    /// <summary>The blobs, with each cut in two if it is longer than noise would be, and has a gap along that length.</summary>
    public static Blobs Of(Blobs blobs)
    {
        if (blobs.Points.Columns < LeastCoordinates && !blobs.IsWhite)
        {
            return blobs;
        }

        int[] cellOf = [.. blobs.Cells.Of];
        int count = blobs.Count;
        foreach ((int cell, int[] members) in blobs.Cells.Members().Index())
        {
            if (members.Length >= LeastMembers && Cut(blobs, cell, members) is > 0 and int cut)
            {
                Array.ForEach(members[..cut], point => cellOf[point] = count);
                count++;
            }
        }

        return count == blobs.Count ? blobs : blobs.With(new(cellOf, count));
    }

    // Sorts the members along the cell, and returns how many lie before the gap; 0 if there is none.
    private static int Cut(Blobs blobs, int cell, int[] members)
    {
        float[] positions = Positions(blobs, cell, members);
        Array.Sort(positions, members);
        int cut = KMeans.BestCut(positions);
        int rest = members.Length - cut;
        double low = Vectors.Sum(positions.AsSpan(..cut)) / cut;
        double high = Vectors.Sum(positions.AsSpan(cut..)) / rest;
        double within = (Vectors.Dot(positions, positions) - (cut * low * low) - (rest * high * high)) / members.Length;
        if (Math.Pow(high - low, 2) <= Blobs.Apart * within)
        {
            return 0;
        }

        float[] between = Sum(blobs, cell, members, [.. members.Select((_, rank) => rank < cut ? -1f / cut : 1f / rest)]);
        double length = Vectors.Dot(between, between) * cut * rest / members.Length;
        double noise = Math.Sqrt(members.Length - 1) + Math.Sqrt(blobs.Dimension) + BeyondNoise;
        double least = Math.Max(noise * noise, blobs.IsWhite ? LeastVariance(blobs, members.Length) * members.Length : 0);
        return length > least * blobs.Spread / blobs.Dimension ? cut : 0;
    }

    // Along any line the cell's and the rest's average to 1.
    private static double LeastVariance(Blobs blobs, int members)
    {
        double share = (double)members / blobs.Points.Rows;
        return blobs.Points.Rows - members < blobs.Points.Columns
            ? LeastIfWhite
            : Math.Min(LeastIfWhite, TimesTheRest / (1 + ((TimesTheRest - 1) * share)));
    }

    // The power method, from the farthest member. A point's product with itself is left out: it is mostly noise, and large.
    private static float[] Positions(Blobs blobs, int cell, int[] members)
    {
        float[] lengths = Array.ConvertAll(members, point => blobs.Offsets[point] * (members.Length - 1) / members.Length);
        float[] weights = new float[members.Length];
        weights[Vectors.IndexOfMax(lengths)] = 1;
        int iterations = blobs.IsWhite && LeastVariance(blobs, members.Length) < LeastIfWhite ? IterationsIfLarge : Iterations;
        for (int iteration = 0; iteration < iterations; iteration++)
        {
            float[] direction = Sum(blobs, cell, members, weights);
            for (int member = 0; member < members.Length; member++)
            {
                weights[member] = Vectors.Dot(blobs.Points[members[member]], direction) - (weights[member] * lengths[member]);
            }

            Vectors.Shift(weights, -Vectors.Sum(weights) / members.Length);
            Vectors.Scale(weights, 1 / MathF.Sqrt(Vectors.Dot(weights, weights) + 1e-30f));
        }

        return weights;
    }

    // Σ weight · (point − centre).
    private static float[] Sum(Blobs blobs, int cell, int[] members, float[] weights)
    {
        float[] sum = new float[blobs.Points.Columns];
        Vectors.AddScaled(blobs.Centres[cell], -Vectors.Sum(weights), sum);
        for (int member = 0; member < members.Length; member++)
        {
            // The power method starts from one member.
            if (weights[member] != 0)
            {
                Vectors.AddScaled(blobs.Points[members[member]], weights[member], sum);
            }
        }

        return sum;
    }
}
