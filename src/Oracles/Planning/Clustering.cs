using System.Runtime.InteropServices;
using Oracles.Numerics;
using Oracles.Sampling;

namespace Oracles.Planning;

/// <summary>A step's decoder, and what it says of the pooled visits.</summary>
internal sealed class Clustering<T>(ICellDecoder<T> decoder)
{
    private const int Chunk = 256;

    private readonly List<int> _clusters = [];
    private readonly List<bool> _recognised = [];
    private readonly int[] _strangers = new int[decoder.Cells];

    public ICellDecoder<T> Decoder => decoder;

    public int Count => Sizes.Length;

    /// <summary>The visits in each cluster. A cluster may have none.</summary>
    public int[] Sizes { get; } = new int[decoder.Cells];

    public int Occupied => Count - Sizes.AsSpan().Count(0);

    /// <summary>The number of clusters that are not distinct.</summary>
    public int Indistinct => Enumerable.Range(0, Count).Count(cluster => !IsDistinct(cluster));

    /// <summary>Each visit's cluster.</summary>
    public ReadOnlySpan<int> Of => CollectionsMarshal.AsSpan(_clusters);

    public bool RecognisesAll => !_strangers.AsSpan().ContainsAnyExcept(0);

    public bool Recognises(int visit) => _recognised[visit];

    /// <summary>Whether the decoder recognises most of a cluster, and so holds it apart whatever the transitions say.</summary>
    public bool IsDistinct(int cluster) => 2 * _strangers[cluster] <= Sizes[cluster];

    /// <summary>Labels the visits that have no label yet.</summary>
    public Clustering<T> Extend(List<Visit<T>> visits, OracleContext context)
    {
        int start = _clusters.Count,
            count = visits.Count - start;
        (int[] clusters, bool[] recognised) = (new int[count], new bool[count]);
        Workers.For((count + Chunk - 1) / Chunk, context, chunk =>
        {
            (int first, int length) = (chunk * Chunk, Math.Min(Chunk, count - (chunk * Chunk)));
            using var observations = new Scratch<T>(length);
            for (int index = 0; index < length; index++)
            {
                observations.Array[index] = visits[start + first + index].Observation;
            }

            Decode(observations.Span, clusters.AsSpan(first, length), recognised.AsSpan(first, length));
        });
        for (int index = 0; index < count; index++)
        {
            Add(clusters[index], recognised[index]);
        }

        return this;
    }

    /// <summary>The decoder's answers, checked, since it may be the user's.</summary>
    public void Decode(ReadOnlySpan<T> observations, Span<int> clusters, Span<bool> recognised)
    {
        if (recognised.IsEmpty)
        {
            decoder.Decode(observations, clusters);
        }
        else
        {
            decoder.Decode(observations, clusters, recognised);
        }

        if (clusters.IndexOfAnyExceptInRange(0, Count - 1) is >= 0 and int index)
        {
            throw new ContractViolationException($"The oracle's cell is {clusters[index]}, but cells run from 0 to {Count - 1}.");
        }
    }

    /// <summary>The same with each cluster c now called <c>names[c]</c>.</summary>
    public Clustering<T> Renamed(int[] names)
    {
        var merged = new Clustering<T>(new MergedDecoder<T>(decoder, names));
        for (int visit = 0; visit < _clusters.Count; visit++)
        {
            merged.Add(names[_clusters[visit]], _recognised[visit]);
        }

        return merged;
    }

    /// <summary>The one cluster of step 0.</summary>
    public static Clustering<T> OfStart()
    {
        var start = new Clustering<T>(new SingleCell<T>());
        start.Add(0, isRecognised: true);
        return start;
    }

    private void Add(int cluster, bool isRecognised)
    {
        _clusters.Add(cluster);
        _recognised.Add(isRecognised);
        Sizes[cluster]++;
        _strangers[cluster] += isRecognised ? 0 : 1;
    }
}
