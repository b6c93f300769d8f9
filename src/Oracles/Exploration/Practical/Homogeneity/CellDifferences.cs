using System.Runtime.InteropServices;
using Oracles.Numerics;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>Compares the ways of each of a step's cells by their <see cref="Projections"/>.</summary>
internal sealed class CellDifferences(ClusterModel<RealVector> model, int step, OracleContext context)
{
    // On the tuning runs of `alike`, half as many found a tenth fewer of the failures, and four times as many hardly more.
    private const int MostMembers = 512;

    private readonly Clustering<RealVector> _clustering = model[step];
    private readonly StepPool<RealVector> _pool = model.Pool[step];
    private readonly Ways<RealVector> _ways = new(model, step);

    /// <summary>Those in the cells of the clusters that are due.</summary>
    public IEnumerable<Difference> In(bool[] areDue)
    {
        if (!areDue.Contains(true))
        {
            return [];
        }

        // Strangers are never spared, so they would be too many among the ways that are tried most.
        int CellOf(int visit) =>
            _clustering.Of[visit] is var cluster
            && areDue[cluster]
            && (_clustering.Recognises(visit) || !_clustering.IsDistinct(cluster))
                ? _clustering.CellOf[visit]
                : -1;
        RandomStream random = context.Seed.CreateStream();
        return Partition
            .Members(Array.ConvertAll([.. _pool.Samples], CellOf), _clustering.Names.Length)
            .Where(samples => samples.Length >= SplitTest<RealVector>.LeastMembers && Vary(samples))
            .SelectMany(samples => Among(Draw(samples, random)));
    }

    private bool Vary(int[] samples) =>
        Array.Exists(samples, sample => _pool.Observations[sample] != _pool.Observations[samples[0]]);

    // The visits of some of the samples, in random order. The ways take turns, or a common one would crowd out the rest.
    private int[] Draw(int[] samples, RandomStream random)
    {
        int[] visits = Array.ConvertAll(samples, sample => _pool.Samples[sample]);
        random.Shuffle(visits);
        int most = Math.Min(MostMembers, FitSample.MostTested(model, 1));
        if (visits.Length > most)
        {
            Dictionary<Way, int> taken = [];
            int Turn(int visit) => CollectionsMarshal.GetValueRefOrAddDefault(taken, UsualWay(visit), out _)++;
            visits = [.. visits.OrderBy(Turn).Take(most)];
            random.Shuffle(visits);
        }

        return visits;
    }

    // Without a side that is a rare outcome of its pair, as misread observations are, or a reset: all from one share its past.
    private Way UsualWay(int visit)
    {
        Way way = _ways[visit];
        bool isEntered = way is { In: not Origins.None, IsReset: false } && model.IsLikely(step, visit);
        bool isLeft = way.Action != Origins.None && model.IsLikely(step + 1, _pool[visit].Successor);
        return new(isEntered ? way.In : Origins.None, isLeft ? way.Action : Origins.None, way.Out);
    }

    private IEnumerable<Difference> Among(int[] members)
    {
        var groups = new WayGroups(Array.ConvertAll(members, UsualWay), model.ActionCount);
        IEnumerable<FloatMatrix> tables = groups.Freedom == 0 ? [] : Projections.Of(_ways.Observations(members), context);
        foreach ((int place, FloatMatrix table) in tables.Index())
        {
            (int column, double statistic) = groups.Largest(table);
            yield return new(
                step,
                _clustering.Of[members[0]],
                place,
                table.Columns,
                column,
                Statistics.ChiSquareScore(statistic, groups.Freedom),
                Math.Sqrt(Math.Max(0, statistic - groups.Freedom) / members.Length)
            );
        }
    }
}
