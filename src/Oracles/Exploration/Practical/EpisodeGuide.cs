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
        for (int place = 0; place < episodes.Length; place++)
        {
            ref Guided episode = ref episodes[place];
            (int cluster, int pairIn) = (clustering.Names[cells.Array[place]], _pairs[episode.Episode]);
            Count(step - 1, pairIn, cluster);
            Move(step, cluster, ref episode, random);
            int pairOut = _pairs[episode.Episode] = (cluster * _model.ActionCount) + episode.Action;
            episode.Like =
                (episode.KeepsIn || episode.KeepsOut) && sparing is not null && recognised.Array[place]
                    ? sparing.Like(episode.KeepsIn ? pairIn : Origins.None, cluster, episode.KeepsOut ? pairOut : Origins.None)
                    : null;
        }
    }

    private void Move(int step, int cluster, ref Guided episode, RandomStream random)
    {
        Course course = _courses[episode.Episode];
        episode.KeepsIn = step == 1 ? course.Keeps[0] : episode.KeepsOut;
        if (step == _model.Horizon)
        {
            (episode.KeepsOut, episode.IsOver) = (false, true);
            return;
        }

        // The plan knows nothing of a cluster that has had no visit.
        int index = _offsets[step] + cluster;
        episode.Action = _model[step].Sizes[cluster] == 0 ? random.Next(_model.ActionCount) : course.Actions[index];

        // The sequel of a wanted transition shows if that led where it seemed to.
        bool isSequel = _keepsSequels && _wanted[episode.Episode];
        _wanted[episode.Episode] = course.Keeps[index];
        episode.KeepsOut = step < course.LastStep && (course.Keeps[index] || isSequel);
        episode.IsOver = !episode.KeepsOut && (step >= course.LastStep || !course.KeepsLater[index]);
    }

    private void Count(int step, int pair, int next)
    {
        if (Played is not null)
        {
            lock (Played)
            {
                Played[step].Add(pair, next);
            }
        }
    }
}
