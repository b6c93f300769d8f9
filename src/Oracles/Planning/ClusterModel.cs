using Oracles.Numerics;
using Oracles.Sampling;

namespace Oracles.Planning;

/// <summary>
/// The tabular MDP that a run has learned: each step's clusters, and the pooled transitions counted between them.
/// </summary>
internal sealed class ClusterModel<T>
{
    private readonly Clustering<T>[] _clusterings;

    public ClusterModel(int horizon, int actionCount)
    {
        (Pool, ActionCount) = (new(horizon), actionCount);
        _clusterings =
        [
            Clustering<T>.OfStart(),
            .. Enumerable.Range(1, horizon).Select(_ => new Clustering<T>(new SingleCell<T>())),
        ];
        Counts = [.. Enumerable.Range(0, horizon).Select(Empty)];
    }

    public Pool<T> Pool { get; }

    public int Horizon => Pool.Horizon;

    public int ActionCount { get; }

    /// <summary>The transitions out of each step from 0.</summary>
    public TransitionCounts[] Counts { get; }

    public TransitionTable[] Tables => Array.ConvertAll(Counts, counts => counts.Table);

    /// <summary>The decoders of the steps from 1.</summary>
    public ICellDecoder<T>[] Decoders => Array.ConvertAll(_clusterings[1..], clustering => clustering.Decoder);

    public Clustering<T> this[int step] => _clusterings[step];

    /// <summary>The pair that led to a visit; <see cref="Origins.None"/> if that was not kept.</summary>
    public int PairInto(int step, int visit) => PairInto(step, Pool[step][visit]);

    /// <inheritdoc cref="PairInto(int, int)"/>
    public int PairInto(int step, in Arrival arrival) =>
        arrival.Origin < 0 ? Origins.None : (this[step - 1].Of[arrival.Origin] * Counts[step - 1].Actions) + arrival.Action;

    /// <summary>The observations of each cluster of a step.</summary>
    public ILookup<int, T> Members(int step) =>
        Pool[step].Samples.ToArray().ToLookup(visit => this[step].Of[visit], Pool[step].ObservationOf);

    public void Add(Batch<T> batch, int dimension, OracleContext context)
    {
        int[] counted = Array.ConvertAll(_clusterings, clustering => clustering.Of.Length);
        Pool.Add(batch, dimension, context);
        OracleContext each = context with { Threads = Math.Max(1, context.Threads / Horizon) };
        Workers.For(Horizon, context, before => this[before + 1].Extend(Pool[before + 1], each));
        Workers.For(Horizon, context, before => Count(before + 1, counted[before + 1]));
    }

    /// <summary>Gives a step new clusters, and counts the transitions on both sides again.</summary>
    public void Replace(int step, Clustering<T> clustering)
    {
        _clusterings[step] = clustering;
        for (int into = step; into <= Math.Min(Horizon, step + 1); into++)
        {
            Counts[into - 1] = Empty(into - 1);
            Count(into, 0);
        }
    }

    /// <summary>
    /// Forgets the transitions through some of a step's visits. A pair that led to one also loses its later tries, which would
    /// else lean towards its other outcomes.
    /// </summary>
    public void Forget(int step, Func<int, bool> isDoubtful)
    {
        var pairs = new HashSet<int>();
        for (int visit = 0; visit < Pool[step].Count; visit++)
        {
            bool forgets = isDoubtful(visit);
            if (forgets && Pool[step][visit].Successor is >= 0 and int next)
            {
                Pool.Unlink(step + 1, next);
            }

            if (PairInto(step, visit) is >= 0 and int pair && (forgets || pairs.Contains(pair)))
            {
                pairs.Add(pair);
                Pool.Unlink(step, visit);
            }
        }

        Replace(step, this[step]);
    }

    /// <summary>How much a step's clusters have to do with those on either side, as a log-likelihood beyond chance.</summary>
    public double Dependence(int step) => Counts[step - 1].Dependence() + (step < Horizon ? Counts[step].Dependence() : 0);

    /// <summary>The transitions out of a step between cells, where a cluster may be several.</summary>
    public TransitionCounts CellCounts(int step)
    {
        (Clustering<T> from, Clustering<T> to) = (this[step], this[step + 1]);
        if (!from.HasUnions && !to.HasUnions)
        {
            return Counts[step];
        }

        var counts = new TransitionCounts(from.Names.Length, Counts[step].Actions, to.Names.Length);
        ReadOnlySpan<Arrival> visits = Pool[step + 1].Visits;
        for (int visit = 0; visit < visits.Length; visit++)
        {
            if (visits[visit].Origin >= 0)
            {
                counts.Add((from.CellOf[visits[visit].Origin] * counts.Actions) + visits[visit].Action, to.CellOf[visit]);
            }
        }

        return counts;
    }

    /// <summary>No counts, in the shape of those out of a step.</summary>
    public TransitionCounts Empty(int step) => new(this[step].Count, step == 0 ? 1 : ActionCount, this[step + 1].Count);

    private void Count(int into, int first)
    {
        ReadOnlySpan<Arrival> visits = Pool[into].Visits;
        ReadOnlySpan<int> before = this[into - 1].Of,
            clusters = this[into].Of;
        TransitionCounts counts = Counts[into - 1];
        for (int visit = first; visit < visits.Length; visit++)
        {
            if (visits[visit].Origin >= 0)
            {
                counts.Add((before[visits[visit].Origin] * counts.Actions) + visits[visit].Action, clusters[visit]);
            }
        }
    }
}
