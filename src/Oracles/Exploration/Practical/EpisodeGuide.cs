using System.Runtime.CompilerServices;
using Oracles.Numerics;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>Steers a batch of episodes along their courses, by the clusters of the model as it was planned on.</summary>
internal sealed class EpisodeGuide<T> : IGuide<T>
{
    private readonly ClusterModel<T> _model;
    private readonly Course[] _courses;
    private readonly int[] _offsets;
    private readonly Sparing<T>?[] _sparing;

    // They are nearly half of a pool, and the tests have had many by then.
    private readonly bool _keepsSequels;

    // For each episode, the pair that it last tried, and whether its course wanted that try.
    private readonly int[] _pairs;
    private readonly bool[] _wanted;

    /// <summary>Makes a guide for one batch.</summary>
    /// <param name="model">The clusters.</param>
    /// <param name="courses">One for each episode.</param>
    /// <param name="countsAll">Whether to fill <see cref="Played"/>.</param>
    /// <param name="context">The threads.</param>
    public EpisodeGuide(ClusterModel<T> model, Course[] courses, bool countsAll, OracleContext context)
    {
        (_model, _courses, _offsets) = (model, courses, TransitionTable.Offsets(model.Tables));
        _sparing = Sparing<T>.Of(model, context);
        (_keepsSequels, _pairs, _wanted) = (!model.Pool.IsHalfFull, new int[Episodes], new bool[Episodes]);
        Played = countsAll ? [.. Enumerable.Range(0, model.Horizon).Select(model.Empty)] : null;
    }

    public int Episodes => _courses.Length;

    public Pool<T> Pool => _model.Pool;

    /// <summary>Every transition out of each step that was played, kept or not.</summary>
    public TransitionCounts[]? Played { get; }

    public void Choose(int step, ReadOnlySpan<T> observations, Span<Guided> episodes, RandomStream random)
    {
        (Clustering<T> clustering, Sparing<T>? sparing) = (_model[step], _sparing[step]);
        using Scratch<int> cells = new(episodes.Length);
        using Scratch<bool> recognised = new(sparing is null ? 0 : episodes.Length);
        clustering.Decode(observations, cells.Span, recognised.Span);
        (int[] names, int[] sizes) = (clustering.Names, clustering.Sizes);
        (int actions, int offset, bool isLast) = (_model.ActionCount, _offsets[step], step == _model.Horizon);
        for (int place = 0; place < episodes.Length; place++)
        {
            ref Guided episode = ref episodes[place];
            Course course = _courses[episode.Episode];
            (int cluster, int pairIn) = (names[cells.Array[place]], _pairs[episode.Episode]);
            if (Played is not null)
            {
                Count(Played, step - 1, pairIn, cluster);
            }

            episode.KeepsIn = step == 1 ? course.Keeps[0] : episode.KeepsOut;
            if (isLast)
            {
                (episode.KeepsOut, episode.IsOver) = (false, true);
            }
            else
            {
                // The plan knows nothing of a cluster that has had no visit.
                episode.Action = sizes[cluster] == 0 ? random.Next(actions) : course.Actions[offset + cluster];
                Follow(course, offset + cluster, step < course.LastStep, ref episode);
            }

            int pairOut = _pairs[episode.Episode] = (cluster * actions) + episode.Action;
            episode.Like =
                sparing is not null && (episode.KeepsIn | episode.KeepsOut) && recognised.Array[place]
                    ? sparing.Like(episode.KeepsIn ? pairIn : Origins.None, cluster, episode.KeepsOut ? pairOut : Origins.None)
                    : null;
        }
    }

    private static void Count(TransitionCounts[] played, int step, int pair, int next)
    {
        lock (played)
        {
            played[step].Add(pair, next);
        }
    }

    // The sequel of a wanted transition shows if that led where it seemed to. No branch here could be predicted, so there is none.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Follow(Course course, int index, bool goesOn, ref Guided episode)
    {
        (bool isWanted, bool isSequel) = (course.Keeps[index], _keepsSequels & _wanted[episode.Episode]);
        _wanted[episode.Episode] = isWanted;
        episode.KeepsOut = goesOn & (isWanted | isSequel);
        episode.IsOver = !(episode.KeepsOut | (goesOn & course.KeepsLater[index]));
    }
}
