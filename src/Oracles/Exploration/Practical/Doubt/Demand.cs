using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// What a batch wants of each pair, as its episodes are planned: whether another try would be kept, and what it would gain.
/// </summary>
internal sealed class Demand
{
    // One policy is played until the tries that it is after have grown by this share. Near the cap it is the share that all pairs
    // can still have, or the run would end with some far ahead of others. Below the least, planning costs more than it evens out.
    // That was checked on the lock with about seven tries for each pair.
    private const double MostGrowth = 0.5;
    private const double LeastGrowth = 0.125;

    // In tries. A pair that lacks next to nothing must not hold a top-up's policy to one episode.
    private const double LeastRoom = 0.5;

    // A pair's transitions are kept while a try of it could gain this share of what the batch is after. Long routes that are
    // nearly tied, as in a windy sea, are told apart by tries that episodes make only in passing, so there it is less.
    private const double LeastKeptShare = 1.0 / 3;
    private const double LeastAmongRivals = 1.0 / 16;

    // And up to this many, or the episodes so far for each pair.
    private const int AlwaysKept = 8;

    // Or this many if the pair is random. They cost no episode, and rough chances leave room for an unseen outcome to beat them.
    // Set on the lock at 12,000 episodes, where half as many left a quarter of the runs with a needless warning.
    private const int KeptIfRandom = 64;

    // And until the next step has so many visits, if its oracle has yet to recognise them.
    private const int LeastVisits = 160;

    // Or so many for each cluster of the widest step. With fewer, Taxi's 300 first states never repeat enough to be found.
    private const int LeastForEachCluster = 8;

    // Of a gain. Enough to break ties, which would otherwise favour the first actions, and too little to change any other choice.
    private const double Jitter = 1e-3;

    private readonly Doubt _doubt;
    private readonly RoundGoal _goal;
    private readonly bool[] _isScant;
    private readonly RandomStream _random;
    private readonly double[][] _planned;
    private readonly double _leastKeptGain;
    private readonly double _alwaysKept;
    private readonly double _growth;

    private Demand(Doubt doubt, RoundGoal goal, bool[] isScant, long drawn, long remaining, Seed seed)
    {
        _doubt = doubt;
        _goal = goal;
        _isScant = isScant;
        _random = seed.CreateStream();
        _leastKeptGain = (doubt.HasRivals ? LeastAmongRivals : LeastKeptShare) * TypicalGain();
        _alwaysKept = Math.Max(AlwaysKept, (double)drawn / doubt.Pairs);
        _growth = Math.Clamp(remaining / (1.0 + drawn), LeastGrowth, MostGrowth);
        _planned = ByPair<double>();
        Gains = ByPair<double>();
        Keeps = ByPair<bool>();
        ForEachPair(Update);
    }

    /// <summary>Of one more try, as <c>[step][pair]</c>. One that is not kept gains next to nothing.</summary>
    public double[][] Gains { get; }

    /// <summary>Whether it would be kept.</summary>
    public bool[][] Keeps { get; }

    /// <summary>The demand of a run that has drawn so many episodes and resets, and may draw so many more.</summary>
    public static Demand Of<T>(ClusterModel<T> model, Doubt doubt, RoundGoal goal, long drawn, long remaining, Seed seed)
    {
        int enough = Math.Max(LeastVisits, LeastForEachCluster * TransitionTable.Widest(doubt.Tables));
        bool IsScant(int step) => model.Pool[step].Count < enough && !model[step].RecognisesAll;
        return new(doubt, goal, [.. Enumerable.Range(1, model.Horizon).Select(IsScant)], drawn, remaining, seed);
    }

    /// <summary>The tries that one policy may add to a pair. A top-up may double them, but stops at those that are due.</summary>
    public double Room(int step, int pair)
    {
        double all = _doubt.Tries(step, pair) + _planned[step][pair] + 1;
        return _goal.IsTopUp ? Math.Clamp(Lacking(step, pair), LeastRoom, all) : _growth * all;
    }

    /// <summary>Counts on so many more tries of a pair.</summary>
    public void Plan(int step, int pair, double tries)
    {
        // More tries never make a pair wanted again.
        if (Keeps[step][pair])
        {
            _planned[step][pair] += tries;
            Update(step, pair);
        }
    }

    private double Lacking(int step, int pair) =>
        _doubt.Due(step, pair, _goal.Quota) - _doubt.Tries(step, pair) - _planned[step][pair];

    private void Update(int step, int pair)
    {
        (double alone, double inPassing) = _doubt.Gain(step, pair, _planned[step][pair]);
        double kept = Math.Max(_alwaysKept, _doubt.IsRandom(step, pair) ? KeptIfRandom : 0);
        Keeps[step][pair] = _goal.IsTopUp
            ? Lacking(step, pair) > 0
            : _isScant[step] || _doubt.Tries(step, pair) + _planned[step][pair] < kept || inPassing >= _leastKeptGain;
        double gain = Keeps[step][pair] ? alone : 0;
        Gains[step][pair] = gain + (Jitter * (gain + (Jitter * _leastKeptGain)) * _random.NextDouble());
    }

    // Of one try in the best episode, weighted by how much each gains. An untried pair counts as if it had one try.
    private double TypicalGain()
    {
        double[][] gains = ByPair<double>();
        ForEachPair((step, pair) => gains[step][pair] = _doubt.Gain(step, pair, _doubt.Tries(step, pair) == 0 ? 1 : 0).Alone);
        var best = new GainPlanner(_doubt.Tables, gains);
        return best.Tries().Sum(each => each.Chance * Math.Pow(gains[each.Step][each.Pair], 2)) / best.Gain;
    }

    private TValue[][] ByPair<TValue>() => Array.ConvertAll(_doubt.Tables, table => new TValue[table.Pairs]);

    private void ForEachPair(Action<int, int> visit)
    {
        for (int step = 0; step < _doubt.Tables.Length; step++)
        {
            for (int pair = 0; pair < _doubt.Tables[step].Pairs; pair++)
            {
                visit(step, pair);
            }
        }
    }
}
