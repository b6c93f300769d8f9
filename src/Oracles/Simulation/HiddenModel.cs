using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Oracles.Simulation;

/// <summary>The tabular MDP under a Block MDP. Only simulators and evaluation may see it. Immutable.</summary>
public sealed class HiddenModel
{
    private readonly double[] _initial;
    private readonly double[][] _tables;
    private readonly SparseRows[] _next;

    /// <summary>Makes a model, scaling away the rounding of typed probabilities such as 0.333.</summary>
    /// <param name="horizon">H, the number of observations in an episode.</param>
    /// <param name="initial">The distribution of the first state.</param>
    /// <param name="transitions">Tables <c>[state][action][next state]</c>: one for all steps, or H − 1 of them.</param>
    public HiddenModel(int horizon, double[] initial, params double[][][][] transitions)
    {
        Horizon = Guard.AtLeast(horizon, 1);
        StateCount = Guard.NotNull(initial).Length;
        _initial = Normalise(initial, "initial");
        if (Guard.NotNull(transitions).Length != 1 && transitions.Length != horizon - 1)
        {
            throw new ArgumentException(
                $"transitions has {transitions.Length} tables, but horizon {horizon} needs one for all steps or a list of {horizon - 1}."
            );
        }

        ActionCount = transitions is [[{ } actions, ..], ..] ? actions.Length : 1;
        if (ActionCount == 0)
        {
            throw new ArgumentException("transitions has no actions for state 0, but a model needs at least one.");
        }

        _tables =
        [
            .. transitions.Select(
                (table, index) => Flatten(table, transitions.Length == 1 ? "transitions" : $"transitions[{index}]")
            ),
        ];
        FirstStates = new(_initial, StateCount);
        _next = Array.ConvertAll(_tables, table => new SparseRows(table, StateCount));
    }

    /// <summary>H, the number of observations in an episode.</summary>
    public int Horizon { get; }

    /// <summary>|S|, the number of states.</summary>
    public int StateCount { get; }

    /// <summary>|A|, the number of actions.</summary>
    public int ActionCount { get; }

    /// <summary>The distribution of the state at step 1.</summary>
    public ReadOnlySpan<double> Initial => _initial;

    /// <summary>The same, as one row.</summary>
    internal SparseRows FirstStates { get; }

    /// <summary>A model whose every state and action leads to a few random states, differently at each step.</summary>
    /// <param name="horizon">H.</param>
    /// <param name="states">|S|.</param>
    /// <param name="actions">|A|.</param>
    /// <param name="seed">Decides the model.</param>
    /// <param name="branching">How many states each distribution, the initial one too, can lead to.</param>
    public static HiddenModel Random(int horizon, int states, int actions, Seed seed, int branching = 2)
    {
        Guard.AtLeast(horizon, 1);
        Guard.AtLeast(actions, 1);
        Guard.AtLeast(branching, 1);
        RandomStream random = seed.Split("random model").CreateStream();
        int[] order = [.. Enumerable.Range(0, Guard.AtLeast(states, 1))];

        double[] Row()
        {
            random.Shuffle(order);
            double[] row = new double[states];
            foreach (int state in order.Take(branching))
            {
                row[state] = -Math.Log(1 - random.NextDouble()) + double.Epsilon;
            }

            double total = row.Sum();
            return [.. row.Select(weight => weight / total)];
        }

        double[][][] Table() =>
            [.. Enumerable.Range(0, states).Select(_ => Enumerable.Range(0, actions).Select(_ => Row()).ToArray())];
        return new(horizon, Row(), [.. Enumerable.Range(0, Math.Max(1, horizon - 1)).Select(_ => Table())]);
    }

    /// <summary>The distribution of the next state, after an action at a step from 1 to H − 1.</summary>
    public ReadOnlySpan<double> Transition(int step, int state, int action)
    {
        (int table, int row) = Find(step, state, action);
        return _tables[table].AsSpan(row * StateCount, StateCount);
    }

    /// <summary>A step's transitions, with a row at <c>state * |A| + action</c>.</summary>
    internal SparseRows Outcomes(int step) => _next[TableOf(step)];

    /// <summary>One step of the forward recursion, with a policy's probabilities at <c>state * |A| + action</c>.</summary>
    internal void Advance(int step, ReadOnlySpan<double> visits, ReadOnlySpan<double> policy, Span<double> next)
    {
        next.Clear();
        SparseRows outcomes = Outcomes(step);
        for (int state = 0; state < visits.Length; state++)
        {
            for (int pair = state * ActionCount; visits[state] > 0 && pair < (state + 1) * ActionCount; pair++)
            {
                foreach ((int target, double chance) in policy[pair] > 0 ? outcomes[pair] : [])
                {
                    next[target] += visits[state] * policy[pair] * chance;
                }
            }
        }
    }

    internal int DrawNext(int step, int state, int action, RandomStream random)
    {
        (int table, int row) = Find(step, state, action);
        return _next[table].Draw(row, random);
    }

    private int TableOf(int step) => _tables.Length == 1 ? 0 : step - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Table, int Row) Find(int step, int state, int action)
    {
        if (step < 1 || step >= Horizon || (uint)state >= (uint)StateCount || (uint)action >= (uint)ActionCount)
        {
            Guard.Between(step, 1, Horizon - 1);
            Guard.Between(state, 0, StateCount - 1);
            Guard.Between(action, 0, ActionCount - 1);
        }

        return (TableOf(step), (state * ActionCount) + action);
    }

    private double[] Flatten(double[][][] table, string place)
    {
        CheckLength(table, StateCount, place, "states");
        var rows = new List<double>();
        for (int state = 0; state < StateCount; state++)
        {
            CheckLength(table[state], ActionCount, $"{place}[{state}]", "actions");
            for (int action = 0; action < ActionCount; action++)
            {
                rows.AddRange(Normalise(table[state][action], $"{place}[{state}][{action}]"));
            }
        }

        return [.. rows];
    }

    private double[] Normalise(double[] row, string place)
    {
        CheckLength(row, StateCount, place, "states");
        int bad = Array.FindIndex(row, probability => probability is not (>= 0 and <= 1 + 1e-9));
        if (bad >= 0)
        {
            throw new ArgumentException(Invariant($"{place}[{bad}] is {row[bad]}, but a probability must be from 0 to 1."));
        }

        // Three typed decimals are off by at most 0.0005 each, and 0.33 three times by 0.01 in all.
        double total = row.Sum();
        double slack = Math.Clamp(0.0005 * row.Count(probability => probability > 0), 0.01, 0.02) + 1e-9;
        return Math.Abs(total - 1) <= slack
            ? [.. row.Select(probability => probability / total)]
            : throw new ArgumentException(Invariant($"{place} sums to {total:0.######}, but probabilities must sum to 1."));
    }

    private static void CheckLength(Array? list, int expected, string place, string what)
    {
        if (list?.Length != expected)
        {
            throw new ArgumentException(
                $"{place} has {list?.Length ?? 0} entries, but needs one for each of the {expected} {what}."
            );
        }
    }
}
