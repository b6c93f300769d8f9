using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// Finds a distinct cell that holds two states which the step before or after has parted. It recognises the members of both,
/// and that step's decoder finds both in it. Its own ways may not show that, since it spares most of its visits.
/// </summary>
/// <param name="model">The clusters and the pool.</param>
/// <param name="step">The step that may have parted two states.</param>
/// <param name="context">The tolerance.</param>
internal sealed class Conflation(ClusterModel<RealVector> model, int step, OracleContext context)
{
    // Of each cluster. All but one must be recognised in the cell.
    private const int Shown = 4;

    // Of the cell, of which each state must have so many. Misread observations gave fewer on the overlapping tuning runs.
    private const int Sorted = 64;
    private const int LeastOfEach = 10;

    // The evidence that two clusters are two states. It is high, since the oracle cut them to suit these very ways. Not tuned.
    private const double Significant = 10;

    private readonly Clustering<RealVector> _parted = model[step];
    private readonly Ways<RealVector> _ways = new(model, step);
    private int[]? _shown;

    private Profile[] Profiles => field ??= _ways.Profiles(model.Counted(step));

    /// <summary>What the worst such cell on either side may cost a policy: all that reaches it.</summary>
    /// <param name="reach">Of each cluster, as <c>[step][cluster]</c>.</param>
    public Loss Beside(double[][] reach)
    {
        List<Loss> losses = [];
        foreach (int other in Array.FindAll([step - 1, step + 1], HasDistinct))
        {
            int[][] takenFor = Partition.Members(Homes(model[other]), model[other].Names.Length);
            for (int cell = 0; cell < takenFor.Length; cell++)
            {
                if (takenFor[cell].Length > 1 && Differ(FoundIn(other, cell, takenFor[cell])))
                {
                    losses.Add(new(reach[other][model[other].Names[cell]], other));
                }
            }
        }

        return Loss.Worst(losses);
    }

    private bool HasDistinct(int other) => other >= 1 && other <= model.Horizon && model[other].Distinct > 0;

    private int[] FirstOfEach()
    {
        int[] seen = new int[_parted.Count];
        return Array.FindAll([.. model.Pool[step].Samples], visit => seen[_parted.Of[visit]]++ < Shown);
    }

    // For each cluster, the distinct cell of another step that recognises it; -1 if none does.
    private int[] Homes(Clustering<RealVector> other)
    {
        int[] shown = _shown ??= FirstOfEach();
        int[] cells = new int[shown.Length];
        bool[] recognised = new bool[shown.Length];
        other.Decode(_ways.Observations(shown), cells, recognised);
        int Home(int[] places)
        {
            int[] known = Array.ConvertAll(Array.FindAll(places, place => recognised[place]), place => cells[place]);
            int first = Array.FindIndex(known, cell => known.AsSpan().Count(cell) >= Shown - 1);
            return first >= 0 && other.IsDistinct(other.Names[known[first]]) ? known[first] : -1;
        }

        return Array.ConvertAll(Partition.Members(Array.ConvertAll(shown, visit => _parted.Of[visit]), _parted.Count), Home);
    }

    // Those of some clusters in which this step's decoder puts a good part of another step's cell.
    private int[] FoundIn(int other, int cell, int[] clusters)
    {
        int[] members = Array.FindAll([.. model.Pool[other].Samples], visit => model[other].CellOf[visit] == cell);
        RealVector[] observations = Array.ConvertAll(Statistics.Spaced(Sorted, members), model.Pool[other].ObservationOf);
        int[] sorted = _parted.Decoder.Decode(observations);
        return Array.FindAll(clusters, cluster => sorted.AsSpan().Count(cluster) >= LeastOfEach);
    }

    private bool Differ(int[] clusters)
    {
        bool AreTwo(int first, int second) =>
            first < second && Profiles[first].Difference(Profiles[second], Profile.Tolerance(context)) > Significant;
        return clusters.Any(first => clusters.Any(second => AreTwo(first, second)));
    }
}
