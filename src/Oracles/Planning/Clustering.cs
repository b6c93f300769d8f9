using System.Runtime.InteropServices;
using Oracles.Numerics;
using Oracles.Sampling;

namespace Oracles.Planning;

/// <summary>What a decoder says of an observation.</summary>
internal readonly record struct Reading(int Cell, bool IsRecognised);

/// <summary>A step's decoder, and what it says of the pooled visits.</summary>
internal sealed class Clustering<T>
{
    private const int Chunk = 256;

    private readonly ICellDecoder<T> _inner;
    private readonly List<int> _cells;
    private readonly List<int> _clusters = [];
    private readonly List<bool> _recognised = [];
    private readonly int[] _strangers;
    private readonly bool[] _doubted;

    /// <summary>Makes one that has no visits yet.</summary>
    /// <param name="cells">Decodes cells.</param>
    /// <param name="names">The cluster of each cell; null if each is one.</param>
    /// <param name="doubtsUnions">Whether no visit counts as recognised in a cluster of several cells.</param>
    public Clustering(ICellDecoder<T> cells, int[]? names = null, bool doubtsUnions = false)
    {
        _inner = cells;
        Names = names ?? [.. Enumerable.Range(0, cells.Cells)];
        Decoder = names is null ? cells : new MergedDecoder<T>(cells, names);
        Sizes = new int[Decoder.Cells];
        _strangers = new int[Decoder.Cells];
        _doubted = new bool[Decoder.Cells];
        _cells = HasUnions ? [] : _clusters;
        for (int cluster = 0; cluster < Count; cluster++)
        {
            _doubted[cluster] = doubtsUnions && Names.AsSpan().Count(cluster) > 1;
        }
    }

    public ICellDecoder<T> Decoder { get; }

    /// <summary>The cluster of each cell.</summary>
    public int[] Names { get; }

    /// <summary>Each visit's cell.</summary>
    public ReadOnlySpan<int> CellOf => CollectionsMarshal.AsSpan(_cells);

    /// <summary>Each visit's cluster.</summary>
    public ReadOnlySpan<int> Of => CollectionsMarshal.AsSpan(_clusters);

    public int Count => Sizes.Length;

    /// <summary>The visits in each cluster. A cluster may have none.</summary>
    public int[] Sizes { get; }

    public int Occupied => Count - Sizes.AsSpan().Count(0);

    /// <summary>The number of clusters that are not distinct.</summary>
    public int Indistinct => Enumerable.Range(0, Count).Count(cluster => !IsDistinct(cluster));

    /// <summary>The number of occupied clusters that are.</summary>
    public int Distinct => Occupied - Indistinct;

    /// <summary>By how many the occupied clusters that are distinct outnumber the others.</summary>
    public int DistinctLead => Occupied - (2 * Indistinct);

    public bool AreMostlyDistinct => DistinctLead > 0;

    /// <summary>Whether some cluster is several cells.</summary>
    public bool HasUnions => Count < Names.Length;

    /// <summary>The cells of each union that was joined for lack of evidence, and so may yet be parted.</summary>
    public IEnumerable<int[]> DoubtedUnions => Partition.Unions(Names).Where(cells => _doubted[Names[cells[0]]]);

    /// <summary>Whether some fit so far moved samples between cells that it had held apart.</summary>
    public bool HasWavered { get; private set; }

    public bool RecognisesAll => !_strangers.AsSpan().ContainsAnyExcept(0);

    // Until a fit has so many distinct clusters, what the decoders recognise counts for nothing.
    private int DistinctForTrust { get; init; }

    /// <summary>The one cluster of step 0.</summary>
    public static Clustering<T> OfStart()
    {
        var start = new Clustering<T>(new SingleCell<T>());
        start.Add(new(0, IsRecognised: true));
        return start;
    }

    /// <summary>The visits in each cell.</summary>
    public int[] CellSizes()
    {
        int[] sizes = new int[Names.Length];
        _cells.ForEach(cell => sizes[cell]++);
        return sizes;
    }

    public bool Recognises(int visit) => _recognised[visit] && !_doubted[_clusters[visit]];

    /// <summary>Whether the decoder recognises most of a cluster, and so holds it apart whatever the transitions say.</summary>
    public bool IsDistinct(int cluster) => 2 * _strangers[cluster] <= Sizes[cluster];

    /// <summary>Labels the visits that have no label yet. A spared one goes with the sample that it was like.</summary>
    public void Extend(StepPool<T> pool, OracleContext context)
    {
        int found = pool.Samples.BinarySearch(_clusters.Count);
        int first = found < 0 ? ~found : found;
        Reading[] readings = Read(pool, first, context);
        foreach (Arrival visit in pool.Visits[_clusters.Count..])
        {
            Add(visit.IsSpared ? ReadingOf(pool.Samples[~visit.Sample]) : readings[visit.Sample - first]);
        }
    }

