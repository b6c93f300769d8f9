using Oracles.Numerics;
using Oracles.Sampling;

namespace Oracles.Planning;

/// <summary>
/// The tabular MDP that a run has learned: each step's clusters, and the pooled transitions counted between them.
/// </summary>
internal sealed class ClusterModel<T>
{
    // Fewer visits are added sooner than they are shared out. Checked on the lock, whose batches mostly have under 300.
    private const int LeastShared = 512;

    private readonly Clustering<T>[] _clusterings;

    public ClusterModel(int horizon, int actionCount)
    {
        Pool = new(horizon);
        ActionCount = actionCount;
        _clusterings =
        [
            Clustering<T>.OfStart(),
            .. Enumerable.Range(1, horizon).Select(_ => new Clustering<T>(new SingleCell<T>())),
        ];
        Counts = [.. Enumerable.Range(0, horizon).Select(Empty)];
    }

    private ClusterModel(ClusterModel<T> joined)
    {
        (Pool, ActionCount) = (joined.Pool, joined.ActionCount);
        _clusterings = Array.ConvertAll(joined._clusterings, clustering => clustering.Ungrouped());
        Counts = joined.CellCounts();
    }

    public Pool<T> Pool { get; }

    public int Horizon => Pool.Horizon;

    public int ActionCount { get; }

    /// <summary>The transitions out of each step from 0.</summary>
    public TransitionCounts[] Counts { get; }

    /// <summary>Whether the clusters are to be controlled states, as PPE's are, whatever else the oracle tells apart.</summary>
    public bool IsControlled { get; set; }

    /// <summary>Whether the cells carry distractors that persist. Only a model that <see cref="IsControlled"/> says.</summary>
    public bool HasDistractors { get; set; }

    /// <summary>The clusters of all steps from 1 that have visits.</summary>
    public int Occupied => _clusterings.Skip(1).Sum(clustering => clustering.Occupied);

    /// <summary>On average over the steps from 1, rounded down.</summary>
    public int CellsForEachCluster =>
        _clusterings[1..].Sum(step => step.Names.Length) / _clusterings[1..].Sum(step => step.Count);

    /// <summary>Whether most of the occupied clusters of all steps are distinct.</summary>
    public bool AreMostlyDistinct => _clusterings.Sum(clustering => clustering.DistinctLead) > 0;

    public TransitionTable[] Tables => Array.ConvertAll(Counts, counts => counts.Table);

    /// <summary>The cluster of each cell, as <c>[step][cell]</c> from step 0.</summary>
    public int[][] Names => Array.ConvertAll(_clusterings, clustering => clustering.Names);

    /// <summary>The decoders of the steps from 1.</summary>
    public ICellDecoder<T>[] Decoders => Array.ConvertAll(_clusterings[1..], clustering => clustering.Decoder);

    public Clustering<T> this[int step] => _clusterings[step];

    /// <summary>Whether a bound on states, if there is one, has room for the clusters of every step.</summary>
    public bool IsWithin(int? bound) => !Array.Exists(_clusterings, clustering => clustering.Occupied > bound);

    /// <summary>Whether the clusters can stand for states as they are: mostly distinct, and within the bound.</summary>
    public bool ArePlain(int? bound) => AreMostlyDistinct && IsWithin(bound);

    /// <summary>The same with each cell a cluster. It shares the pool, and is out of date once that changes.</summary>
    public ClusterModel<T> OfCells() => new(this);

    /// <summary>The pair that led to a visit; <see cref="Origins.None"/> if that was not kept.</summary>
    public int PairInto(int step, int visit) => PairInto(step, Pool[step][visit]);

    /// <inheritdoc cref="PairInto(int, int)"/>
    public int PairInto(int step, in Arrival arrival) =>
        arrival.Origin < 0 ? Origins.None : (this[step - 1].Of[arrival.Origin] * Counts[step - 1].Actions) + arrival.Action;

    /// <summary>Whether the pair that led to a visit often leads to its cluster.</summary>
    public bool IsLikely(int step, int visit)
    {
        TransitionCounts counts = Counts[step - 1];
        int pair = PairInto(step, visit);
        return counts.Arrivals(pair, this[step].Of[visit]) >= TransitionCounts.LikelyChance * counts.Tries[pair];
    }

    /// <summary>Whether a cluster's members are the same whatever policy led there: it is distinct, or no action has.</summary>
    public bool IgnoresRollIn(int step, int cluster) => step <= 1 || this[step].IsDistinct(cluster);

    /// <summary>The observations of each cluster of a step.</summary>
    public ILookup<int, T> Members(int step) =>
        Pool[step].Samples.ToArray().ToLookup(visit => this[step].Of[visit], Pool[step].ObservationOf);

