using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>Follows a state from step to step by its looks. Its <em>lineage</em> is the clusters that it has there.</summary>
internal static class Lineages
{
    /// <summary>A number for each cluster's, as <c>[step][cluster]</c> from step 0.</summary>
    public static int[][] Of<T>(ClusterModel<T> model)
    {
        int[] offsets = TransitionTable.Offsets(model.Tables);
        int[][] lineages = new int[model.Horizon + 1][];
        for (int step = 0; step < lineages.Length; step++)
        {
            lineages[step] = [.. Enumerable.Range(offsets[step], model[step].Count)];

            // Only vectors are sure to be of one form at every step, and so fit for another step's decoder.
            if (step > 1 && model.Pool.Dimension >= 0 && model[step].AreMostlyDistinct)
            {
                Inherit(model, step, lineages);
            }
        }

        return lineages;
    }

    // A cluster carries on the one in which the decoder of the step before recognises its first member.
    private static void Inherit<T>(ClusterModel<T> model, int step, int[][] lineages)
    {
        Clustering<T> own = model[step];
        Clustering<T> before = model[step - 1];
        StepPool<T> pool = model.Pool[step];
        int[] members = [.. pool.Samples.ToArray().Where(own.Recognises).DistinctBy(visit => own.Of[visit])];
        int[] cells = new int[members.Length];
        bool[] recognised = new bool[members.Length];
        before.Decode(Array.ConvertAll(members, pool.ObservationOf), cells, recognised);
        for (int member = 0; member < members.Length; member++)
        {
            if (recognised[member])
            {
                lineages[step][own.Of[members[member]]] = lineages[step - 1][before.Names[cells[member]]];
            }
        }
    }
}
