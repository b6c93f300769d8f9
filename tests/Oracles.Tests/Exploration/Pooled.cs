using Oracles.Exploration;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Tests.Exploration;

/// <summary>Models of two actions, from literal episodes.</summary>
internal static class Pooled
{
    public static ClusterModel<int> Model(IEnumerable<(int First, int Action, int Second)> episodes, int dimension = -1)
    {
        var model = new ClusterModel<int>(2, 2);
        Add(model, episodes, dimension);
        return model;
    }

    /// <summary>From episodes of any length, whose observations and actions take turns. A cluster is a parity.</summary>
    public static ClusterModel<int> ByParity(IEnumerable<int[]> episodes)
    {
        List<Visit<int>> visits = [];
        foreach (int[] episode in episodes)
        {
            visits.Add(new(1, episode[0], Origins.Start));
            for (int place = 2; place < episode.Length; place += 2)
            {
                visits.Add(new(1 + (place / 2), episode[place], visits.Count - 1, episode[place - 1]));
            }
        }

        var model = new ClusterModel<int>(visits[^1].Step, 2);
        model.Add(new(default, visits), -1, new());
        for (int step = 1; step <= model.Horizon; step++)
        {
            Decode(model, step, new Cells(2, each => each % 2));
        }

        return model;
    }

    public static void Add(ClusterModel<int> model, IEnumerable<(int First, int Action, int Second)> episodes, int dimension = -1)
    {
        List<Visit<int>> visits = [];
        foreach ((int first, int action, int second) in episodes)
        {
            visits.AddRange(new Visit<int>(1, first, Origins.Start), new(2, second, visits.Count, action));
        }

        model.Add(new(default, visits), dimension, new());
    }

    public static void Decode<T>(ClusterModel<T> model, int step, ICellDecoder<T> decoder) =>
        model.Replace(step, model[step].Refitted(decoder, model.Pool[step], new()).Clustering);

    /// <summary>Those of a sound model with ample tries, but for what is given.</summary>
    public static Findings<int> Findings(
        Assessment<int> last = null,
        Loss unparted = default,
        int[] rereadSteps = null,
        Drift drift = null,
        CopyLoss copies = default
    ) =>
        new(last ?? Sound(), [], 0.05)
        {
            ChangedStep = null,
            Drift = drift,
            RereadSteps = rereadSteps ?? [],
            Misreading = Loss.None,
            OfEnvironment = [],
            Unparted = unparted,
            Remainder = default,
            Copies = copies,
            Echo = null,
        };

    private static Assessment<int> Sound()
    {
        ClusterModel<int> model = Model(Enumerable.Range(0, 800).Select(episode => (0, episode % 2, episode % 2)));
        Decode(model, 2, new Cells(2, state => state));
        return new(model, Doubt.Of(model, new()), null, null, false, null, [], new());
    }

    public class Cells<T>(int count, Func<T, int> cellOf, Func<T, bool> isRecognised) : ICellDecoder<T>
    {
        int ICellDecoder<T>.Cells => count;

        public void Decode(ReadOnlySpan<T> contexts, Span<int> cells) =>
            contexts.ToArray().Select(cellOf).ToArray().CopyTo(cells);

        public void Decode(ReadOnlySpan<T> contexts, Span<int> cells, Span<bool> recognised)
        {
            Decode(contexts, cells);
            contexts.ToArray().Select(isRecognised).ToArray().CopyTo(recognised);
        }
    }

    public sealed class Cells(int count, Func<int, int> cellOf, Func<int, bool> isRecognised)
        : Cells<int>(count, cellOf, isRecognised)
    {
        public Cells(int count, Func<int, int> cellOf, bool recognises = true)
            : this(count, cellOf, _ => recognises) { }
    }
}
