using System.Runtime.CompilerServices;
using Oracles.Numerics;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>Steers episodes along their courses, one for each.</summary>
internal sealed class EpisodeGuide<T>(Steering<T> steering, Course[] courses) : IGuide<T>
{
    // Before this step hardly a visit is kept, so the decoder is not asked which could be spared.
    private readonly int _firstKept = courses.Min(course => course.FirstKept);

    // For each episode, the pair that it last tried, and whether its course wanted that try.
    private readonly int[] _pairs = new int[courses.Length];
    private readonly bool[] _wanted = new bool[courses.Length];

    public int Episodes => courses.Length;

    public void Choose(int step, ReadOnlySpan<T> observations, Span<Guided> episodes, RandomStream random)
    {
        ClusterModel<T> model = steering.Model;
        TransitionCounts[]? played = steering.Played;
        Clustering<T> clustering = model[step];
        Sparing<T>? sparing = step < _firstKept ? null : steering.Sparing[step];
        using Scratch<int> cells = new(episodes.Length);
        using Scratch<bool> recognised = new(sparing is null ? 0 : episodes.Length);
        clustering.Decode(observations, cells.Span, recognised.Span);
        int[] names = clustering.Names;
        int[] sizes = clustering.Sizes;
        int actions = model.ActionCount;
        int offset = steering.Offsets[step];
        bool isLast = step == model.Horizon;
        for (int place = 0; place < episodes.Length; place++)
        {
            ref Guided episode = ref episodes[place];
            Course course = courses[episode.Episode];
            int cluster = names[cells.Array[place]];
            int pairIn = _pairs[episode.Episode];
            if (played is not null)
            {
                Count(played, step - 1, pairIn, cluster);
            }

            episode.KeepsIn = step == 1 ? course.Keeps[0] : episode.KeepsOut;
            if (isLast)
            {
                episode.KeepsOut = false;
                episode.IsOver = true;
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
        bool isWanted = course.Keeps[index];
        bool isSequel = steering.KeepsSequels & _wanted[episode.Episode];
        _wanted[episode.Episode] = isWanted;
        episode.KeepsOut = goesOn & (isWanted | isSequel);
        episode.IsOver = !(episode.KeepsOut | (goesOn & course.KeepsLater[index]));
    }
}
