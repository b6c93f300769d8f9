using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>
/// The fit where the labels only name the values of a table, one each. The table would say nothing new of those, and nothing at
/// all of others. So every context goes to the nearest value.
/// </summary>
internal static class NamedValues
{
    /// <summary>That fit; null if the labels are otherwise, or if rounding would confuse two of the values.</summary>
    public static Candidate? Nearest(ContextSet contexts, LabelSet labels)
    {
        int[] all = [.. Enumerable.Range(0, contexts.Count)];
        int Named((int Sample, double Value)[] label) =>
            label.Select(entry => contexts.PointOf[entry.Sample]).Distinct().Take(2).ToArray() is [int only] ? only : -1;
        if (labels.Outputs != all.Length || !labels.Nonzero.Select(Named).Order().SequenceEqual(all))
        {
            return null;
        }

        LinearDecoder decoder = contexts.Decoder(new(contexts.Centred, KMeans.Biases(contexts.Centred)));
        bool isExact = decoder.Decode([.. contexts.Points]).SequenceEqual(all);
        return isExact ? new(decoder, new(all, all.Length), IsSeparated: true) : null;
    }
}
