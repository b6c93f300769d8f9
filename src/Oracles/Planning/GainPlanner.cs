using System.Runtime.CompilerServices;

namespace Oracles.Planning;

/// <summary>A pair that a policy tries, with the chance that it does.</summary>
internal readonly record struct Try(int Step, int Pair, double Chance);

/// <summary>
/// Keeps the policy on clusters that collects the most of some gain in one episode, by dynamic programming, as the gains change.
/// </summary>
internal sealed class GainPlanner
{
    // Rarer visits change no plan, and following them would double the time.
    private const double Negligible = 1e-4;

    private readonly TransitionTable[] _model;
    private readonly double[][] _gains;
    private readonly double[] _values;
    private readonly double[] _masses;
    private readonly double[] _sums;
    private readonly List<Try> _tries = [];

    /// <summary>Plans for gains given as <c>[step][pair]</c>, which are not copied.</summary>
    public GainPlanner(TransitionTable[] model, double[][] gains)
    {
        _model = model;
        _gains = gains;
        Offsets = TransitionTable.Offsets(model);
        Actions = new int[Offsets[model.Length]];
        _values = new double[Offsets[^1]];
        _masses = new double[Offsets[^1]];
        _sums = new double[model.Max(table => table.Pairs)];
        Replan(model.Length);
    }

    /// <summary>Where each step's clusters begin in <see cref="Actions"/>.</summary>
    public int[] Offsets { get; }

    /// <summary>The policy's action in each cluster, one step after another.</summary>
    public int[] Actions { get; }

    /// <summary>What it expects to collect.</summary>
    public double Gain => _values[0];

    /// <summary>Plans again after the gains have changed at steps before this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Replan(int firstUnchanged)
    {
        for (int step = firstUnchanged - 1; step >= 0; step--)
        {
            // Outcome by outcome: a loop over those of one pair would end where the processor could not predict.
            TransitionTable table = _model[step];
            int actions = table.Actions;
            int[] pairs = table.PairOf;
            int[] next = table.Next;
            float[] chances = table.Chances;
            Span<double> sums = _sums.AsSpan(0, table.Pairs);
            ReadOnlySpan<double> later = _values.AsSpan(Offsets[step + 1]);
            _gains[step].CopyTo(sums);
            for (int outcome = 0; outcome < next.Length; outcome++)
            {
                sums[pairs[outcome]] += chances[outcome] * later[next[outcome]];
            }

            for (int index = Offsets[step], first = 0; first < sums.Length; index++, first += actions)
            {
                double best = sums[first];
                int chosen = 0;
                for (int action = 1; action < actions; action++)
                {
                    double value = sums[first + action];

                    // With no branch, for the same reason.
                    chosen ^= (action ^ chosen) & -(value > best ? 1 : 0);
                    best = double.MaxNative(value, best);
                }

                (_values[index], Actions[index]) = (best, chosen);
            }
        }
    }

    /// <summary>The step of the try from which the policy collects the most.</summary>
    public int BestStep() => Tries().MaxBy(each => each.Chance * _gains[each.Step][each.Pair]).Step;

    /// <summary>The pairs that the policy tries, in order of step. The next call writes over the list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<Try> Tries()
    {
        _tries.Clear();
        Array.Clear(_masses);
        _masses[0] = 1;
        for (int step = 0; step < _model.Length; step++)
        {
            TransitionTable table = _model[step];
            for (int cluster = 0, index = Offsets[step]; cluster < table.Clusters; cluster++, index++)
            {
                if (_masses[index] > Negligible)
                {
                    int pair = (cluster * table.Actions) + Actions[index];
                    _tries.Add(new(step, pair, _masses[index]));
                    table.Spread(pair, _masses[index], _masses.AsSpan(Offsets[step + 1]));
                }
            }
        }

        return _tries;
    }
}