    public void Add(Batch<T> batch, int dimension, OracleContext context)
    {
        int[] counted = Array.ConvertAll(_clusterings, clustering => clustering.Of.Length);
        context = batch.Count < LeastShared ? context with { Threads = 1 } : context;
        Pool.Add(batch, dimension, context);
        OracleContext each = context with { Threads = Math.Max(1, context.Threads / Horizon) };
        Workers.For(Horizon, context, before => this[before + 1].Extend(Pool[before + 1], each));
        Workers.For(Horizon, context, before =>
            Count(Counts[before], before + 1, this[before].Of, this[before + 1].Of, counted[before + 1])
        );
    }

    /// <summary>A step's clusters as they are.</summary>
    public CountedStep<T> Counted(int step) => new(this[step], Counts[step - 1], Counts.ElementAtOrDefault(step));

    /// <summary>Counts the transitions that a step would have with other clusters.</summary>
    public CountedStep<T> Counted(int step, Clustering<T> clustering)
    {
        TransitionCounts Between(Clustering<T> from, int into, Clustering<T> to) =>
            Count(new(from.Count, Counts[into - 1].Actions, to.Count), into, from.Of, to.Of);
        return new(
            clustering,
            Between(this[step - 1], step, clustering),
            step < Horizon ? Between(clustering, step + 1, this[step + 1]) : null
        );
    }

    /// <summary>Gives a step new clusters.</summary>
    public void Replace(int step, Clustering<T> clustering) => Replace(step, Counted(step, clustering));

    /// <summary>The same, where their transitions have been counted.</summary>
    public void Replace(int step, CountedStep<T> counted)
    {
        _clusterings[step] = counted.Clustering;
        Counts[step - 1] = counted.Into;
        if (counted.OutOf is not null)
        {
            Counts[step] = counted.OutOf;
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

    /// <summary>Forgets the transitions that resets made.</summary>
    public void ForgetResets()
    {
        foreach (int step in Enumerable.Range(1, Horizon).Where(step => Pool[step - 1].ResetTo.Count > 0))
        {
            Array.ForEach(Pool.AfterResets(step), visit => Pool.Unlink(step, visit));
            Pool[step - 1].ResetTo.Clear();
            Replace(step, this[step]);
        }
    }

    /// <summary>The transitions between cells, out of each step from 0.</summary>
    public TransitionCounts[] CellCounts() => [.. Enumerable.Range(0, Horizon).Select(CellCounts)];

    /// <summary>The transitions out of a step between cells, where a cluster may be several.</summary>
    public TransitionCounts CellCounts(int step)
    {
        Clustering<T> from = this[step];
        Clustering<T> to = this[step + 1];
        return from.HasUnions || to.HasUnions ? Count(EmptyOfCells(step), step + 1, from.CellOf, to.CellOf) : Counts[step];
    }

    /// <summary>The same in two halves, which take turns at the tries of each pair.</summary>
    public TransitionCounts[] CellHalves(int step)
    {
        TransitionCounts[] halves = [EmptyOfCells(step), EmptyOfCells(step)];
        for (int visit = 0; visit < Pool[step + 1].Count; visit++)
        {
            if (Pool[step + 1][visit] is { Origin: >= 0 } arrival)
            {
                int pair = (this[step].CellOf[arrival.Origin] * Counts[step].Actions) + arrival.Action;
                halves[halves[0].Tries[pair] - halves[1].Tries[pair]].Add(pair, this[step + 1].CellOf[visit]);
            }
        }

        return halves;
    }

    /// <summary>The transitions from the clusters before a step into its cells.</summary>
    public TransitionCounts IntoCells(int step)
    {
        Clustering<T> from = this[step - 1];
        Clustering<T> to = this[step];
        return Count(new(from.Count, Counts[step - 1].Actions, to.Names.Length), step, from.Of, to.CellOf);
    }

    /// <summary>No counts, in the shape of those out of a step.</summary>
    public TransitionCounts Empty(int step) => new(this[step].Count, step == 0 ? 1 : ActionCount, this[step + 1].Count);

    private TransitionCounts EmptyOfCells(int step) =>
        new(this[step].Names.Length, Counts[step].Actions, this[step + 1].Names.Length);

    // Adds the transitions into a step's visits from one on, given what the visits on either side are called.
    private TransitionCounts Count(TransitionCounts counts, int into, ReadOnlySpan<int> from, ReadOnlySpan<int> to, int first = 0)
    {
        ReadOnlySpan<Arrival> visits = Pool[into].Visits;
        for (int visit = first; visit < visits.Length; visit++)
        {
            if (visits[visit].Origin >= 0)
            {
                counts.Add((from[visits[visit].Origin] * counts.Actions) + visits[visit].Action, to[visit]);
            }
        }

        return counts;
    }
}
