using Oracles.Numerics;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>How a visit was entered and left. Given its hidden state, neither depends on the observation.</summary>
/// <param name="In">The way in: the pair before it, or something finer. <see cref="Origins.None"/> if unknown.</param>
/// <param name="Action">The action taken in it; <see cref="Origins.None"/> if unknown.</param>
/// <param name="Out">The way out: the cluster to which that led.</param>
internal readonly record struct Way(long In, int Action, int Out)
{
    private const int Entered = -1;

    // A reset's way in names the very observation before. Resets are few, and among the other ways in a large difference in them
    // would pass for a slight one.
    private const int EnteredByReset = -2;

    /// <summary>Whether it was entered by a reset.</summary>
    public bool IsReset => In > uint.MaxValue;

    /// <summary>The <em>kind</em> of the way in: ways are compared within a kind. That of the way out is its action.</summary>
    public int KindIn => IsReset ? EnteredByReset : Entered;
}

/// <summary>The ways in and out of one step's visits, and the regressions that predict them.</summary>
/// <param name="model">The clusters of the steps on either side.</param>
/// <param name="step">The step.</param>
/// <param name="sides">For each visit, which of two sides of its cluster the one before was on; null if none are known.</param>
internal sealed class Ways<T>(ClusterModel<T> model, int step, bool[]? sides = null)
{
    public Way this[int visit]
    {
        get
        {
            int next = model.Pool[step][visit].Successor;
            return next < 0
                ? new(In(visit), Origins.None, 0)
                : new(In(visit), model.Pool[step + 1][next].Action, model[step + 1].Of[next]);
        }
    }

    /// <summary>Parts of a cluster whose ways differ by less may be taken for one, at every step.</summary>
    public double Tolerance(OracleContext context) => Profile.Tolerance(context, model.Horizon);

    public T[] Observations(IEnumerable<int> visits) => [.. visits.Select(model.Pool[step].ObservationOf)];

    /// <summary>Indicators of the way in, and for each action of the way out. Labels that never vary are left out.</summary>
    /// <param name="visits">The samples, in random order.</param>
    /// <param name="mostIn">The most outputs for the ways in. Beyond it ways share outputs.</param>
    /// <param name="mostOut">The same for each action's ways out.</param>
    /// <param name="sparesCommonest">Whether to leave out each kind's commonest way, which the others imply.</param>
    public List<Question<T>> Questions(int[] visits, int mostIn, int mostOut, bool sparesCommonest = false)
    {
        Way[] ways = Array.ConvertAll(visits, visit => this[visit]);
        var questions = new List<Question<T>>();
        void Ask(int action, int[] places)
        {
            bool isIn = action == Origins.None;
            T[] contexts = Array.ConvertAll(places, place => model.Pool[step].ObservationOf(visits[place]));
            long[] taken = Array.ConvertAll(places, place => isIn ? ways[place].In : ways[place].Out);
            questions.AddRange(
                Categories
                    .Outputs(contexts, taken, isIn ? mostIn : mostOut)
                    .Skip(sparesCommonest ? 1 : 0)
                    .Select(output => new Question<T>(action, output.Categories, output.Dataset))
            );
        }

        Ask(Origins.None, [.. Enumerable.Range(0, ways.Length).Where(place => ways[place].In != Origins.None)]);
        int[][] byAction = Partition.Members(Array.ConvertAll(ways, way => way.Action), model.ActionCount);
        for (int action = 0; action < byAction.Length; action++)
        {
            Ask(action, byAction[action]);
        }

        return questions;
    }

    /// <summary>The ways of some visits, counted by the part that each is in.</summary>
    public Profile[] Profiles(IEnumerable<int> visits, ReadOnlySpan<int> partOf, int parts)
    {
        Profile[] profiles = [.. Enumerable.Range(0, parts).Select(_ => new Profile())];
        int index = 0;
        foreach (int visit in visits)
        {
            profiles[partOf[index++]].Add(this[visit]);
        }

        return profiles;
    }

    /// <summary>The ways of all visits by their clusters. Here the ways out count every reset, not only the first.</summary>
    public Profile[] Profiles(CountedStep<T> clusters)
    {
        Profile[] profiles = [.. clusters.Clustering.Sizes.Select(_ => new Profile())];
        for (int visit = 0; visit < clusters.Clustering.Of.Length; visit++)
        {
            profiles[clusters.Clustering.Of[visit]].Add(new(In(visit), Origins.None, 0));
        }

        if (clusters.OutOf is not { } outOf)
        {
            return profiles;
        }

        for (int pair = 0; pair < outOf.Tries.Length; pair++)
        {
            foreach ((int next, int count) in outOf[pair])
            {
                profiles[pair / outOf.Actions].Add(pair % outOf.Actions, next, count);
            }
        }

        return profiles;
    }

    // A reset names the very observation that it started from, which is finer than any cluster.
    private long In(int visit)
    {
        Arrival arrival = model.Pool[step][visit];
        if (step == 1 || arrival.Origin < 0)
        {
            return Origins.None;
        }

        return model.Pool[step - 1].ResetTo.Contains(arrival.Origin)
            ? ((arrival.Origin + 1L) << 32) + arrival.Action
            : (2L * model.PairInto(step, visit)) + (sides?[visit] == true ? 1 : 0);
    }
}
