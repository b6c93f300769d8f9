using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>Decides how many episodes and resets each transition gets: from the cap if there is one, else from ε.</summary>
internal sealed class EpisodeBudget<T>
{
    // The first round plans on this share of a cap. The rest goes to the steps that turn out to be in doubt.
    private const double Planned = 0.8;
    private const int Plenty = 50_000;
    private const int Most = 4_000_000;

    private readonly Sampler<T> _sampler;
    private readonly bool _capped;
    private readonly long _first;
    private readonly long[] _spent;
    private long[]? _round;

    public EpisodeBudget(Sampler<T> sampler, ExplorationRequest request, double epsilon, int least)
    {
        (_sampler, _capped, Least, _spent) = (sampler, request.Episodes is not null, least, new long[sampler.Horizon]);

        // Without a cap: enough to try each action 1/ε times in each state, and so to see an outcome of probability ε.
        double seeing = request.States * (sampler.ActionCount / epsilon);

        // A cap is no target: past 2/ε² tries, which measure every probability well within ε, more would only fill memory.
        double planned = request.Episodes is long cap
            ? Math.Min(Planned * cap / Math.Max(1, sampler.Horizon - 1), Math.Max(Plenty, 2 * seeing / epsilon))
            : Math.Max(25.0 * least, seeing);
        _first = (long)Math.Clamp(planned, least, Math.Max(least, Most));
    }

    /// <summary>The fewest for one draw.</summary>
    public int Least { get; }

    public bool IsCapped => _capped;

    public long Spent(int step) => _spent[step];

    public void Charge(int step, long queries) => _spent[step] += queries;

    /// <summary>The size of a transition's first draw in this round; 0 if it gets none.</summary>
    public int Opening(int step) =>
        Affordable(_round is null ? Math.Max(Least, Math.Min(_first, _sampler.Remaining / StepsFrom(step))) : _round[step]);

    /// <summary>The size of one more draw for a transition in doubt; 0 if it has had its share.</summary>
    public int TopUp(int step, bool urgent)
    {
        if (_round is not null || _spent[step] >= 16 * _first)
        {
            return 0;
        }

        if (!_capped)
        {
            return Affordable(_spent[step]);
        }

        // For an urgent draw later steps give up a little, since one bad step ruins them all. Others take only their part
        // of what is spare.
        int later = StepsFrom(step) - 1;
        long extra = Math.Max(0, _spent[step] - _first),
            spare = _sampler.Remaining + extra - (later * Math.Max(Least, urgent ? _first * 3 / 4 : _first));
        long allowance = (long)(spare * Math.Min(later == 0 ? 1 : 0.4, (urgent ? 10.0 : 2.0) / (later + 1))) - extra;
        return Affordable(Math.Min(allowance, Math.Max(Least, _spent[step] / (urgent ? 2 : 4))));
    }

    /// <summary>Shares out another round by each transition's doubt, and says whether there is enough left for one.</summary>
    public bool PlanRound(double[] doubts)
    {
        long drawn = _spent.Sum(),
            total = Math.Min(drawn, _sampler.Remaining - (_sampler.Remaining / 50));
        if (total < drawn / 20 || doubts.Sum() <= 0)
        {
            return false;
        }

        double sum = doubts.Sum();
        _round = [0, .. doubts.Select(doubt => (long)(total * doubt / sum))];
        return _round.Any(queries => queries >= Least);
    }

    private int StepsFrom(int step) => _sampler.Horizon - step;

    private int Affordable(long queries) =>
        Math.Min(Math.Min(queries, Math.Max(Least, Most)), _sampler.Remaining) is var size && size >= Least ? (int)size : 0;
}
