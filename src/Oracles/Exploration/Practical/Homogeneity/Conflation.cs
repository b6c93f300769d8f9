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

    // The evidence that two clusters are two states. It is high, since the oracle cut them to suit these very ways.
    private const double Significant = 10;

    private readonly Clustering<RealVector> _parted = model[step];
    private readonly Ways<RealVector> _ways = new(model, step);

    private Profile[] Profiles => field ??= _ways.Profiles(model.Counted(step));

    /// <summary>What the worst such cell on either side may cost a policy: all that reaches it.</summary>
    /// <param name="reach">Of each cluster, as <c>[step][cluster]</c>.</param>
    public Loss Beside(double[][] reach)
    {
        int[] seen = new int[_parted.Count];
        int[] shown = Array.FindAll([.. model.Pool[step].Samples], visit => seen[_parted.Of[visit]]++ < Shown);
        return Loss.Worst(
            from other in new[] { step - 1, step + 1 }
            where other >= 1 && other <= model.Horizon && model[other].Occupied > model[other].Indistinct
            from same in TakenForOne(other, shown)
            where Differ(FoundIn(other, same.Key).Intersect(same))
            select new Loss(reach[other][model[other].Names[same.Key]], other)
        );
    }

    // For each distinct cell of another step that recognises several clusters, those.
    private IEnumerable<IGrouping<int, int>> TakenForOne(int other, int[] shown)
    {
        int[] cells = new int[shown.Length];
        bool[] recognised = new bool[shown.Length];
        model[other].Decode(_ways.Observations(shown), cells, recognised);
        return Enumerable
            .Range(0, shown.Length)
            .Where(place => recognised[place] && model[other].IsDistinct(model[other].Names[cells[place]]))
            .CountBy(place => (Cell: cells[place], Cluster: _parted.Of[shown[place]]))
            .Where(each => each.Value >= Shown - 1)
            .GroupBy(each => each.Key.Cell, each => each.Key.Cluster)
            .Where(same => same.Count() > 1);
    }

    // The clusters in which this step's decoder puts a good part of another step's cell.
    private IEnumerable<int> FoundIn(int other, int cell)
    {
        int[] members = Array.FindAll([.. model.Pool[other].Samples], visit => model[other].CellOf[visit] == cell);
        RealVector[] observations = Array.ConvertAll(Statistics.Spaced(Sorted, members), model.Pool[other].ObservationOf);
        return _parted
            .Decoder.Decode(observations)
            .CountBy(cluster => cluster)
            .Where(each => each.Value >= LeastOfEach)
            .Select(each => each.Key);
    }

    private bool Differ(IEnumerable<int> clusters)
    {
        Profile[] profiles = [.. clusters.Select(cluster => Profiles[cluster])];
        bool DiffersFromLater(int first) =>
            profiles[(first + 1)..].Any(later => profiles[first].Difference(later, Profile.Tolerance(context)) > Significant);
        return Enumerable.Range(0, profiles.Length).Any(DiffersFromLater);
    }
}