    /// <summary>The same visits by another decoder. The spared ones go where most of their cell's samples do.</summary>
    /// <param name="decoder">The new decoder.</param>
    /// <param name="pool">The visits.</param>
    /// <param name="context">The threads.</param>
    /// <returns>With it, those of these cells that were divided and had spared visits, which may now be misplaced.</returns>
    public (Clustering<T> Clustering, (int Cell, int Heir)[] Divided) Refitted(
        ICellDecoder<T> decoder,
        StepPool<T> pool,
        OracleContext context
    )
    {
        var next = new Clustering<T>(decoder);
        Reading[] readings = next.Read(pool, 0, context);
        var succession = new Succession(Names.Length);
        for (int sample = 0; sample < readings.Length; sample++)
        {
            // A stranger in a distinct cluster may be another state, and says nothing of those that were recognised.
            if (pool.Samples[sample] is var visit && (_recognised[visit] || !IsDistinct(_clusters[visit])))
            {
                succession.Add(_cells[visit], readings[sample]);
            }
        }

        Fate[] fates = succession.Fates();
        next.HasWavered = HasWavered || (AreMostlyDistinct && Array.Exists(fates, fate => fate.Wavers));
        bool[] misplaces = new bool[fates.Length];
        next._clusters.Capacity = next._recognised.Capacity = pool.Count;
        for (int visit = 0; visit < pool.Count; visit++)
        {
            int sample = pool[visit].Sample;
            int cell = _cells[visit];
            next.Add(sample < 0 ? fates[cell].Heir : readings[sample]);
            misplaces[cell] |= sample < 0 && fates[cell].IsDivided;
        }

        int[] divided = [.. Enumerable.Range(0, fates.Length).Where(cell => misplaces[cell])];
        next = next.Distinct < DistinctForTrust ? next.Distrusted(DistinctForTrust) : next;
        return (next, Array.ConvertAll(divided, cell => (cell, fates[cell].Heir.Cell)));
    }

    /// <summary>The same cells, with each cell c now in cluster <c>clusterOf[c]</c>.</summary>
    public Clustering<T> Regrouped(int[] clusterOf, bool doubtsUnions = false)
    {
        bool joins = clusterOf.Max() + 1 < clusterOf.Length;
        if (!joins && !HasUnions)
        {
            return this;
        }

        return WithVisits(new(_inner, joins ? clusterOf : null, doubtsUnions) { DistinctForTrust = DistinctForTrust });
    }

    /// <summary>The same clusters, of which none is distinct until a fit has so many that are.</summary>
    public Clustering<T> Distrusted(int distinctForTrust) =>
        WithVisits(new(_inner, HasUnions ? Names : null, _doubted.Contains(true)) { DistinctForTrust = distinctForTrust });

    /// <summary>The same cells, each a cluster.</summary>
    public Clustering<T> Ungrouped() => Regrouped([.. Enumerable.Range(0, Names.Length)]);

    /// <summary>The cells of some observations, and unless that span is empty whether they are recognised.</summary>
    public void Decode(ReadOnlySpan<T> observations, Span<int> cells, Span<bool> recognised)
    {
        if (recognised.IsEmpty)
        {
            _inner.Decode(observations, cells);
        }
        else
        {
            _inner.Decode(observations, cells, recognised);
        }

        // The decoder may be the user's.
        if (cells.IndexOfAnyExceptInRange(0, Names.Length - 1) is >= 0 and int index)
        {
            throw new ContractViolationException(
                $"The oracle's cell is {cells[index]}, but cells run from 0 to {Names.Length - 1}."
            );
        }
    }

    private Clustering<T> WithVisits(Clustering<T> empty)
    {
        empty.HasWavered = HasWavered;
        for (int visit = 0; visit < _clusters.Count; visit++)
        {
            empty.Add(ReadingOf(visit));
        }

        return empty;
    }

    private Reading ReadingOf(int visit) => new(_cells[visit], _recognised[visit]);

    // Of the samples from one on.
    private Reading[] Read(StepPool<T> pool, int first, OracleContext context)
    {
        var readings = new Reading[pool.Samples.Length - first];
        Workers.For((readings.Length + Chunk - 1) / Chunk, context, chunk =>
        {
            int start = chunk * Chunk;
            int length = Math.Min(Chunk, readings.Length - (chunk * Chunk));
            int[] cells = new int[length];
            bool[] recognised = new bool[length];
            Decode(pool.Observations.Slice(first + start, length), cells, recognised);
            for (int index = 0; index < length; index++)
            {
                readings[start + index] = new(cells[index], recognised[index]);
            }
        });
        return readings;
    }

    private void Add(Reading reading)
    {
        int cluster = Names[reading.Cell];
        if (HasUnions)
        {
            _cells.Add(reading.Cell);
        }

        _clusters.Add(cluster);
        bool isRecognised = reading.IsRecognised && DistinctForTrust == 0;
        _recognised.Add(isRecognised);
        Sizes[cluster]++;
        _strangers[cluster] += isRecognised && !_doubted[cluster] ? 0 : 1;
    }
}
