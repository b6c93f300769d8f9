using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// Finds a cluster that is a cloud of states, all entered alike, as the places on a grid are after a start anywhere.
/// Two of its vectors that look alike then lead to two that look alike, but only by the same action. Noise that persists would
/// do so by any two.
/// </summary>
internal static class Carryover
{
    // In deviations. On the tuning runs chance gave under 5, or 6 under Cauchy noise, and clouds that were lost gave over 10.
    private const double Significant = 8;

    // As a correlation. Clusters that are not distinct may have cut a distractor unlike their neighbours, which gave about 0.06.
    private const double LeastIfIndistinct = 0.07;

    // Passages that are compared each with each, and so many from each step. More were not tried.
    private const int MostInBlock = 128;
    private const int MostInStep = 1024;
    private const int MostValues = 1 << 19;

    // The statistic's variance needs four.
    private const int LeastInBlock = 8;

    /// <summary>What it may cost a policy among the recognised visits.</summary>
    public static Loss OfRecognised(ClusterModel<RealVector> model, double[][] reach, OracleContext context)
    {
        Passage[] OutOf(int step) =>
            Passages(model, step, (from, to) => model[step].Recognises(from) && model[step + 1].Recognises(to));
        return Worst(model, _ => true, step => Cost(OutOf(step), reach, leastCorrelation: 0), context);
    }

    /// <summary>The same in the clusters that are not distinct.</summary>
    public static Loss OfIndistinct(ClusterModel<RealVector> model, double[][] reach, OracleContext context)
    {
        Passage[] OutOf(int step) => Passages(model, step, (from, _) => !model[step].IsDistinct(model[step].Of[from]));
        bool HasAny(int step) => model[step].Indistinct > 0;
        return Worst(model, HasAny, step => Cost(OutOf(step), reach, LeastIfIndistinct), context);
    }

    // The passages that the time allows, over all steps.
    private static int Room(ClusterModel<RealVector> model) => MostValues / Math.Max(MostInBlock / 2, model.Pool.Dimension);

    private static Passage[] Passages(ClusterModel<RealVector> model, int step, Func<int, int, bool> serve) =>
        Passage.In(model, step + 1, Math.Min(Room(model), MostInStep), serve);

    private static Loss Worst(ClusterModel<RealVector> model, Func<int, bool> serves, Func<int, Loss> test, OracleContext context)
    {
        int[] steps = [.. Enumerable.Range(1, model.Horizon - 1).Where(serves)];
        context.Seed.CreateStream().Shuffle(steps);
        int count = Math.Min(steps.Length, Math.Max(1, Room(model) / MostInStep));
        return Loss.Worst(Workers.Map(count, context, index => test(steps[index])));
    }

    // All that reaches the clusters that some passages of one step leave, if they show it.
    private static Loss Cost(Passage[] passages, double[][] reach, double leastCorrelation)
    {
        if (!Shows(passages, leastCorrelation))
        {
            return Loss.None;
        }

        int step = passages[0].Step - 1;
        return new(Math.Min(1, passages.Select(passage => passage.From).Distinct().Sum(cluster => reach[step][cluster])), step);
    }

    // Whether one action carries likeness over more than two do.
    private static bool Shows(Passage[] passages, double leastCorrelation)
    {
        int[][] clusters = Array.FindAll(Passage.Groups(passages, passage => passage.From), all => all.Length >= LeastInBlock);
        if (clusters.Length == 0)
        {
            return false;
        }

        FloatMatrix before = Passage.Rows(passages, passage => passage.Before, passage => passage.From, Directions);
        FloatMatrix after = Passage.Rows(passages, passage => passage.After, passage => passage.To, Directions);
        (double sum, double variance, double compared) = (0, 0, 0);
        foreach (int[] block in clusters.SelectMany(Blocks))
        {
            int[] tried = Array.ConvertAll(block, member => passages[member].Pair);
            (double Sum, double Variance) own = Mantel.Of(Likeness(before.Pick(block), after.Pick(block)), tried);
            (sum, variance) = (sum + own.Sum, variance + own.Variance);
            compared += block.Length * (block.Length - 1) / 2;
        }

        return variance > 0 && sum / Math.Sqrt(variance) > Math.Max(Significant, leastCorrelation * Math.Sqrt(compared));
    }

    // Dealt out in turn, since episodes that follow one another often take one action.
    private static IEnumerable<int[]> Blocks(int[] members)
    {
        int count = (members.Length + MostInBlock - 1) / MostInBlock;
        return Enumerable.Range(0, count).Select(block => members.Where((_, place) => place % count == block).ToArray());
    }

    // Centred a second time, since one glitch moves a mean so far that all the rest point one way from it.
    private static FloatMatrix Directions(RealVector[] vectors) => FloatMatrix.Centred(vectors).Units().Centre().Units();

    // For two passages, the product of their cosines before and after.
    private static FloatMatrix Likeness(FloatMatrix before, FloatMatrix after)
    {
        FloatMatrix cosines = before.TimesTransposed(before);

        // Centred vectors point apart a little, by which they would seem alike in both.
        float diagonal = Vectors.Sum(before.SquaredLengths());
        Vectors.Shift(cosines.Values, (diagonal - Vectors.Sum(cosines.Values)) / (before.Rows * (before.Rows - 1)));
        var products = new FloatMatrix(before.Rows, before.Rows);
        Vectors.AddProducts(cosines.Values, after.TimesTransposed(after).Values, products.Values);
        return products;
    }
}
